// The maps X -> A(X) and y -> S(y) = C - A*y of a reduced problem, on one sparsity pattern.
#pragma once

#include <algorithm>

#include "base/entries.hpp"
#include "base/kernels.hpp"
#include "sdp/presolve/reduced.hpp"

namespace specbundle::sdp {

/// All that the bundle loop needs of a primal matrix.
struct Image {
  double objective = 0;  ///< <C,X>
  Vector rows;           ///< A(X)
};

/// An entry of a dense block costs this share of a scattered one.
inline constexpr double kFullShare = 0.35;

class LinearMap {
 public:
  /// Keeps a reference to `problem`.
  explicit LinearMap(const Reduced& problem);

  [[nodiscard]] const Reduced& problem() const { return problem_; }
  [[nodiscard]] Index nonzeros() const { return std::ssize(columns_); }
  /// The work of multiply() and pair_products(), as a number of scattered places.
  [[nodiscard]] double places(Index first_row) const;
  /// Whether the pattern has all of the block that starts here, row by row, so that its values are a dense matrix.
  [[nodiscard]] bool is_full(Index first) const;
  [[nodiscard]] const std::vector<double>& objective_values() const { return objective_; }

  /// Rows [first, first + count) of the matrix with these values.
  template <typename T>
  [[nodiscard]] kernels::SparseRows<T> sparse_rows(const T* values, Index first, Index count, Index origin = 0) const {
    return {starts_.data() + first, columns_.data(), values, count, origin};
  }

  /// out = those rows times `in`
  template <typename T>
  void multiply(const T* values, Index first, Index count, const T* in, Index width, T* out, Index origin = 0) const {
    auto block = full_block_from(first);
    for (const Index end = first + count; first < end;) {
      const bool is_inside = block != full_.end() && block->first <= first;
      const Index rows = (block == full_.end() ? end : std::min(end, is_inside ? block->end : block->first)) - first;
      if (is_inside) {
        kernels::multiply_full(values + starts_[first], rows, block->order(), in + (block->first - origin) * width,
                               width, out);
        ++block;
      } else {
        kernels::multiply(sparse_rows(values, first, rows, origin), in, width, out);
      }
      first += rows;
      out += rows * width;
    }
  }

  /// R R' at pairs().
  template <typename T>
  void pair_products(Index first_row, const T* factor, Index width, T* out) const;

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
  /// A(R R')
  [[nodiscard]] Vector row_values(const Factor& factor) const;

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

  struct FullBlock {
    Index first;
    Index end;
    Index pairs = 0;

    [[nodiscard]] Index order() const { return end - first; }
    [[nodiscard]] double size() const { return real(order()) * real(order()); }
    /// Whether so many entries of R R' are needed that all of them cost less.
    [[nodiscard]] bool takes_gram() const { return real(pairs) > kFullShare * size() / 4; }
  };

  void choose_full_blocks();
  /// The first that ends after this index.
  [[nodiscard]] std::vector<FullBlock>::const_iterator full_block_from(Index index) const {
    return std::ranges::upper_bound(full_, index, {}, &FullBlock::end);
  }

  const Reduced& problem_;
  std::vector<FullBlock> full_;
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
