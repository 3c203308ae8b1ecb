#include "sdp/qsdp/subspace_system.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

Matrix unpack(const double* packed, Index order) {
  Matrix matrix(order, order);
  for (Index j = 0; j < order; ++j) {
    for (Index i = j; i < order; ++i) matrix(i, j) = matrix(j, i) = *packed++ / (i == j ? 1 : std::sqrt(2.0));
  }
  return matrix;
}

// X is optimal when no matrix of the same trace has a larger product with the gradient than X itself.
TEST(QuadraticSdp, MeetsItsOptimalityConditions) {
  Random random(1);
  for (int trial = 0; trial < 40; ++trial) {
    SCOPED_TRACE(trial);
    const std::vector<Index> orders = {pick(1, 20, random), pick(1, 4, random)};
    const Index scalars = trial % 3;
    const Index size = sdp::packed_size(orders[0]) + sdp::packed_size(orders[1]) + scalars;
    const Matrix root = dense::gaussian(pick(1, 60, random), size, random) * std::pow(10, pick(-2, 1, random));
    const Vector cost = dense::gaussian(size, 1, random);
    const double trace = uniform(0.5, 20, random);
    sdp::SubspaceSystem system(orders, cost, root.transpose() * root, trace, 1e-7);
    const sdp::BlockMatrix primal = solve_interior_point(system).point.primal;

    const Vector x = system.packed(primal);
    const Vector gradient = cost - root.transpose() * (root * x);
    double top = scalars > 0 ? gradient.tail(scalars).maxCoeff() : -kInfinity;
    for (const int k : {0, 1}) {
      top = std::max(top, spectrum_of(unpack(&gradient[k * sdp::packed_size(orders[0])], orders[k])).maxCoeff());
      EXPECT_GE(spectrum_of(primal.cones[k])[0], -1e-14);
    }
    EXPECT_TRUE((primal.scalars.array() >= 0).all());
    EXPECT_NEAR(primal.trace(), trace, 1e-9);
    EXPECT_LE(trace * top - gradient.dot(x), 1e-6);
  }
}

}  // namespace
}  // namespace specbundle::test
