#include <algorithm>

#include "proof/split.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

void append_shifted(const SymmetricMatrix& matrix, int shift, SymmetricMatrix& sum) {
  for (const Entry& entry : matrix.entries) sum.entries.push_back({entry.row + shift, entry.col + shift, entry.value});
  for (const RankOne& term : matrix.rank_ones) sum.rank_ones.push_back({term.weight, term.vector, term.first + shift});
}

/// With the rows shuffled.
Problem direct_sum(const std::vector<Problem>& parts) {
  Problem sum;
  for (const Problem& part : parts) {
    const auto shift = static_cast<int>(order(sum));
    sum.blocks.insert(sum.blocks.end(), part.blocks.begin(), part.blocks.end());
    append_shifted(part.objective, shift, sum.objective);
    for (const Row& row : part.rows) {
      sum.rows.push_back({{}, row.sense, row.rhs});
      append_shifted(row.matrix, shift, sum.rows.back().matrix);
    }
  }
  std::shuffle(sum.rows.begin(), sum.rows.end(), Random(1));
  return sum;
}

/// One scalar, which equals `value` and counts `weight` times.
Problem fixed_scalar(double value, double weight = 1) {
  return {{-1}, {{{0, 0, weight}}}, {{{{{0, 0, 1}}}, Sense::equal, value}}};
}

/// Its optimum is 288 + 3 + sqrt 5.
Problem three_parts() { return direct_sum({theta_problem(cycle(5)), maxcut_problem(torus(12)), fixed_scalar(3)}); }

TEST(Split, ThePartsHoldEveryEntryOnceAndShareNothing) {
  Random random(1);
  int splits = 0;
  for (int trial = 0; trial < 100; ++trial) {
    Problem problem;
    std::vector<Entry> places;
    for (int blocks = pick(1, 6, random); blocks > 0; --blocks) {
      const auto first = static_cast<int>(order(problem));
      const int size = pick(1, 4, random);
      const bool is_diagonal = pick(0, 1, random) == 0;
      problem.blocks.push_back(is_diagonal ? -size : size);
      for (int k = 0; k < size; ++k)
        places.push_back({is_diagonal ? first + k : first, first + k, uniform(1, 2, random)});
      problem.objective.rank_ones.push_back({2, Vector::Ones(is_diagonal ? 1 : size), first});
    }
    problem.objective.entries = problem.objective.errors = places;
    for (int rows = pick(0, 6, random); rows > 0; --rows) {
      problem.rows.push_back({{.relative_error = 0.5}, Sense{rows % 3}, real(rows), 0.25});
      std::ranges::sample(places, std::back_inserter(problem.rows.back().matrix.entries), pick(0, 2, random), random);
    }
    const auto parts = proof::independent_parts(problem, pick(0, 4, random));
    if (parts.empty()) continue;
    ++splits;
    const auto in_whole = [&](const proof::Part& part, const SymmetricMatrix& matrix) {
      Matrix whole = Matrix::Zero(order(problem), order(problem));
      whole(part.indices, part.indices) = to_dense(matrix, order(part.problem));
      return whole;
    };
    Matrix objective = Matrix::Zero(order(problem), order(problem));
    Matrix errors = objective;
    std::size_t rows = 0;
    for (const proof::Part& part : parts) {
      EXPECT_NO_THROW(Solver{part.problem});
      objective += in_whole(part, part.problem.objective);
      errors += in_whole(part, {part.problem.objective.errors});
      rows += part.rows.size();
      for (std::size_t k = 0; k < part.rows.size(); ++k) {
        const Row& own = part.problem.rows[k];
        const Row& given = problem.rows[part.rows[k]];
        EXPECT_EQ(in_whole(part, own.matrix), to_dense(given.matrix, order(problem)));
        EXPECT_EQ(std::tie(own.sense, own.rhs, own.rhs_error, own.matrix.relative_error),
                  std::tie(given.sense, given.rhs, given.rhs_error, given.matrix.relative_error));
      }
    }
    EXPECT_EQ(objective, to_dense(problem.objective, order(problem)));
    EXPECT_EQ(errors, to_dense({places}, order(problem)));
    EXPECT_EQ(rows, problem.rows.size());
  }
  EXPECT_GT(splits, 50);
}

TEST(Parts, TheirAnswersJoinIntoOneThatStartsTheNextSolve) {
  const double optimum = 291 + std::sqrt(5);
  const Problem problem = three_parts();
  ASSERT_EQ(proof::independent_parts(problem, 100).size(), 2);
  std::vector<Progress> reports;
  std::vector<Point> checkpoints;
  const Result result = solve(problem, {.on_progress = [&](const Progress& report) { reports.push_back(report); },
                                        .on_checkpoint = [&](const Point& point) { checkpoints.push_back(point); },
                                        .checkpoint_seconds = 0});
  expect_solves(problem, result, optimum);
  EXPECT_EQ(name(result.bound_kind), "certified");
  ASSERT_FALSE(reports.empty() || checkpoints.empty());
  EXPECT_TRUE(std::ranges::is_sorted(reports, {}, &Progress::iteration));
  EXPECT_EQ(reports.back().iteration, result.iterations);
  EXPECT_NEAR(reports.back().primal_objective, optimum, 1e-2);
  for (const Point& start : {checkpoints.front(), checkpoints.back()})
    expect_solves(problem, solve_from(start, problem), optimum);
}

TEST(Parts, ValuesThatCancelAreSolvedToTheToleranceOfTheirSum) {
  const Problem problem = direct_sum({maxcut_problem(cycle(61)), fixed_scalar(60, -1)});
  expect_solves(problem, solve(problem), odd_cycle_bound(61) - 60);
}

TEST(Parts, LimitsAndCutoffsSpeakOfAllTogether) {
  const Problem problem = three_parts();
  for (const Options& options : {Options{.time_limit = 0}, Options{.iteration_limit = 1}}) {
    const Result result = solve(problem, options);
    EXPECT_EQ(name(result.status), options.time_limit == 0 ? "time_limit" : "iteration_limit");
    EXPECT_LE(result.iterations, options.iteration_limit);
    EXPECT_GE(result.bound, 291 + std::sqrt(5));
    expect_honest(problem, result);
  }
  EXPECT_EQ(name(solve(problem, {.cutoff = 293}).status), "optimal");
  const Result pruned = solve(problem, {.cutoff = 294});
  EXPECT_EQ(name(pruned.status), "cutoff");
  EXPECT_LE(pruned.bound, 294);
}

TEST(Parts, TheRayOfOneIsProvedOnTheWholeProblem) {
  const Problem cut = maxcut_problem(torus(12));
  const Result infeasible = solve(direct_sum({cut, fixed_scalar(-1)}));
  EXPECT_EQ(name(infeasible.status), "primal_infeasible");
  EXPECT_TRUE(infeasible.infeasibility_proved);
  const Result unbounded = solve(direct_sum({cut, {{-1}, {{{0, 0, 1}}}}}));
  EXPECT_EQ(name(unbounded.status), "dual_infeasible");
  EXPECT_TRUE(unbounded.infeasibility_proved);
}

}  // namespace
}  // namespace specbundle::test
