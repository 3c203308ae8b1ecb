// CHOLMOD behind value types, set up so that it neither prints, exits nor hides an indefinite matrix.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "specbundle/symmetric_matrix.hpp"

namespace specbundle {

/// The upper triangle by columns, each sorted and ending with its diagonal entry.
struct UpperMatrix {
  std::vector<std::int64_t> starts = {0};
  std::vector<std::int64_t> rows;
  std::vector<double> values;

  [[nodiscard]] Index order() const { return std::ssize(starts) - 1; }
  double& diagonal(Index col) { return values[starts[col + 1] - 1]; }
  [[nodiscard]] double diagonal(Index col) const { return values[starts[col + 1] - 1]; }

  /// Calls visit(row, col, k) on each entry, where k is its place in `values`.
  template <typename Visit>
  void for_each(Visit visit) const {
    for (Index col = 0; col < order(); ++col) {
      for (auto k = starts[col]; k < starts[col + 1]; ++k) visit(rows[k], col, k);
    }
  }
};

/// The sum of the entries, in either triangle.
UpperMatrix upper_matrix(Index order, std::span<const Entry> entries);
/// rows rows' + ridge I
UpperMatrix gram_matrix(const Eigen::SparseMatrix<double, Eigen::RowMajor>& rows, double ridge);

/// Runs of adjacent columns of L that share their rows, in postorder of the elimination tree.
struct Supernodes {
  std::vector<int> permutation;  ///< the matrix's index for each of L's
  std::vector<int> first_columns;
  std::vector<std::int64_t> starts;  ///< in `rows`
  std::vector<int> rows;             ///< sorted, so each run's own columns come first
};

/// A large analysis or factorisation throws Stopped when a StopScope is due. The object can then only be destroyed.
class SparseCholesky {
 public:
  enum class Form {
    definite,
    indefinite,  ///< LDL' in place of LL', which CHOLMOD can give only where there are no supernodes()
    supernodal,  ///< definite, and with supernodes() however sparse L is
  };

  /// The symbolic analysis. The last `border` indices are eliminated last. No time goes into an ordering that cannot
  /// come below `max_flops`.
  explicit SparseCholesky(const UpperMatrix& pattern, Index border = 0, Form form = Form::definite,
                          double max_flops = kInfinity);
  ~SparseCholesky();
  SparseCholesky(const SparseCholesky&) = delete;
  SparseCholesky& operator=(const SparseCholesky&) = delete;

  [[nodiscard]] double flops() const;
  [[nodiscard]] double entries() const;

  /// The indices in the order of their elimination.
  [[nodiscard]] std::vector<int> permutation() const;
  /// Nothing if L is so sparse that it is better factored column by column.
  [[nodiscard]] std::optional<Supernodes> supernodes() const;

  /// False if a pivot is zero, not finite or, for LL', negative.
  bool factor(const UpperMatrix& matrix);
  [[nodiscard]] Vector solve(Vector rhs) const;

  // The vectors below are in the matrix's own order.

  /// D, or the squared diagonal of L.
  [[nodiscard]] Vector pivots() const;
  /// |L| |D| |L'| weights.
  [[nodiscard]] Vector growth(const Vector& weights) const;

  /// The nonzeros in each row and column of L, known before factoring.
  struct Counts {
    Vector row;
    Vector column;
  };
  [[nodiscard]] Counts counts(const UpperMatrix& pattern) const;

 private:
  struct State;
  std::shared_ptr<State> state_;  // with work that was abandoned
};

}  // namespace specbundle
