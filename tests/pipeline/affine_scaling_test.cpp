#include "pipeline/affine_scaling.hpp"

#include "support.hpp"

namespace specbundle::test {
namespace {

constexpr int kOrderOfBlock = 8, kScalars = 2, kIndices = kOrderOfBlock + kScalars;

/// Random rows that `point` meets. The last one repeats the first.
Problem rows_through(const Matrix& point, int count, Random& random) {
  Problem problem{{kOrderOfBlock, -kScalars}};
  for (int k = 0; k < count; ++k) {
    Row& row = problem.rows.emplace_back();
    for (int j = 0; j < kIndices; ++j) {
      for (int i = j < kOrderOfBlock ? 0 : j; i <= j; ++i) {
        if (pick(0, count, random) > k + 5) continue;
        row.matrix.entries.push_back({i, j, uniform(-1, 1, random)});
        row.rhs += (i == j ? 1 : 2) * row.matrix.entries.back().value * point(i, j);
      }
    }
  }
  std::ranges::shuffle(problem.rows, random);
  problem.rows.push_back(problem.rows[0]);
  return problem;
}

/// As a distance from the row's hyperplane.
double largest_miss(const Problem& problem, const Matrix& point) {
  double largest = 0;
  for (const Row& row : problem.rows) {
    double miss = row.rhs, squares = 0;
    for (const auto& [i, j, value] : row.matrix.entries) {
      miss -= (i == j ? 1 : 2) * value * point(i, j);
      squares += (i == j ? 1 : 2) * value * value;
    }
    largest = std::max(largest, std::abs(miss) / std::sqrt(squares));
  }
  return largest;
}

// Beside a point of rank 2, the Schur matrix has a condition number of about the inverse square of the room. The
// least room is too little for conjugate gradients.
TEST(AffineScaling, MeetsTheRowsFarWithinItsMarginsWhereTheSchurMatrixHasNoDigitLeft) {
  Random random(1);
  for (int trial = 0; trial < 30; ++trial) {
    SCOPED_TRACE(trial);
    const double room = std::array{1e-4, 1e-8, 1e-11}[trial % 3];
    const Factor start = dense::gaussian(kIndices, 2, random) / 2;
    const Matrix identity = Matrix::Identity(kIndices, kIndices);
    const Problem problem = rows_through(start * start.transpose() + 3 * room * identity, pick(20, 30, random), random);
    const Vector margins = Vector::Constant(kIndices, room);
    double miss = kInfinity;
    pipeline::scale_affinely(problem, start, margins, margins, Budget(Options()), [&](const Factor& factor) {
      miss = largest_miss(problem, factor * factor.transpose() + room * identity);
      return miss < room / 100;
    });
    EXPECT_LT(miss, room / 100);
  }
}

}  // namespace
}  // namespace specbundle::test
