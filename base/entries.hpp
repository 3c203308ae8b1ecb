// Bookkeeping on lists of matrix entries.
#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "specbundle/symmetric_matrix.hpp"

namespace specbundle {

/// How often an entry occurs in its symmetric matrix.
inline double multiplicity(const Entry& entry) { return entry.row == entry.col ? 1 : 2; }

struct Places {
  std::vector<int> of_entry;  ///< numbered in order of first appearance
  Index count = 0;
};

/// Gives equal numbers to entries with equal (row, col), in linear time. Indices are below `order`.
Places number_places(std::span<const Entry> entries, Index order);

/// Moves entries to row <= col, adds up those at one place and drops zeros, from entries[first] on.
void merge_entries(std::vector<Entry>& entries, Index first = 0);

/// The upper triangle's nonzeros, placed at (first, first).
void append_entries(const Factor& dense, Index first, std::vector<Entry>& entries);

class DisjointSets {
 public:
  explicit DisjointSets(Index size) : parent_(size) { std::iota(parent_.begin(), parent_.end(), 0); }

  /// The smallest member of the set.
  Index find(Index member) {
    while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
    return member;
  }

  void join(Index first, Index second) {
    first = find(first);
    second = find(second);
    parent_[std::max(first, second)] = std::min(first, second);
  }

 private:
  std::vector<Index> parent_;
};

}  // namespace specbundle
