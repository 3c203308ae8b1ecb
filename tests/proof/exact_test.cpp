// Every public route to a bound or a ray, on numbers chosen to hurt, checked in rational arithmetic.
#include "proof/exact.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "proof/split.hpp"
#include "proof/verify.hpp"
#include "specbundle/conic.hpp"

namespace specbundle::test {
namespace {

std::string random_digits(int count, Random& random) {
  std::string word = std::to_string(pick(1, 9, random));
  while (std::ssize(word) < count) word += std::to_string(pick(0, 9, random));
  return word;
}

/// Draws the decimals of one problem. Most have one size, which may be huge, tiny or subnormal.
class Decimals {
 public:
  explicit Decimals(Random& random)
      : random_(random), exponent_(std::array{0, 0, 0, 0, 110, -170, -305, -322}[pick(0, 7, random)]) {}

  std::string ordinary() {
    return fmt::format("{}{}.{}e{}", pick(0, 3, random_) == 0 ? "-" : "", pick(0, 9, random_),
                       random_digits(pick(0, 1, random_) == 0 ? 1 : 22, random_), exponent_);
  }

  /// Two numbers of 17 digits or more whose sum is below 10.
  std::array<std::string, 2> nearly_opposite() {
    const std::string head = random_digits(pick(16, 19, random_), random_);
    return {fmt::format("{}{}e{}", head, pick(5, 9, random_), exponent_),
            fmt::format("-{}{}e{}", head, pick(0, 5, random_), exponent_)};
  }

  /// The repeats of one value. Where they are exact, it is only their sum that rounds.
  std::vector<std::string> repeats() {
    const auto [plus, minus] =
        pick(0, 1, random_) == 0 ? nearly_opposite() : std::array<std::string, 2>{"1e18", "-1e18"};
    if (pick(0, 3, random_) == 0) return {plus, pick(0, 1, random_) == 0 ? "3" : ordinary(), minus};
    return {ordinary()};
  }

 private:
  Random& random_;
  int exponent_;
};

/// An SDPA file whose blocks have one size, and the problem that it says.
struct Written {
  explicit Written(int size, int blocks = 1) : exact(Index{std::abs(size)} * blocks), sizes(blocks, size) {}

  int add_row(const std::string& rhs) {
    exact.rows.push_back({ExactMatrix(std::ssize(exact.objective.at)), Sense::equal, exact_value(rhs)});
    right_side += rhs + " ";
    return static_cast<int>(exact.rows.size());
  }
  void add(int matrix, int row, int col, const std::string& word) {
    (matrix == 0 ? exact.objective : exact.rows[matrix - 1].matrix).add(row, col, exact_value(word));
    const int order = std::abs(sizes[0]);
    entries += fmt::format("{} {} {} {} {}\n", matrix, row / order + 1, row % order + 1, col % order + 1, word);
  }
  [[nodiscard]] std::string text() const {
    return fmt::format("{}\n{}\n{}\n{}\n{}", exact.rows.size(), sizes.size(), fmt::join(sizes, " "), right_side,
                       entries);
  }
  [[nodiscard]] Problem read() const { return read_sdpa(Scratch().put("p.dat-s", text()), Duplicates::sum).problem; }

  ExactProblem exact;
  std::vector<int> sizes;
  std::string right_side, entries;
};

Written with_fixed_diagonal(Random& random) {
  Decimals decimals(random);
  const int order = pick(2, 4, random);
  Written written(order);
  for (int i = 0; i < order; ++i) {
    const bool plain = pick(0, 2, random) > 0;
    written.add(written.add_row(plain ? "1" : "0." + random_digits(20, random)), i, i, plain ? "1" : "0.3");
    for (int j = i + 1; j < order; ++j) {
      for (const std::string& word : decimals.repeats()) written.add(0, i, j, word);
    }
  }
  if (pick(0, 1, random) == 0) {
    for (int i = 0; const std::string& word : decimals.nearly_opposite()) written.add(0, i, i, word), ++i;
  }
  return written;
}

/// Counts the claims, so that a solver which makes none does not pass.
class ExactArithmetic : public testing::Test {
 protected:
  void check(const ExactProblem& exact, const Result& result) {
    EXPECT_EQ(result.bound == -kInfinity, result.status == Status::primal_infeasible && result.infeasibility_proved);
    if (result.bound_kind != BoundKind::none && result.bound > -kInfinity) {
      ++bounds_;
      EXPECT_TRUE(exact.proves_bound(result.dual, result.bound)) << result.bound;
    }
    if (result.status == Status::primal_infeasible && result.infeasibility_proved) {
      ++rays_;
      EXPECT_TRUE(exact.proves_infeasibility(result.dual));
    }
  }

