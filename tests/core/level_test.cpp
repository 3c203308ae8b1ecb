#include <Eigen/LU>

#include "specbundle/block_program.hpp"
#include "specbundle/nonsmooth.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

struct BlockProgram {
  std::vector<ProgramBlock> blocks;
  Vector rhs;
};

/// Blocks x >= 0, so unbounded on their own, which positive coupling rows hold in. Half of the costs are negative.
BlockProgram random_program(bool quadratic, Random& random) {
  BlockProgram program{{}, Vector::Constant(3, 4)};
  for (int block = 0; block < 3; ++block) {
    const Vector root = dense::gaussian(2, 1, random);
    program.blocks.push_back({.cost = dense::gaussian(2, 1, random),
                              .coupling = dense::gaussian(3, 2, random).cwiseAbs(),
                              .rows = -Matrix::Identity(2, 2),
                              .rhs = Vector::Zero(2)});
    if (quadratic && block > 0) program.blocks.back().quadratic = root * root.transpose();
  }
  return program;
}

/// The whole program  min x'Qx/2 + c'x  with  A x <= b.
struct Stacked {
  Matrix quadratic = Matrix::Zero(6, 6);
  Vector cost = Vector(6);
  Matrix rows = Matrix::Zero(9, 6);
  Vector rhs = Vector::Zero(9);

  explicit Stacked(const BlockProgram& program) {
    rhs.head(3) = program.rhs;
    for (Index k = 0; k < 3; ++k) {
      const ProgramBlock& block = program.blocks[k];
      if (block.quadratic.size() > 0) quadratic.block(2 * k, 2 * k, 2, 2) = block.quadratic;
      cost.segment(2 * k, 2) = block.cost;
      rows.block(0, 2 * k, 3, 2) = block.coupling;
      rows.block(3 + 2 * k, 2 * k, 2, 2) = block.rows;
    }
  }
  [[nodiscard]] double objective(const Vector& x) const { return x.dot(cost + quadratic * x / 2); }

  /// Solves the optimality conditions for every choice of active rows.
  [[nodiscard]] double optimum() const {
    double best = kInfinity;
    for (unsigned active = 0; active < 512; ++active) {
      Eigen::MatrixXd system = Eigen::MatrixXd::Identity(15, 15);
      Eigen::VectorXd right = Eigen::VectorXd::Zero(15);
      system.topRows(6) << quadratic, rows.transpose();
      right.head(6) = -cost;
      for (unsigned k = 0; k < 9; ++k) {
        if ((active >> k & 1U) == 0) continue;
        system.row(6 + k) << rows.row(k), Eigen::RowVectorXd::Zero(9);
        right[6 + k] = rhs[k];
      }
      const Vector x = system.partialPivLu().solve(right).head(6);
      if (x.norm() < 1e6 && (rows * x - rhs).maxCoeff() < 1e-9) best = std::min(best, objective(x));
    }
    return best;
  }
};

TEST(LevelMethod, MatchesADirectSolveOfBlockProgramsWithUnboundedSubproblems) {
  Random random(1);
  Index domain_cuts = 0;
  for (int trial = 0; trial < 12; ++trial) {
    SCOPED_TRACE(trial);
    const BlockProgram program = random_program(trial % 2 == 1, random);
    const Oracle oracle = [&, inner = block_program_oracle(program.blocks, program.rhs)](const Query& query) {
      Answer answer = inner(query);
      domain_cuts += answer.outside_domain ? 1 : 0;
      return answer;
    };
    const Minimum found = minimise(oracle, Vector::Zero(3),
                                   {.method = Method::level, .domain = Domain::nonnegative(), .tolerance = 1e-7});
    const Stacked whole(program);
    const double optimum = whole.optimum();
    ASSERT_EQ(name(found.outcome), "optimal");
    EXPECT_NEAR(-found.value, optimum, 1e-6 * (1 - optimum));
    EXPECT_NEAR(whole.objective(found.primal), optimum, 1e-5 * (1 - optimum));
    EXPECT_LE((whole.rows * found.primal - whole.rhs).maxCoeff(), 1e-5);
  }
  EXPECT_GT(domain_cuts, 12);
}

// min -x - y with x free, 0 <= y <= 1, x + y <= 3 and x - y <= 2.5. The dual is finite only where the multipliers add
// up to 1.
TEST(LevelMethod, CopesWithADomainThatHasNoInterior) {
  const std::vector<ProgramBlock> blocks = {{.cost = Vector::Constant(1, -1), .coupling = Matrix::Ones(2, 1)},
                                            {.cost = Vector::Constant(1, -1),
                                             .coupling = Vector{{1.0, -1.0}},
                                             .rows = Vector{{1.0, -1.0}},
                                             .rhs = Vector{{1.0, 0.0}}}};
  const Minimum found = minimise(block_program_oracle(blocks, Vector{{3, 2.5}}), Vector::Zero(2),
                                 {.method = Method::level, .domain = Domain::nonnegative()});
  EXPECT_EQ(name(found.outcome), "optimal");
  EXPECT_NEAR(found.value, 3, 1e-5);
}

