// Penalties make a value as large as one likes, and must not loosen what "optimal" means.
#include <numbers>
#include <numeric>

#include "specbundle/exact.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

/// The costs, plus the penalty times the squared violation of each row and column of an assignment.
Qubo assignment_by_penalty(const Matrix& costs, double penalty) {
  const auto size = static_cast<int>(costs.rows());
  Qubo problem{.variables = size * size, .constant = 2 * size * penalty};
  for (int one = 0; one < size * size; ++one) {
    problem.terms.push_back({one, one, costs(one / size, one % size) - 2 * penalty});
    for (int other = 0; other < one; ++other) {
      if (other / size == one / size || other % size == one % size) problem.terms.push_back({other, one, 2 * penalty});
    }
  }
  return problem;
}

double cheapest_assignment(const Matrix& costs) {
  std::vector<int> places(costs.rows());
  std::iota(places.begin(), places.end(), 0);
  double least = kInfinity;
  do {
    double sum = 0;
    for (int row = 0; row < costs.rows(); ++row) sum += costs(row, places[row]);
    least = std::min(least, sum);
  } while (std::ranges::next_permutation(places).found);
  return least;
}

Matrix random_costs(int size, bool in_cents, Random& random) {
  return Matrix::NullaryExpr(size, size,
                             [&] { return in_cents ? pick(100, 2000, random) / 100.0 : uniform(1, 20, random); });
}

TEST(Penalties, TheCheapestAssignmentIsFoundWithOrWithoutTheConstant) {
  Random random(1);
  for (int trial = 0; trial < 24; ++trial) {
    SCOPED_TRACE(trial);
    const bool in_cents = trial % 2 == 0;
    const Matrix costs = random_costs(4 + trial % 4 / 2, in_cents, random);
    Qubo problem = assignment_by_penalty(costs, in_cents ? std::pow(10, 5 + trial % 5) : 1e5);
    const double dropped = trial % 3 == 0 ? std::exchange(problem.constant, 0) : 0;
    const SearchResult result = qubo(problem, {}, {.exact = true});
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_NEAR(result.value + dropped, cheapest_assignment(costs), 1e-5);
    EXPECT_NEAR(result.bound, result.value, 1e-4);
  }
}

TEST(Penalties, CostsThatRoundingHidesBeneathThePenaltiesGiveNoOptimum) {
  Random random(2);
  const Matrix costs = random_costs(4, false, random);
  Qubo problem = assignment_by_penalty(costs, 1e13);
  problem.constant = 0;
  const SearchResult result = qubo(problem, {}, {.exact = true});
  EXPECT_EQ(result.status, Status::stalled);
  EXPECT_LE(result.bound + 8e13, cheapest_assignment(costs) + 0.1);
}

TEST(Penalties, AnOptimumOfZeroWithCountlessTiesCloses) {
  // Two balances, with weights that have no common divisor.
  Qubo problem{40};
  for (int i = 0; i < 40; ++i) {
    for (int j = 0; j < 40; ++j) {
      const double first = (i + j) % 2 == 0 ? std::numbers::sqrt2 : -std::numbers::sqrt2;
      problem.terms.push_back({i, j, first + ((i / 2 + j / 2) % 2 == 0 ? std::numbers::pi : -std::numbers::pi)});
    }
  }
  const SearchResult result = qubo(problem, {.iteration_limit = 50}, {.exact = true});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_NEAR(result.value, 0, 1e-12);
  EXPECT_GE(result.bound, -1e-6);
}

TEST(Penalties, TheCutoffAndTheProgressIncludeTheConstant) {
  const Qubo problem = assignment_by_penalty(Matrix::Constant(4, 4, 3), 100);
  double last = 0;
  for (const bool exact : {false, true}) {
    const SearchResult result = qubo(problem, {.cutoff = -1e4}, {.exact = exact});
    EXPECT_EQ(result.status, Status::cutoff);
    EXPECT_TRUE(result.bound >= -1e4 && result.bound <= 12);
    EXPECT_GE(qubo(problem, {.cutoff = 0}, {.exact = exact}).bound, 0);
  }
  qubo(problem, {}, {.exact = true, .search = {.on_progress = [&](const SearchProgress& step) { last = step.bound; }}});
  EXPECT_EQ(last, 12);
}

TEST(Penalties, ACheckpointOfDecimalsThatWereRoundedLikeOtherWeightsResumes) {
  const Qubo problem = read_qubo(source_file("tests/data/qubo/assignment-by-penalty.qubo")).problem;
  const SearchResult result = qubo(
      problem, {}, {.exact = true, .search = {.resume = contents_of(source_file("tests/data/search-v1-decimals"))}});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_NEAR(result.value, -79999987.99, 1e-6);
}

}  // namespace
}  // namespace specbundle::test
