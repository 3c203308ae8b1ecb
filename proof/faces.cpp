#include "proof/faces.hpp"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

namespace specbundle::proof {
namespace {

enum Sign : std::size_t { kPositive, kNegative, kEither };

/// Calls visit(entry, sign) with the sign of each part's product with a psd X. Parts with an error may have either.
template <typename Visit>
void for_each_part(const SymmetricMatrix& matrix, Visit visit) {
  for (const Entry& entry : matrix.entries) {
    if (entry.value == 0) continue;
    const bool is_known = entry.row == entry.col && matrix.relative_error < 1;
    visit(entry, !is_known ? kEither : entry.value > 0 ? kPositive : kNegative);
  }
  for (const Entry& entry : matrix.errors) {
    if (entry.value != 0) visit(entry, kEither);
  }
}

/// How many parts of each sign a row has on the face.
using Counts = std::array<Index, 3>;

enum class Finding { nothing, vanishes, impossible };

Finding read(const Row& row, const Counts& counts) {
  if (counts[kEither] > 0 || !row.matrix.rank_ones.empty() || !row.matrix.operators.empty()) return Finding::nothing;
  const bool is_floored = counts[kNegative] == 0 && row.sense != Sense::at_least;
  const bool is_capped = counts[kPositive] == 0 && row.sense != Sense::at_most;
  if ((is_floored && -row.rhs > row.rhs_error) || (is_capped && row.rhs > row.rhs_error)) return Finding::impossible;
  return (is_floored || is_capped) && row.rhs == 0 && row.rhs_error == 0 ? Finding::vanishes : Finding::nothing;
}

Counts counts_of(const Row& row) {
  Counts counts{};
  for_each_part(row.matrix, [&](const Entry& /*entry*/, Sign sign) { ++counts[sign]; });
  return counts;
}

}  // namespace

Face find_face(const Problem& problem) {
  std::vector<Index> due;
  for (Index row = 0; row < std::ssize(problem.rows); ++row) {
    if (read(problem.rows[row], counts_of(problem.rows[row])) != Finding::nothing) due.push_back(row);
  }
  if (due.empty()) return {};

  struct Use {
    Index row;
    int other_index;
    Sign sign;
  };
  std::vector<std::vector<Use>> uses(order(problem));
  std::vector<Counts> counts;
  counts.reserve(problem.rows.size());
  for (const Row& row : problem.rows) {
    for_each_part(row.matrix, [&](const Entry& entry, Sign sign) {
      uses[entry.row].push_back({std::ssize(counts), entry.col, sign});
      if (entry.row != entry.col) uses[entry.col].push_back({std::ssize(counts), entry.row, sign});
    });
    counts.push_back(counts_of(row));
  }
  std::vector<bool> is_zero(uses.size());
  const auto set_zero = [&](int index) {
    if (is_zero[index]) return;
    for (const auto& [row, other_index, sign] : uses[index]) {
      if (!is_zero[other_index] && --counts[row][sign] == 0) due.push_back(row);
    }
    is_zero[index] = true;
  };
  Face face;
  while (!due.empty()) {
    Face::Wave wave;
    for (const Index row : std::exchange(due, {})) {
      const Finding finding = read(problem.rows[row], counts[row]);
      if (finding == Finding::impossible) {
        std::vector<Index> rows;
        for (const Face::Wave& earlier : face.waves) rows.insert(rows.end(), earlier.rows.begin(), earlier.rows.end());
        rows.push_back(row);
        return {.is_empty = true, .refutation = std::move(rows)};
      }
      if (finding == Finding::nothing || counts[row] == Counts{}) continue;
      wave.rows.push_back(row);
      // What is left of the row are diagonal entries of one sign. The other parts have an index that is already zero.
      for_each_part(problem.rows[row].matrix, [&](const Entry& entry, Sign sign) {
        if (sign != kEither && !is_zero[entry.row]) wave.indices.push_back(entry.row);
      });
    }
    std::ranges::for_each(wave.indices, set_zero);
    if (!wave.indices.empty()) face.waves.push_back(std::move(wave));
  }
  return face;
}

}  // namespace specbundle::proof
