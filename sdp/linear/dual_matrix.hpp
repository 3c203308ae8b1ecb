// S(y) = C - A*y at one point, block by block, as the eigenvalue oracle wants it.
#pragma once

#include <optional>

#include "base/banded_matrix.hpp"
#include "eigen_oracle/symmetric_operator.hpp"
#include "sdp/linear/linear_map.hpp"

namespace specbundle::sdp {

class DualMatrix {
 public:
  DualMatrix(const LinearMap& map, const Vector& dual);

  class Block final : public eigen_oracle::SymmetricOperator {
   public:
    Block(const DualMatrix& whole, Index block);

    [[nodiscard]] Index order() const override { return order_; }
    [[nodiscard]] double radius() const override { return radius_; }
    void multiply(const double* in, double* out) const override;
    [[nodiscard]] Factor times(const Factor& in) const override;

   private:
    const DualMatrix& whole_;
    Index first_;
    Index order_;
    double radius_ = 0;
    mutable std::optional<BandedMatrix> banded_;  // made by the first product
    std::span<const std::pair<double, const ImplicitTerm*>> terms_;
  };

  [[nodiscard]] Block block(Index index) const { return {*this, index}; }

 private:
  const LinearMap& map_;
  std::vector<double> values_;
  std::vector<std::pair<double, const ImplicitTerm*>> terms_;  // with their weights, by first index
};

}  // namespace specbundle::sdp
