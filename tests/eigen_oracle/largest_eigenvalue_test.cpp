#include "eigen_oracle/largest_eigenvalue.hpp"

#include "eigen_oracle/filtered_block.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

using eigen_oracle::EigenEstimate;
using eigen_oracle::largest_eigenvalue;

class DenseOperator final : public eigen_oracle::SymmetricOperator {
 public:
  DenseOperator(const Matrix& axes, const Vector& values) : matrix_(axes * values.asDiagonal() * axes.transpose()) {}
  [[nodiscard]] Index order() const override { return matrix_.rows(); }
  [[nodiscard]] double radius() const override { return matrix_.norm(); }
  void multiply(const double* in, double* out) const override {
    Vector::Map(out, order()) = matrix_ * Vector::Map(in, order());
  }
  [[nodiscard]] Factor times(const Factor& in) const override { return matrix_ * in; }

 private:
  Matrix matrix_;
};

TEST(LargestEigenvalue, IsBracketedOnAwkwardSpectra) {
  Random random(1);
  for (const Index order : {1, 2, 20, 33, 90}) {
    const Vector spread = Vector::LinSpaced(order, -5, -1);
    const std::vector<Vector> spectra = {spread,
                                         spread.cwiseMin(-2.0),
                                         (spread.array() > -2).select(1e-7 * spread, spread),
                                         3 * Vector::Unit(order, 0),
                                         -Vector::Unit(order, 0),
                                         Vector::Zero(order),
                                         Vector::Constant(order, 1e9)};
    const Matrix axes = random_orthogonal(order, random);
    for (const Vector& values : spectra) {
      for (const Index vectors : {0, 3}) {
        SCOPED_TRACE(testing::Message() << vectors << " vectors of " << values.transpose());
        const EigenEstimate estimate =
            largest_eigenvalue(DenseOperator(axes, values), {.vectors = vectors, .accuracy = 1e-10}, random);
        const double noise = 1e-12 * (1 + values.norm());
        EXPECT_LE(estimate.lower, values.maxCoeff() + noise);
        EXPECT_GE(estimate.upper, estimate.lower - noise);
        EXPECT_NEAR(estimate.lower, values.maxCoeff(), 1e-7 + noise);
      }
    }
  }
}

TEST(LargestEigenvalue, IsFoundFromAStartOrABasisThatIsOrthogonalToIt) {
  Random random(2);
  const Matrix axes = random_orthogonal(80, random);
  const DenseOperator matrix(axes, Vector::LinSpaced(80, 0, 1));
  EXPECT_NEAR(largest_eigenvalue(matrix, {.start = axes.col(78), .accuracy = 1e-9}, random).lower, 1, 1e-9);
  EXPECT_NEAR(largest_eigenvalue(matrix, {.basis = axes.middleCols(75, 4), .accuracy = 1e-9}, random).lower, 1, 1e-9);
  EXPECT_NEAR(largest_eigenvalue(matrix, {.excluded = axes.rightCols(1), .accuracy = 1e-9}, random).lower, 78.0 / 79,
              1e-9);
}

TEST(LargestEigenvalue, StopsAsSoonAsEitherEstimateDecides) {
  Random random(3);
  const DenseOperator matrix(Matrix::Identity(300, 300), Vector::LinSpaced(300, 0, 1));
  const EigenEstimate full = largest_eigenvalue(matrix, {.accuracy = 1e-10}, random);
  const EigenEstimate above = largest_eigenvalue(matrix, {.stop_above = 0.9, .accuracy = 1e-10}, random);
  const EigenEstimate below = largest_eigenvalue(matrix, {.stop_below = 1.1, .accuracy = 1e-10}, random);
  EXPECT_GT(above.lower, 0.9);
  EXPECT_LT(below.upper, 1.1);
  EXPECT_LT(4 * std::max(above.products, below.products), full.products);
}

TEST(LargestEigenvalue, StaysOutsideExcludedColumnsWhereTheSpectrumIsNegative) {
  Random random(4);
  const Matrix axes = random_orthogonal(80, random);
  const DenseOperator matrix(axes, Vector::LinSpaced(80, -2, -1).array().cube());
  const EigenEstimate estimate = largest_eigenvalue(matrix, {.excluded = axes.leftCols(1), .vectors = 0}, random);
  EXPECT_NEAR(estimate.lower, -1, 1e-9);
}

TEST(FollowedEigenvectors, GatherAMultipleEigenvalueAndFindOneThatRisesFromOutsideTheirSpan) {
  Random random(5);
  const Matrix axes = Matrix::Identity(200, 200);
  Vector values = Vector::LinSpaced(200, -3, -1.1);
  values.tail(6) << -1, -1, -1, -1, -1, 5;
  eigen_oracle::EigenRequest request{
      .excluded = axes.rightCols(1), .vectors = 12, .accuracy = 1e-10, .min_products = 20};
  EigenEstimate estimate;
  for (int call = 0; call < 5; ++call) {
    estimate = follow_top_eigenvectors(DenseOperator(axes, values), request, random);
    request.basis = estimate.vectors;
  }
  EXPECT_LT((estimate.values.head(5).array() + 1).abs().maxCoeff(), 1e-8);
  values[0] = -0.9;
  EXPECT_NEAR(follow_top_eigenvectors(DenseOperator(axes, values), request, random).lower, -0.9, 1e-9);
}

}  // namespace
}  // namespace specbundle::test
