#include "base/entries.hpp"

#include <algorithm>
#include <tuple>

namespace specbundle {

Places number_places(std::span<const Entry> entries, Index order) {
  std::vector<int> ends(order + 1);
  for (const Entry& entry : entries) ++ends[entry.row + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<int> by_row(entries.size());
  for (int k = 0; k < std::ssize(entries); ++k) by_row[ends[entries[k].row]++] = k;

  Places places{std::vector<int>(entries.size())};
  std::vector<int> first_in_column(order, -1);
  for (const int k : by_row) {
    int& first = first_in_column[entries[k].col];
    if (first < 0 || entries[first].row != entries[k].row) first = k;
    places.of_entry[k] = first;
  }
  for (int k = 0; k < std::ssize(entries); ++k) {
    const int first = places.of_entry[k];
    places.of_entry[k] = first == k ? static_cast<int>(places.count++) : places.of_entry[first];
  }
  return places;
}

void merge_entries(std::vector<Entry>& entries, Index first) {
  const std::span tail = std::span(entries).subspan(first);
  for (Entry& entry : tail) {
    if (entry.row > entry.col) std::swap(entry.row, entry.col);
  }
  const auto before = [](const Entry& a, const Entry& b) { return std::tie(a.row, a.col) < std::tie(b.row, b.col); };
  // Often there are just two sorted runs: a graph's edges, and a diagonal.
  const auto second = std::is_sorted_until(tail.begin(), tail.end(), before);
  if (std::is_sorted(second, tail.end(), before)) {
    std::inplace_merge(tail.begin(), second, tail.end(), before);
  } else {
    std::sort(tail.begin(), tail.end(), before);
  }
  Index kept = first;
  for (auto it = tail.begin(); it != tail.end();) {
    Entry sum = *it;
    while (++it != tail.end() && !before(sum, *it)) sum.value += it->value;
    if (sum.value != 0) entries[kept++] = sum;
  }
  entries.resize(kept);
}

void append_entries(const Factor& dense, Index first, std::vector<Entry>& entries) {
  for (Index i = 0; i < dense.rows(); ++i) {
    for (Index j = i; j < dense.cols(); ++j) {
      if (dense(i, j) != 0) entries.push_back({static_cast<int>(first + i), static_cast<int>(first + j), dense(i, j)});
    }
  }
}

}  // namespace specbundle
