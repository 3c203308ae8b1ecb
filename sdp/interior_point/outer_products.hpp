// A symmetric matrix as a short sum of products l r' of sparse vectors. X A Z^-1 is then the sum of (X l) (Z^-1 r)'.
#pragma once

#include <optional>

#include "sdp/presolve/reduced.hpp"

namespace specbundle::sdp {

/// A list of vectors, whose entries have their index as Entry::row.
using SparseVectors = MatrixList;

/// Its matrices have merged entries, with indices below the order.
class OuterProducts {
 public:
  explicit OuterProducts(Index order) : degree_(order), slot_(order, -1) {}

  /// How many products append() would make.
  Index count(std::span<const Entry> matrix);
  /// Appends l and r of each product.
  void append(std::span<const Entry> matrix, SparseVectors& vectors);

  /// sign v v', up to rounding.
  struct Square {
    double sign;
    std::vector<Entry> vector;
  };
  /// Nothing for a single entry.
  std::optional<Square> as_square(std::span<const Entry> matrix);

 private:
  /// Sets hubs_: indices of which every entry has one. Returns whether they are all that occur, so that each needs one
  /// product and not two.
  bool choose_hubs(std::span<const Entry> matrix);
  void number(int index);
  void forget_numbers();

  std::vector<int> degree_;
  std::vector<int> slot_;  // the place in hubs_
  std::vector<int> hubs_;
};

}  // namespace specbundle::sdp
