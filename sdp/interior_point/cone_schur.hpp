// One block's share of the Schur complement: <A_i, G_j> with G_j = X A_j Z^-1, for all pairs of its rows.
//
// Each row is a sparse combination of measures of G: an entry, v' G v for a row of rank one, or the product with a
// class of entries. For kLanes rows j at a time, the measures are tabulated, and one sparse product gives all rows i.
#pragma once

#include <memory>

#include "base/element_cholesky.hpp"
#include "sdp/interior_point/entry_classes.hpp"
#include "sdp/interior_point/outer_products.hpp"

namespace specbundle::sdp {

class ConeSchur {
 public:
  using Rows = DenseCone::Rows;

  /// By classes of entries, where that saves work.
  static ConeSchur of(Index order, const Rows& rows);
  /// Each of `probes` gives the same products as its row, and may be sparser.
  ConeSchur(Index order, const Rows& rows, const Rows& probes);

  /// The target's indices are places in this list.
  [[nodiscard]] const std::vector<int>& rows() const { return rows_; }
  void add(const Matrix& primal, const Matrix& slack_inverse, const ElementTarget& target) const;

 private:
  struct Batch;
  ConeSchur(Index order, const EntryClasses& classes);

  [[nodiscard]] Index products_of(Index row) const { return first_products_[row + 1] - first_products_[row]; }
  /// Writes the two factors of this product's part of G.
  void factor(Index product, Index column, Batch& batch) const;
  void tabulate(Batch& batch) const;
  void tabulate_in_lanes(Index products, Batch& batch) const;
  void tabulate_densely(Index row, Batch& batch) const;
  void tabulate_classes(const Matrix& of_classes, Batch& batch) const;

  Index order_;
  std::vector<int> rows_;  // those of fewest measures first
  /// An index from order_ on stands for one of the vectors v. With classes, those take the place of the pairs.
  PairedRows measures_;

  std::vector<std::int64_t> vector_starts_ = {0};
  std::vector<int> vector_indices_;
  std::vector<double> vector_values_;
  std::vector<Index> pairs_until_;  // how many the rows up to each one use
  SparseVectors factors_;
  std::vector<Index> first_products_ = {0};

  std::unique_ptr<ConeSchur> classes_;
};

}  // namespace specbundle::sdp