  void check_verify(const ExactProblem& exact, const Problem& problem, const Vector& dual, Proof method) {
    const proof::Verification found = proof::verify(problem, {dual}, {.proof = method});
    bounds_ += found.bound ? 1 : 0;
    EXPECT_TRUE(!found.bound || exact.proves_bound(dual, found.bound.value()));
  }

  static Options options(int trial) {
    return {.iteration_limit = 12,
            .proof = trial % 5 == 4 ? Proof::lanczos : Proof::automatic,
            .model = trial % 2 == 0 ? BlockModel::interior_point : BlockModel::low_rank};
  }

  Random random_{1};
  int bounds_ = 0;
  int rays_ = 0;
};

TEST_F(ExactArithmetic, ABoundHoldsForAnSdpaFileAsItIsWritten) {
  for (int trial = 0; trial < 300; ++trial) {
    const Written written = with_fixed_diagonal(random_);
    SCOPED_TRACE(written.text());
    check(written.exact, solve(written.read(), options(trial)));
  }
  EXPECT_GT(bounds_, 250);
}

TEST_F(ExactArithmetic, VerifyAcceptsNoMultiplierThatIsFeasibleOnlyForTheRoundedData) {
  for (int trial = 0; trial < 300; ++trial) {
    Decimals decimals(random_);
    Written written(1);
    written.add(written.add_row("0." + random_digits(20, random_)), 0, 0, "1");
    for (const std::string& word : decimals.repeats()) written.add(0, 0, 0, word);
    SCOPED_TRACE(written.text());
    const Problem problem = written.read();
    const double cost = to_dense(problem.objective, 1)(0, 0);
    for (const double margin : {0.0, 2e-16, 1e-15, 1e-14, 1e-12, 1e-3}) {
      for (const Proof method : {Proof::cholesky, Proof::lanczos})
        check_verify(written.exact, problem, Vector::Constant(1, cost + margin * std::abs(cost)), method);
    }
  }
  EXPECT_GT(bounds_, 600);
}

TEST_F(ExactArithmetic, AMatrixThatHasRankOneOnlyAfterRoundingIsNotTakenForOne) {
  for (int trial = 0; trial < 40; ++trial) {
    const int order = pick(8, 10, random_);
    const double weight = std::ldexp(1, 2 * pick(150, 240, random_));
    const int exponent = std::array{-537, -536, -535, -150}[trial % 4];
    Vector vector = Vector::Constant(order, std::ldexp(pick(12, 23, random_) / 16.0, exponent));
    vector[0] = 1;
    Problem problem{{order}};
    for (int i = 0; i < order; ++i) {
      for (int j = i; j < order; ++j) problem.objective.entries.push_back({i, j, vector[i] * vector[j] * weight});
      problem.rows.push_back({{{{i, i, vector[i] * vector[i] * weight}}}, Sense::equal, 1});
    }
    for (int eighths = 32; eighths < 128; eighths += 3)
      check_verify(ExactProblem(problem), problem, Vector::Constant(order, eighths / 8.0), Proof::automatic);
  }
  EXPECT_GT(bounds_, 200);
}

TEST_F(ExactArithmetic, ABoundHoldsAfterMergesThatCancelInARankOneTerm) {
  for (int trial = 0; trial < 150; ++trial) {
    Problem problem = maxcut_problem(random_graph(5, 0.5, -2, 2, random_));
    Vector vector = dense::gaussian(5, 1, random_);
    const int sign = 2 * pick(0, 1, random_) - 1;
    vector[0] = std::ldexp(vector[0], pick(30, 60, random_));
    vector[2] = -sign * vector[0];
    problem.objective.rank_ones.push_back({std::ldexp(1, std::array{0, 0, 200, -1000}[trial % 4]), vector});
    ExactMatrix objective(problem.objective, 5);
    Solver solver(problem);
    for (int merges = 0; merges < 3; ++merges) {
      solver.merge(0, 1, sign);
      objective.merge(0, 1, sign);
      ExactProblem exact(solver.problem());
      exact.objective = objective;
      check(exact, solver.solve(options(trial)));
    }
  }
  EXPECT_GT(bounds_, 350);
}

TEST_F(ExactArithmetic, AnInfeasibilityIsProvedOnlyIfItHoldsForTheFile) {
  for (int trial = 0; trial < 200; ++trial) {
    // With a unit diagonal, X(1,2) can be anything up to 1.
    Written written(2);
    for (int i = 0; i < 2; ++i) written.add(written.add_row("1"), i, i, "1");
    const std::string digits(std::size_t{1} << pick(0, 4, random_), trial % 2 == 0 ? '0' : '9');
    const int row = written.add_row((trial % 2 == 0 ? "1." : "0.") + digits + "7");
    const auto [plus, minus] = Decimals(random_).nearly_opposite();
    written.add(row, 0, 1, "0.5");
    for (const std::string& word : {plus, minus}) {
      if (trial % 3 == 0) written.add(row, 0, 1, word);
    }
    written.add(0, 0, 1, "1");
    SCOPED_TRACE(written.text());
    check(written.exact, solve(written.read(), options(trial / 2)));
  }
  EXPECT_GT(rays_, 10);
}

TEST_F(ExactArithmetic, UnboundednessIsProvedOnlyIfNoMultiplierIsFeasible) {
  for (int trial = 0; trial < 100; ++trial) {
    // max X(2,2) with X(1,1) + c X(2,2) = 1 is unbounded unless c > 0. Then y = 1 / c is feasible.
    Written written(2);
    const int row = written.add_row("1");
    written.add(0, 1, 1, "1");
    written.add(row, 0, 0, "1");
    const std::string small = fmt::format("{}1e-{}", trial % 2 == 0 ? "-" : "", pick(0, 30, random_));
    for (const std::string& word : trial % 4 < 2 ? std::vector{small} : std::vector<std::string>{"0.1", small, "-0.1"})
      written.add(row, 1, 1, word);
    const Result result = solve(written.read(), options(trial / 4));
    SCOPED_TRACE(written.text());
    check(written.exact, result);
    if (result.status != Status::dual_infeasible) continue;
    rays_ += result.infeasibility_proved ? 1 : 0;
    if (exact_value(small) > 0) {
      ASSERT_FALSE(result.infeasibility_proved);
      EXPECT_LE(result.least_solution_size * exact_value(small), 1);
    }
  }
  EXPECT_GT(rays_, 10);
}

TEST_F(ExactArithmetic, ScalarsAreTakenForAFreeVariableOnlyIfTheFileMakesThemOpposite) {
  const std::vector<std::vector<std::string>> ones = {{"1"},
                                                      {"0.25", "0.75"},
                                                      {"0.3", "0.7"},
                                                      {"1", "5.5511151231257827021181583404541015625e-17"},
                                                      {"1.00000000000000000001"},
                                                      {"1.000000000000001"},
                                                      {"1e17", "1", "-1e17"}};
  const std::vector<std::vector<std::string>> tenths = {
      {"0.1"},
      {"0.10"},
      {"0.0625", "0.0375000000000000055511151231257827021181583404541015625"},
      {"0.1000000000000000055511151231257827021181583404541015625"}};
  for (const auto* spellings : {&ones, &tenths}) {
    for (const auto& plus : *spellings) {
      for (const auto& minus : *spellings) {
        // max s with s = a u - b w, u = w and s + t = 5. The optimum is 5 if a > b, and otherwise 0.
        Written written(-4);
        for (const char* rhs : {"0", "0", "5"}) written.add_row(rhs);
        for (const std::string& word : plus) written.add(1, 0, 0, word);
        for (const std::string& word : minus) written.add(1, 1, 1, word[0] == '-' ? word.substr(1) : "-" + word);
        for (const auto& [matrix, index] : {std::pair(0, 2), {2, 0}, {3, 2}, {3, 3}})
          written.add(matrix, index, index, "1");
        for (const auto& [matrix, index] : {std::pair(1, 2), {2, 1}}) written.add(matrix, index, index, "-1");
        SCOPED_TRACE(written.text());
        const auto& first = written.exact.rows[0].matrix.at;
        const Result result = solve(written.read(), {.iteration_limit = 30});
        bounds_ += result.bound_kind != BoundKind::none ? 1 : 0;
        EXPECT_GE(result.bound, first[0][0] + first[1][1] > 0 ? 5 : 0);
      }
    }
  }
  EXPECT_GE(bounds_, 8);
}

TEST_F(ExactArithmetic, TheBoundsOfIndependentPartsAddUpToOneForTheWhole) {
  constexpr int kOrder = 100;
  for (int trial = 0; trial < 8; ++trial) {
    Decimals decimals(random_);
    Written written(kOrder, 2);
    const auto shifts = decimals.nearly_opposite();
    for (int part = 0; part < 2; ++part) {
      const int row = written.add_row("1");
      for (int i = part * kOrder; i < (part + 1) * kOrder; ++i) {
        written.add(row, i, i, "1");
        if (trial % 2 == 0) written.add(0, i, i, shifts.at(part));
        if (i % 4 == 0) continue;
        for (const std::string& word : decimals.repeats()) written.add(0, i - 1, i, word);
      }
    }
    const Problem problem = written.read();
    ASSERT_EQ(proof::independent_parts(problem, kOrder).size(), 2);
    check(written.exact, solve(problem, {.iteration_limit = trial < 2 ? 0 : 12}));
  }
  EXPECT_GE(bounds_, 6);
}

TEST_F(ExactArithmetic, AThetaThatStopsEarlyHasTheMultipliersOfItsBound) {
  for (int trial = 0; trial < 20; ++trial) {
    const Graph graph = random_graph(pick(5, 14, random_), 0.3, 1, 1, random_);
    const Result result = theta(graph, {.time_limit = 0});
    EXPECT_LE(result.bound, graph.vertices);
    check(ExactProblem(theta_problem(graph)), result);
  }
  EXPECT_EQ(bounds_, 20);
}

TEST_F(ExactArithmetic, TheBoundOfAConicProgramAllowsForEliminationAndTheConstant) {
  for (int trial = 0; trial < 200; ++trial) {
    // min c x + constant with a x >= b, where a is given in parts that cancel.
    const auto number = [&] { return std::ldexp(uniform(1, 2, random_), pick(-20, 40, random_)); };
    const double huge = trial % 2 == 0 ? 0 : 1e3 * number();
    ConicProgram program{Vector::Constant(1, number()),  0, {{0, 0, huge}, {0, 0, -number()}, {0, 0, -huge}},
                         Vector::Constant(1, -number()), 0, 1};
    const mpq_class value = mpq_class(program.cost[0]) * program.rhs[0] / program.matrix[1].value;
    program.constant = trial % 3 == 0 ? -value.get_d() : -number();
    const ConicResult result = solve_conic(program, {}, trial % 4 < 2 ? ConicForm::primal : ConicForm::dual);
    bounds_ += std::isfinite(result.bound) || std::isfinite(result.attained) ? 1 : 0;
    EXPECT_TRUE(std::isinf(result.bound) || result.bound <= value + program.constant);
    EXPECT_TRUE(std::isinf(result.attained) || result.attained >= value + program.constant);
  }
  EXPECT_GT(bounds_, 120);
}

TEST_F(ExactArithmetic, ABoundHoldsForAQuboFileWithItsOffset) {
  for (int trial = 0; trial < 200; ++trial) {
    Decimals decimals(random_);
    const bool spins = trial % 2 == 0;
    const std::string offset = decimals.nearly_opposite()[1];
    std::string text = fmt::format("# vartype={}\n# offset {}\n", spins ? "SPIN" : "BINARY", offset);
    std::vector<mpq_class> energies(8, exact_value(offset));
    for (const auto& [i, j] : {std::pair(0, 0), {0, 1}, {1, 1}, {1, 2}, {2, 2}}) {
      for (const std::string& word : decimals.repeats()) {
        text += fmt::format("{} {} {}\n", i, j, word);
        const auto x = [&](int bits, int k) { return (bits >> k & 1) == 1 ? 1 : spins ? -1 : 0; };
        for (int bits = 0; bits < 8; ++bits)
          energies[bits] += exact_value(word) * x(bits, i) * (i == j ? 1 : x(bits, j));
      }
    }
    SCOPED_TRACE(text);
    const Qubo problem = read_qubo(Scratch().put("q.coo", text)).problem;
    const SearchResult result = qubo(problem, options(trial), {.exact = trial % 4 < 2});
    bounds_ += std::isfinite(result.bound) ? 1 : 0;
    EXPECT_TRUE(std::isinf(result.bound) || result.bound <= *std::min_element(energies.begin(), energies.end()));
  }
  EXPECT_GT(bounds_, 150);
}

/// The best cut of a graph with these weights: the heaviest, or the lightest into `parts` equal parts.
mpq_class best_cut(const ExactMatrix& weights, bool balanced, int parts = 2) {
  const auto order = static_cast<int>(weights.at.size());
  std::optional<mpq_class> best;
  std::vector<int> part(order);
  for (int code = 0; code < std::pow(parts, order); ++code) {
    std::vector<int> sizes(parts);
    for (int i = 0, rest = code; i < order; ++i, rest /= parts) ++sizes[part[i] = rest % parts];
    if (balanced && std::ranges::max(sizes) > (order + parts - 1) / parts) continue;
    mpq_class weight;
    for (int i = 0; i < order; ++i) {
      for (int j = 0; j < i; ++j) weight += part[i] != part[j] ? weights.at[i][j] : 0;
    }
    if (!best || (balanced ? weight < *best : weight > *best)) best = weight;
  }
  return *best;
}

int check_cut_bound(const CutResult& result, const ExactMatrix& weights, bool balanced, int parts = 2) {
  if (result.relaxation.bound_kind == BoundKind::none) return 0;
  const int sign = balanced ? -1 : 1;
  const mpq_class best = best_cut(weights, balanced, parts);
  EXPECT_GE(sign * result.bound, sign * best);
  EXPECT_GE(sign * result.integer_bound.value_or(result.bound), sign * best);
  EXPECT_TRUE(!result.cut_is_optimal || best == result.cut.weight);
  return 1;
}

TEST_F(ExactArithmetic, ABoundHoldsForAGraphFileAsItIsWritten) {
  for (int trial = 0; trial < 300; ++trial) {
    Decimals decimals(random_);
    const int order = pick(2, 5, random_);
    ExactMatrix weights(order);
    std::string lines;
    for (int i = 1; i < order; ++i) {  // On a tree the relaxation leaves no gap in which an error could hide.
      const int parent = pick(0, i - 1, random_);
      for (const std::string& word : decimals.repeats()) {
        weights.add(i, parent, exact_value(word));
        lines += fmt::format("{} {} {}\n", parent + 1, i + 1, word);
      }
    }
    SCOPED_TRACE(lines);
    const std::string text = fmt::format("{} {}\n{}", order, std::ranges::count(lines, '\n'), lines);
    const Graph graph = read_graph(Scratch().put("g", text), GraphFormat::rudy).graph;
    bounds_ += check_cut_bound(maxcut(graph, options(trial), {.triangles = trial % 3 == 0}), weights, false);
    bounds_ += check_cut_bound(bisect(graph, options(trial)), weights, true);
  }
  EXPECT_GT(bounds_, 450);
}

TEST_F(ExactArithmetic, ABoundHoldsWhateverCutsItsWarmStartBrings) {
  for (int trial = 0; trial < 30; ++trial) {
    Graph graph = random_graph(6, 0.4, 0, 1, random_);
    for (int i = 0; i < 6; ++i) graph.edges.push_back({i, i / 3 * 3 + (i + 1) % 3, 5});  // two heavy triangles
    ExactMatrix weights(6);
    for (const Edge& edge : graph.edges) weights.add(edge.u, edge.v, edge.weight);
    Point start;
    for (const int parts : {3, 2, 3}) {
      const CutResult result = bisect(graph, options(trial), {.triangles = true, .parts = parts, .start = start});
      bounds_ += check_cut_bound(result, weights, true, parts);
      start = result.relaxation;
    }

    Solver solver(maxcut_problem(cycle(2 * pick(2, 4, random_) + 1)));
    solver.solve({.iteration_limit = 12, .separator = triangle_separator(cycle(3))});
    if (trial % 2 == 0) solver.merge(0, 2, 1);
    check(ExactProblem(solver.problem()), solver.solve(options(trial)));
  }
  EXPECT_GT(bounds_, 100);
}

}  // namespace
}  // namespace specbundle::test
