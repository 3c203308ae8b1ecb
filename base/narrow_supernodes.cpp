#include "base/narrow_supernodes.hpp"

#include <algorithm>
#include <array>
#include <new>
#include <utility>
#include <vector>

namespace specbundle {
namespace {

using Indices = std::vector<std::int64_t>;

/// One of a factor's arrays, and what is to take its place.
struct Replacement {
  void*& array;
  std::size_t size;
  const Indices& contents;
};

/// Replaces all of the arrays or none.
void replace_arrays(const std::array<Replacement, 4>& replacements, cholmod_common& common) {
  std::array<void*, 4> fresh = {};
  for (std::size_t k = 0; k < fresh.size(); ++k)
    fresh[k] = cholmod_l_malloc(replacements[k].contents.size(), sizeof(std::int64_t), &common);
  const bool allocated = std::ranges::count(fresh, nullptr) == 0;
  for (std::size_t k = 0; k < fresh.size(); ++k) {
    const auto& [array, size, contents] = replacements[k];
    if (allocated) {
      std::ranges::copy(contents, static_cast<std::int64_t*>(fresh[k]));
      std::swap(array, fresh[k]);
    }
    cholmod_l_free(allocated ? size : contents.size(), sizeof(std::int64_t), fresh[k], &common);
  }
  if (!allocated) throw std::bad_alloc();
}

}  // namespace

void narrow_supernodes(cholmod_factor& factor, std::int64_t max_width, cholmod_common& common) {
  const auto* const old_columns = static_cast<const std::int64_t*>(factor.super);
  const auto* const old_starts = static_cast<const std::int64_t*>(factor.pi);
  const auto* const old_rows = static_cast<const std::int64_t*>(factor.s);
  Indices first_columns = {0}, row_starts = {0}, value_starts = {0}, rows;
  std::int64_t most_below = 1;
  for (std::size_t node = 0; node < factor.nsuper; ++node) {
    const std::int64_t whole_width = old_columns[node + 1] - old_columns[node];
    for (std::int64_t first = 0; first < whole_width; first += max_width) {
      const std::int64_t width = std::min(max_width, whole_width - first);
      const std::int64_t height = old_starts[node + 1] - old_starts[node] - first;
      rows.insert(rows.end(), old_rows + old_starts[node] + first, old_rows + old_starts[node + 1]);
      first_columns.push_back(first_columns.back() + width);
      row_starts.push_back(row_starts.back() + height);
      value_starts.push_back(value_starts.back() + width * height);
      most_below = std::max(most_below, height - width);
    }
  }
  if (first_columns.size() == factor.nsuper + 1) return;
  replace_arrays({{{factor.super, factor.nsuper + 1, first_columns},
                   {factor.pi, factor.nsuper + 1, row_starts},
                   {factor.px, factor.nsuper + 1, value_starts},
                   {factor.s, factor.ssize, rows}}},
                 common);
  factor.nsuper = first_columns.size() - 1;
  factor.ssize = rows.size();
  factor.xsize = value_starts.back();
  // The workspace of a solve, and of the update that one supernode makes to another.
  factor.maxesize = most_below;
  factor.maxcsize = most_below * std::min(most_below, max_width);
}

}  // namespace specbundle
