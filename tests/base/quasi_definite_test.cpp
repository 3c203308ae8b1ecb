#include "base/quasi_definite.hpp"

#include "base/thread_scope.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

TEST(QuasiDefinite, SolvesSparseAndDenseSystemsWithAnyMixOfSigns) {
  const ThreadScope threads(1);
  Random random(1);
  for (const int order : {1, 7, 40, 250}) {
    for (const double density : {0.01, 0.1, 1.0}) {
      Vector signs(order);
      std::vector<Entry> entries;
      for (int col = 0; col < order; ++col) {
        signs[col] = pick(0, 2, random) == 0 ? 1 : -1;
        entries.push_back({col, col, signs[col] * uniform(0.5, 2, random)});
        for (int row = 0; row < col; ++row) {
          if (signs[row] != signs[col] && uniform(0, 1, random) < density)
            entries.push_back({row, col, uniform(-3, 3, random)});
        }
      }
      const UpperMatrix matrix = upper_matrix(order, entries);
      QuasiDefinite factor(matrix, signs);
      factor.factor(matrix);
      const Vector rhs = dense::gaussian(order, 1, random);
      EXPECT_LE((to_dense({entries}, order) * factor.solve(rhs) - rhs).norm(), 1e-9) << order << " at " << density;
    }
  }
}

}  // namespace
}  // namespace specbundle::test
