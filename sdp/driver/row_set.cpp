#include "sdp/driver/row_set.hpp"

#include <algorithm>
#include <bit>

namespace specbundle::sdp {

Index RowSet::first_copy(Index row) {
  const Row& fresh = rows_[row];
  if (!fresh.matrix.rank_ones.empty() || !fresh.matrix.operators.empty()) return row;
  const auto key = [](const Entry& entry) {
    return std::tuple(std::min(entry.row, entry.col), std::max(entry.row, entry.col), entry.value);
  };
  std::uint64_t hash = 0;  // A sum, so that the order of the entries does not matter.
  for (const Entry& entry : fresh.matrix.entries) {
    const auto [low, high, value] = key(entry);
    const std::uint64_t place = (static_cast<std::uint64_t>(low) << 32U) + static_cast<std::uint64_t>(high);
    hash += std::rotl((place ^ std::bit_cast<std::uint64_t>(value)) * 0x9E3779B97F4A7C15U, 29) * (place | 1U);
  }
  const auto [first, last] = seen_.equal_range(hash);
  for (auto it = first; it != last; ++it) {
    const Row& old = rows_[it->second];
    if (old.sense == fresh.sense && old.rhs == fresh.rhs &&
        std::ranges::is_permutation(old.matrix.entries, fresh.matrix.entries, {}, key, key)) {
      return it->second;
    }
  }
  seen_.emplace(hash, row);
  return row;
}

}  // namespace specbundle::sdp
