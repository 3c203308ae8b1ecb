// Equality rows without implicit terms, as the rows of a matrix with a column for each place in X.
#pragma once

#include "base/entries.hpp"
#include "sdp/presolve/reduced.hpp"

namespace specbundle::sdp {

struct EqualityRows {
  std::vector<Index> rows;
  Eigen::SparseMatrix<double, Eigen::RowMajor> matrix;
  Vector identity;  ///< I in the same columns
};

inline EqualityRows equality_rows(const Reduced& reduced) {
  const std::vector<bool> implicit = reduced.rows_with_terms();
  EqualityRows result;
  std::vector<Entry> entries;
  entries.reserve(reduced.order() + reduced.rows.entries.size());
  for (int i = 0; i < reduced.order(); ++i) entries.push_back({i, i, 1});
  for (Index row = 0; row < reduced.rows.size(); ++row) {
    if (implicit[row] || reduced.is_inequality(row)) continue;
    result.rows.push_back(row);
    entries.insert(entries.end(), reduced.rows[row].begin(), reduced.rows[row].end());
  }
  const Places places = number_places(entries, reduced.order());
  std::vector<Eigen::Triplet<double>> triplets;
  Index next = reduced.order();
  for (int k = 0; k < std::ssize(result.rows); ++k) {
    for (const Entry& entry : reduced.rows[result.rows[k]]) {
      triplets.emplace_back(k, places.of_entry[next++], entry.value * std::sqrt(multiplicity(entry)));
    }
  }
  result.matrix.resize(std::ssize(result.rows), places.count);
  result.matrix.setFromTriplets(triplets.begin(), triplets.end());
  result.identity = Vector::Zero(places.count);
  result.identity.head(reduced.order()).setOnes();
  return result;
}

}  // namespace specbundle::sdp
