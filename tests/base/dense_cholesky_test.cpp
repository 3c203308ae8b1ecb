#include "base/stop_scope.hpp"
#include "base/thread_scope.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

TEST(DenseCholesky, FactorsInvertsAndMultipliesOnAnyThreads) {
  Random random(1);
  for (const int order : {1, 7, 300, 700}) {
    const ThreadScope threads(1 + order / 300 % 2 + order / 700);
    const Matrix matrix = random_symmetric(order, random) + 4 * order * Matrix::Identity(order, order);
    Matrix factor = matrix;
    ASSERT_TRUE(dense::cholesky(factor));
    EXPECT_TRUE(dense::product(matrix, dense::cholesky_inverse(factor)).isIdentity(1e-12)) << order;
    factor = matrix;
    factor(order - 1, order - 1) = -1;
    EXPECT_FALSE(dense::cholesky(factor)) << order;
  }
}

TEST(DenseCholesky, ALargeFactorisationNoticesAStop) {
  Matrix matrix = Matrix::Identity(3000, 3000);
  const StopScope stops([] { return true; });
  EXPECT_THROW(dense::cholesky(matrix), Stopped);
}

}  // namespace
}  // namespace specbundle::test
