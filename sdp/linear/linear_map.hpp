// The maps X -> A(X) and y -> S(y) = C - A*y of a reduced problem, on one sparsity pattern.
#pragma once

#include "base/entries.hpp"
#include "base/kernels.hpp"
#include "sdp/presolve/reduced.hpp"

namespace specbundle::sdp {

/// All that the bundle loop needs of a primal matrix.
struct Image {
  double objective = 0;  ///< <C,X>
  Vector rows;           ///< A(X)
};

class LinearMap {
 public:
  /// Keeps a reference to `problem`.
  explicit LinearMap(const Reduced& problem);

  [[nodiscard]] const Reduced& problem() const { return problem_; }
  [[nodiscard]] Index nonzeros() const { return std::ssize(columns_); }
  [[nodiscard]] const std::vector<double>& objective_values() const { return objective_; }

  /// Rows [first, first + count) of the matrix with these values.
  template <typename T>
  [[nodiscard]] kernels::SparseRows<T> sparse_rows(const T* values, Index first, Index count, Index origin = 0) const {
    return {starts_.data() + first, columns_.data(), values, count, origin};
  }

  /// The places of X that the rows from `first_row` on touch. `first_row` is 0 or the number of unit rows.
  [[nodiscard]] std::span<const kernels::Pair> pairs(Index first_row) const {
    return std::span(pairs_).first(first_row == 0 ? pairs_.size() : pairs_after_unit_rows_);
  }

  /// The sparse part of <A_row, X>, given X at pairs().
  template <typename T>
  [[nodiscard]] double row_value(Index row, const T* at_pairs) const {
    double sum = 0;
    for (Index k = problem_.rows.starts[row]; k < problem_.rows.starts[row + 1]; ++k) {
      sum += uses_[k].weight * at_pairs[uses_[k].pair];
    }
    return sum;
  }

  /// Turns the values of C into those of C - A*y, counting the rows from `first_row` on. `scratch` is for pairs().
  template <typename T>
  void subtract_rows(const Vector& dual, Index first_row, T* scratch, T* values) const {
    const Index count = std::ssize(pairs(first_row));
    std::fill_n(scratch, count, T{0});
    for (Index row = first_row; row < dual.size(); ++row) {
      if (dual[row] == 0) continue;
      for (Index k = problem_.rows.starts[row]; k < problem_.rows.starts[row + 1]; ++k) {
        scratch[uses_[k].pair] += static_cast<T>(dual[row]) * static_cast<T>(uses_[k].value);
      }
    }
    for (Index p = 0; p < count; ++p) {
      values[slots_[p].upper] = values[slots_[p].lower] = static_cast<T>(slots_[p].objective) - scratch[p];
    }
  }

  /// The product of the diagonal block that starts at `first` with `in`.
  [[nodiscard]] Factor times(const std::vector<double>& values, Index first, const Factor& in) const;
  [[nodiscard]] Image image(const Factor& factor) const;

 private:
  struct Use {
    int pair;
    double value;
    double weight;  // the value, doubled off the diagonal
  };
  struct Slots {
    std::int64_t upper;
    std::int64_t lower;
    double objective;
  };

  const Reduced& problem_;
  std::vector<std::int64_t> starts_;
  std::vector<int> columns_;
  std::vector<double> objective_;
  std::vector<kernels::Pair> pairs_;
  std::size_t pairs_after_unit_rows_ = 0;
  std::vector<Slots> slots_;  // parallel to pairs_
  std::vector<Use> uses_;     // parallel to problem_.rows.entries
};

/// Products smaller than this many multiplications are faster on one thread.
inline constexpr Index kParallelWork = 400000;

}  // namespace specbundle::sdp
