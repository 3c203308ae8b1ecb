#include "sdp/interior_point/entry_classes.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <unordered_map>

#include "base/hash.hpp"
#include "base/rounded.hpp"

namespace specbundle::sdp {
namespace {

/// The rows that have an entry at one place, and their values there.
using Coefficients = std::vector<std::pair<Index, double>>;

/// Those in one ratio nearly always get the same.
std::uint32_t hash_of(const Coefficients& column) {
  std::uint32_t hash = 0;
  for (const auto& [row, value] : column) {
    const auto ratio = static_cast<float>(std::clamp(value / column[0].second, -1e30, 1e30));
    hash = hashed(hashed(hash, static_cast<std::uint32_t>(row)), std::bit_cast<std::uint32_t>(ratio));
  }
  return hash;
}

bool are_parallel(const Coefficients& one, const Coefficients& other) {
  const double ratio = one[0].second / other[0].second;
  return std::ranges::equal(one, other, [&](const auto& left, const auto& right) {
    return left.first == right.first &&
           std::abs(left.second - ratio * right.second) <= kCancelled * std::abs(left.second);
  });
}

}  // namespace

std::optional<EntryClasses> few_classes(Index order, const DenseCone::Rows& rows) {
  const PairedRows paired(order, list_of(rows));
  if (paired.pairs.size() == paired.weights.size()) return {};
  std::vector<Coefficients> columns(paired.pairs.size());
  for (Index k = 0; const auto& [row, entries] : rows) {
    for (const Entry& entry : entries) columns[paired.pair_of[k++]].emplace_back(row, entry.value);
  }
  EntryClasses result;
  std::vector<const Coefficients*> leaders;
  std::unordered_multimap<std::uint32_t, int> by_hash;
  for (Index place = 0; place < std::ssize(columns); ++place) {
    const Coefficients& column = columns[place];
    const std::uint32_t hash = hash_of(column);
    const auto [first, end] = by_hash.equal_range(hash);
    const auto found =
        std::find_if(first, end, [&](const auto& one) { return are_parallel(column, *leaders[one.second]); });
    const int number = found != end ? found->second : static_cast<int>(leaders.size());
    if (found == end) {
      by_hash.emplace(hash, number);
      leaders.push_back(&column);
      if (leaders.size() >= rows.size()) return {};
      for (const auto& [row, value] : column) {
        if (!std::isnormal(value / column[0].second)) return {};
        result.weights[row].push_back({number, 0, value / column[0].second});
      }
    }
    result.matrices[number].push_back({paired.pairs[place].row, paired.pairs[place].col, column[0].second});
  }
  return result;
}

}  // namespace specbundle::sdp
