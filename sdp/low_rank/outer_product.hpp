// A long vector v whose products with a factor, R'v and v c', are taken tile by tile.
#pragma once

#include "sdp/low_rank/tiles.hpp"

namespace specbundle::sdp {

template <typename T>
class OuterProduct {
 public:
  OuterProduct(Index first, const Vector& vector, Index width)
      : first_(first), width_(width), vector_(vector.begin(), vector.end()), coefficients_(width), sum_(width) {}

  /// Computes R'v for the first `columns` columns, and returns its squared length.
  double measure(const T* factor, Index columns) {
    constexpr Index kRowsPerSum = 64;  // Longer sums in float would be too noisy.
    sum_.setZero();
    for (Index i = 0; i < std::ssize(vector_); i += kRowsPerSum) {
      kernels::sum_rows(&vector_[i], factor + (first_ + i) * width_, std::min(kRowsPerSum, std::ssize(vector_) - i),
                        width_, coefficients_.data());
      for (Index c = 0; c < columns; ++c) sum_[c] += coefficients_[c];
    }
    return sum_.squaredNorm();
  }

  /// Makes add_to() add weight v v' R.
  void set_weight(double weight) {
    for (Index c = 0; c < width_; ++c) coefficients_[c] = static_cast<T>(weight * sum_[c]);
  }

  void add_to(const Tile<T>& tile, T* out) const {
    const auto [from, rows] = tile.overlap(first_, std::ssize(vector_));
    if (rows > 0)
      kernels::add_outer(&vector_[from - first_], coefficients_.data(), rows, width_,
                         out + (from - tile.first) * width_);
  }

 private:
  Index first_;
  Index width_;
  std::vector<T> vector_;
  std::vector<T> coefficients_;
  Vector sum_;
};

}  // namespace specbundle::sdp