TEST(LevelMethod, TellsAnUnboundedProgramFromAnInfeasibleOne) {
  const auto outcome = [](double cost, double coupling, double rhs) {
    const ProgramBlock nonnegative{Vector::Constant(1, cost), Matrix::Constant(1, 1, coupling), -Matrix::Ones(1, 1),
                                   Vector::Zero(1)};
    return name(minimise(block_program_oracle({nonnegative}, Vector::Constant(1, rhs)), Vector::Zero(1),
                         {.method = Method::level, .domain = Domain::nonnegative()})
                    .outcome);
  };
  EXPECT_EQ(outcome(-1, -1, 0), "infeasible");  // The dual is, since x may grow.
  EXPECT_EQ(outcome(1, 1, -1), "unbounded");    // The dual is, since no x >= 0 is at most -1.
}

// min |x|^2 / 2 - 2 x1 - x2 - y with x1 + x2 + y <= 1 and y free of curvature: the multiplier is 1, x = (1, 0) and y =
// 0.
TEST(LevelMethod, BlocksWithoutRowsAreSolvedInSilence) {
  for (const Index size : {2, 40}) {
    Vector cost = -Vector::Ones(size);
    cost[0] = -2;
    const std::vector<ProgramBlock> blocks = {
        {.cost = cost, .coupling = Matrix::Ones(1, size), .quadratic = Matrix::Identity(size, size)},
        {.cost = -Vector::Ones(1), .coupling = Matrix::Ones(1, 1)}};
    testing::internal::CaptureStdout();
    testing::internal::CaptureStderr();
    const Minimum found = minimise(block_program_oracle(blocks, Vector::Ones(1)), Vector::Zero(1),
                                   {.method = Method::level, .domain = Domain::nonnegative()});
    EXPECT_EQ(testing::internal::GetCapturedStdout() + testing::internal::GetCapturedStderr(), "");
    EXPECT_EQ(name(found.outcome), "optimal");
    EXPECT_NEAR(found.value, 1.5, 1e-5);
  }
}

TEST(LevelMethod, ABlockNeedsNoCouplingRows) {
  const Oracle oracle = block_program_oracle(
      {{.cost = Vector::Ones(40), .coupling = Matrix(0, 40), .quadratic = Matrix::Identity(40, 40)}}, {});
  EXPECT_NEAR(oracle({Vector()}).value, 20, 1e-9);
}

// With E x = 0 written as two inequalities, the nearest point to -c is its part at right angles to the rows of E.
TEST(LevelMethod, ABlockMayStateAnEqualityAsTwoRows) {
  Random random(2);
  for (int trial = 0; trial < 100; ++trial) {
    const Matrix equalities = dense::gaussian(3, 6, random);
    const Vector cost = dense::gaussian(6, 1, random);
    Matrix rows(6, 6);
    rows << equalities, -3 * equalities;
    const Oracle oracle = block_program_oracle(
        {{cost, Matrix::Zero(1, 6), rows, Vector::Zero(6), Matrix::Identity(6, 6)}}, Vector::Zero(1));
    const Eigen::MatrixXd gram = equalities * equalities.transpose();
    const Vector nearest = equalities.transpose() * gram.partialPivLu().solve(equalities * cost) - cost;
    EXPECT_LE((oracle({Vector::Zero(1)}).primal - nearest).norm(), 1e-8) << trial;
  }
}

TEST(LevelMethod, ACancelEndsTheBlockOracleWithoutAnExceptionInTheCallersCode) {
  Random random(3);
  const BlockProgram program = random_program(true, random);
  std::atomic<bool> cancel = false;
  bool returned = false;
  const Oracle oracle = [&, inner = block_program_oracle(program.blocks, program.rhs)](const Query& query) {
    cancel = true;
    Answer answer = inner(query);
    returned = true;
    return answer;
  };
  const Minimum found = minimise(oracle, Vector::Constant(3, 100), {.method = Method::level, .cancel = &cancel});
  EXPECT_TRUE(returned);
  EXPECT_EQ(name(found.outcome), "interrupted");
  EXPECT_EQ(found.value, kInfinity);
}

TEST(LevelMethod, BadBlocksAreRefused) {
  const Vector one = Vector::Ones(1);
  EXPECT_THAT(
      [&] {
        block_program_oracle({{one, Matrix::Ones(2, 1)}}, one);
      },
      ThrowsMessage<std::invalid_argument>(HasSubstr("do not fit")));
  EXPECT_THAT([&] { block_program_oracle({{.cost = one, .coupling = one, .quadratic = -one}}, one); },
              ThrowsMessage<std::invalid_argument>(HasSubstr("psd")));
  EXPECT_THAT(
      [&] {
        block_program_oracle({{one, one, Vector{{1.0, -1.0}}, -Vector::Ones(2)}}, one);
      },
      ThrowsMessage<std::invalid_argument>(HasSubstr("no solution")));
}

}  // namespace
}  // namespace specbundle::test
