#include "base/element_cholesky.hpp"

#include "base/thread_scope.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

TEST(ElementCholesky, SolvesWithTheSumOfOverlappingElementsOnAnyThreads) {
  Random random(1);
  for (int trial = 0; trial < 20; ++trial) {
    const int order = pick(1, 150, random);
    const Vector diagonal = Vector::Constant(order, 0.1);
    Matrix sum = diagonal.asDiagonal();
    std::vector<std::vector<int>> indices(pick(0, 40, random));
    std::vector<Matrix> elements;
    for (std::vector<int>& own : indices) {
      for (int i = pick(0, order, random); i < order && std::ssize(own) < 5 + 2 * trial; i += pick(1, 4, random))
        own.push_back(i);
      std::ranges::shuffle(own, random);
      const Matrix root = dense::gaussian(std::ssize(own), 3, random);
      sum(own, own) += elements.emplace_back(root.lazyProduct(root.transpose()));
    }
    const auto write = [&](Index k, const ElementTarget& target) {
      for (Index j = 0; j < elements[k].cols(); ++j) {
        for (Index i = 0; i <= j; ++i) target.add(i, j, elements[k](i, j));
      }
    };
    const ThreadScope threads(1 + trial % 2);
    ElementCholesky cholesky(order, indices);
    EXPECT_FALSE(cholesky.factor(-1e4 * diagonal, write, 0));
    ASSERT_TRUE(cholesky.factor(diagonal, write, 0.5));
    sum.diagonal() *= 1.5;
    const Vector rhs = dense::gaussian(order, 1, random);
    EXPECT_LE((sum * cholesky.solve(rhs) - rhs).norm(), 1e-10);
  }
}

}  // namespace
}  // namespace specbundle::test
