#include "base/psd_projector.hpp"

#include "support.hpp"

namespace specbundle::test {
namespace {

Matrix symmetric_gaussian(Index order, Random& random) {
  const Matrix square = dense::gaussian(order, order, random);
  return square + square.transpose();
}

Matrix by_decomposition(const Matrix& matrix, double weight) {
  const auto [values, vectors] = dense::eigenpairs(matrix);
  return vectors * values.unaryExpr([&](double value) { return barrier_root(value, weight); }).asDiagonal() *
         vectors.transpose();
}

TEST(PsdProjector, AlongAPathItsErrorIsSmallBesideTheStepAndNoneWhenAsked) {
  constexpr Index kOrder = 30;
  constexpr double kStep = 1e-4;
  Random random(1);
  for (const auto& [shift, weight] : {std::pair(-8.0, 0.0), std::pair(8.0, 0.0), std::pair(0.0, 0.5)}) {
    Matrix point = symmetric_gaussian(kOrder, random) + shift * Matrix::Identity(kOrder, kOrder);
    PsdProjector projector;
    int inexact = 0;
    for (int step = 1; step <= 24; ++step) {
      point += kStep * symmetric_gaussian(kOrder, random).normalized();
      const bool needs_exact = step % 8 == 0;
      const Matrix found = projector.project(point, weight, {kStep, needs_exact}).selfadjointView<Eigen::Lower>();
      const double error = (found - by_decomposition(point, weight)).norm();
      EXPECT_LE(error, needs_exact ? 1e-12 : 1e-3 * kStep);
      inexact += error > 1e-12 ? 1 : 0;
    }
    EXPECT_GT(inexact, 12);
  }
}

}  // namespace
}  // namespace specbundle::test
