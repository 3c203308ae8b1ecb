#include "io/near_opposites.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <random>
#include <utility>

#include "base/rounded.hpp"
#include "io/sdpa.hpp"

namespace specbundle::io {
namespace {

// Numbers are printed with 13 to 17 digits, and nobody states a problem by a smaller difference than this.
constexpr double kLastDigits = 1e-11;
// Of the scalars with nearly the same key. A file has no reason to have more.
constexpr std::ptrdiff_t kMostCompared = 16;

struct Scalar {
  struct Use {
    SymmetricMatrix* matrix;
    Entry* entry;
  };

  std::vector<Use> uses;
  /// A random combination of its data, by which opposites are found without comparing all pairs.
  double key = 0;
  bool is_paired = false;
};

std::vector<Scalar> scalars_by_key(Problem& problem, const BlockLayout& layout) {
  std::map<int, Scalar> by_index;
  std::mt19937_64 random(1);
  const auto collect = [&](SymmetricMatrix& matrix) {
    const double weight = std::uniform_real_distribution(1.0, 2.0)(random);
    for (Entry& entry : matrix.entries) {
      if (entry.row != entry.col || problem.blocks[layout.block_of(entry.row)] > 1) continue;
      Scalar& scalar = by_index[entry.row];
      scalar.uses.push_back({&matrix, &entry});
      scalar.key += weight * std::abs(entry.value);
    }
  };
  collect(problem.objective);
  for (Row& row : problem.rows) collect(row.matrix);
  std::vector<Scalar> scalars;
  scalars.reserve(by_index.size());
  for (auto& [index, scalar] : by_index) scalars.push_back(std::move(scalar));
  std::ranges::stable_sort(scalars, {}, &Scalar::key);
  return scalars;
}

bool are_opposite(const Scalar& one, const Scalar& other, double share) {
  return std::ranges::equal(one.uses, other.uses, [&](const Scalar::Use& a, const Scalar::Use& b) {
    return a.matrix == b.matrix && std::abs(a.entry->value + b.entry->value) <= share * std::abs(a.entry->value);
  });
}

/// Calls visit(one, other) on pairs that are opposite within `share`, and of which one at least is in no earlier pair.
template <typename Visit>
void for_each_pair(std::vector<Scalar>& scalars, double share, Visit visit) {
  for (auto one = scalars.begin(); one != scalars.end(); ++one) {
    const auto end = one + std::min(kMostCompared, scalars.end() - one);
    for (auto other = one + 1; other != end && other->key <= one->key * (1 + 2 * share); ++other) {
      if ((one->is_paired && other->is_paired) || !are_opposite(*one, *other, share)) continue;
      other->is_paired ? visit(*other, *one) : visit(*one, *other);
      one->is_paired = other->is_paired = true;
    }
  }
}

void make_opposite(const Scalar& kept, const Scalar& changed) {
  for (std::size_t k = 0; k < kept.uses.size(); ++k) {
    const auto [matrix, entry] = changed.uses[k];
    const double wanted = -kept.uses[k].entry->value;
    if (wanted == entry->value) continue;
    matrix->errors.push_back({entry->row, entry->col, inflated(std::abs(wanted - entry->value)) + kUnderflow});
    entry->value = wanted;
  }
}

}  // namespace

std::optional<std::string> join_near_opposites(Problem& problem) {
  if (std::ranges::min(problem.blocks) > 1) return {};
  const BlockLayout layout(problem.blocks);
  std::vector<Scalar> scalars = scalars_by_key(problem, layout);
  std::optional<std::array<int, 2>> first;
  const auto note = [&](const Scalar& one, const Scalar& other) {
    if (!first) first = {one.uses[0].entry->row, other.uses[0].entry->row};
  };
  const auto is_rounded = [](const Scalar::Use& use) {
    return use.matrix->relative_error > 0 || !use.matrix->errors.empty();
  };
  for_each_pair(scalars, 0, [&](const Scalar& one, const Scalar& other) {
    if (!problem.opposites_are_exact && std::ranges::any_of(one.uses, is_rounded)) note(one, other);
  });
  bool has_changed = false;
  for_each_pair(scalars, kLastDigits, [&](const Scalar& kept, const Scalar& changed) {
    if (!std::exchange(has_changed, true)) first.reset();
    note(kept, changed);
    make_opposite(kept, changed);
  });
  if (!first) return {};
  problem.opposites_are_exact = false;
  const auto name = [&](Index index) {
    const Index block = layout.block_of(index);
    return fmt::format("entry {} of block {}", index - layout.start(block) + 1, block + 1);
  };
  return fmt::format(
      "the data of {} and {} {} opposite but for their last digits. They are solved as one free variable, which "
      "leaves no bound for the file as it is written",
      name(std::ranges::min(*first)), name(std::ranges::max(*first)), has_changed ? "are" : "may be");
}

}  // namespace specbundle::io
