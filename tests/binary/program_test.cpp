#include "binary/components.hpp"
#include "binary/programs.hpp"
#include "search/whole_tree.hpp"

namespace specbundle::test {
namespace {

TEST(BinaryPrograms, AgreeWithEnumerationOnEveryKindOfRowAndProveInfeasibility) {
  Random random(1);
  int infeasible = 0;
  for (int trial = 0; trial < 162; ++trial) {
    SCOPED_TRACE(trial);
    const bool may_break = trial % 5 < 2;
    const BinaryProgram program = random_program(1 + trial / kKindsOfRows, RowKind{trial % kKindsOfRows},
                                                 pick(1, may_break ? 8 : 4, random), may_break, random);
    const double sign = program.maximise ? 1 : -1, optimum = sign * enumerated_maximum(program);
    infeasible += std::isinf(optimum) ? 1 : 0;
    for (const bool exact : {false, true}) {
      const SearchResult result = bqp(program, {.threads = 1 + trial % 2}, {exact});
      EXPECT_GE(sign * result.bound, sign * optimum);
      EXPECT_EQ(result.bound_kind, BoundKind::certified);
      if (!result.solution.empty()) {
        EXPECT_TRUE(meets_rows(program, result.solution));
        EXPECT_EQ(result.value, sum_at(program.objective.terms, result.solution));
      }
      if (!exact && result.status == Status::bounded) continue;
      EXPECT_EQ(result.status, std::isinf(optimum) ? Status::primal_infeasible : Status::optimal);
      EXPECT_TRUE(result.value == optimum && result.bound == optimum);
    }
  }
  EXPECT_GT(infeasible, 15);
}

TEST(BinaryPrograms, NoBoundOrTieCutsOffTheBestSolution) {
  Random random(2);
  for (int trial = 0; trial < 10 * kKindsOfRows; ++trial) {
    SCOPED_TRACE(trial);
    BinaryProgram program = random_program(16, RowKind{trial % kKindsOfRows}, pick(1, 3, random), false, random);
    program.maximise = true;
    binary::Rows rows;
    for (const BinaryRow& row : program.rows) rows.push_back(binary::WholeRow::of(row, 16));
    std::vector<binary::Term> objective = binary::terms_of(binary::term_graph(program.objective, 1));
    binary::contract(objective, {17, {}});
    EXPECT_TRUE(tree_reaches(binary::BinaryPiece(17, objective, rows), enumerated_maximum(program), trial));
  }
}

TEST(BinaryPrograms, RowsHoldInExactDecimals) {
  const auto most_ones = [](const BinaryRow& row) {
    return bqp({{2, {{0, 0, 1}, {1, 1, 1}}}, {row}, true}, {}, {true}).value;
  };
  EXPECT_EQ(most_ones({{{0, 0, 0.1}, {1, 1, 0.2}}, -kInfinity, 0.3}), 2);
  EXPECT_EQ(most_ones({{{0, 0, 1e20}, {1, 1, 1}}, -kInfinity, 1e20}), 1);
  EXPECT_EQ(most_ones({{{0, 0, 1}, {1, 1, 1e-12}}, 1, 1}), 1);
  EXPECT_EQ(most_ones({{{0, 0, 2}, {1, 1, 2}}, 1, 1}), -kInfinity);
  EXPECT_THAT(
      [&] {
        most_ones({{{0, 0, 1e30}, {1, 1, 1e-30}}, 0, 1});
      },
      ThrowsMessage<std::invalid_argument>(HasSubstr("row 0")));
  EXPECT_THROW(most_ones({{{0, 2, 1}}, 0, 1}), std::invalid_argument);
}

TEST(BinaryPrograms, AHugePenaltyGivesTheOptimumOfItsRowInFewNodes) {
  Random random(3);
  for (const RowKind kind : {RowKind::cardinality, RowKind::equality}) {
    BinaryProgram program = random_program(40, kind, 1, false, random);
    program.maximise = false;
    const BinaryRow& row = program.rows[0];
    constexpr double kPenalty = 1e6;
    Qubo disguised = program.objective;
    disguised.constant = kPenalty * row.upper * row.upper;
    for (const Entry& one : row.terms) {
      disguised.terms.push_back({one.row, one.row, -2 * kPenalty * row.upper * one.value});
      for (const Entry& other : row.terms)
        disguised.terms.push_back({one.row, other.row, kPenalty * one.value * other.value});
    }
    const SearchResult result = qubo(disguised, {.iteration_limit = 100}, {.exact = true});
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_EQ(result.bound, bqp(program, {}, {true}).value);
    EXPECT_TRUE(meets_rows(program, result.solution));
    EXPECT_LE(qubo(disguised, {.iteration_limit = 0}, {.exact = true}).bound, result.value);
  }
}

/// Its root does not close.
class Knapsacks : public testing::Test {
 protected:
  Knapsacks() {
    Random random(4);
    for (int i = 0; i < kItems; ++i) {
      for (int j = 0; j <= i; ++j) program_.objective.terms.push_back({i, j, 1.0 * pick(0, 50, random)});
      for (BinaryRow& row : program_.rows) row.terms.push_back({i, i, 1.0 * pick(1, 50, random)});
    }
    best_ = bqp(program_, {}, {true});
  }

  static constexpr int kItems = 26;
  BinaryProgram program_{{kItems}, std::vector<BinaryRow>(3, {.upper = 300}), true};
  SearchResult best_;
};

TEST_F(Knapsacks, ResumeFromACheckpointOnOtherThreads) {
  std::string saved;
  const SearchResult stopped = bqp(program_, {.iteration_limit = 1},
                                   {true, {.on_checkpoint = [&](const std::string& bytes) { saved = bytes; }}});
  ASSERT_EQ(stopped.status, Status::iteration_limit);
  EXPECT_EQ(bqp(program_, {.threads = 3}, {true, {.resume = saved}}).bound, best_.value);
  program_.rows[0].upper = 301;
  EXPECT_THAT(
      [&] {
        bqp(program_, {}, {true, {.resume = saved}});
      },
      ThrowsMessage<std::invalid_argument>(HasSubstr("another problem")));
}

TEST_F(Knapsacks, KeepAStartAndRefuseOneThatBreaksARow) {
  EXPECT_EQ(bqp(program_, {.time_limit = 0}, {true, {.start = best_.solution}}).value, best_.value);
  EXPECT_THAT(
      [&] {
        bqp(program_, {}, {true, {.start = std::vector<int>(kItems, 1)}});
      },
      ThrowsMessage<std::invalid_argument>(HasSubstr("breaks row 0")));
}

TEST_F(Knapsacks, TakeTheCallersCutsHeuristicAndBranchingRule) {
  // Not a valid cut, so that its effect shows: it says that no solution comes within a tenth of the best.
  const Guidance capped{.cuts = [&](const NodeView&) {
    return std::vector{BinaryRow{program_.objective.terms, -kInfinity, 0.9 * best_.value}};
  }};
  EXPECT_GT(best_.nodes, 1);
  EXPECT_EQ(bqp(program_, {.threads = 1}, {true}, capped).nodes, 1);
  int branchings = 0, guesses = 0;
  const Guidance guidance{
      .heuristic = [&](const NodeView&) { return ++guesses % 2 == 0 ? best_.solution : std::vector<int>(kItems, 1); },
      .branch = [&](const NodeView& node) -> std::optional<BinaryBranch> {
        ++branchings;
        for (int k = 1; k < kItems; ++k) {
          if (!node.is_fixed(k) && std::abs(node.product(k, k) - 0.5) < 0.4) return BinaryBranch{k, k - 1};
        }
        return {};
      }};
  const SearchResult guided = bqp(program_, {.threads = 1}, {true}, guidance);
  EXPECT_EQ(guided.bound, best_.value);
  EXPECT_TRUE(meets_rows(program_, guided.solution));
  EXPECT_EQ(guided.nodes, 2 * branchings + 1);
  EXPECT_GT(guesses, 1);
}

TEST(GraphPrograms, StableSetsCliquesAndClustersAreThoseOfEnumeration) {
  Random random(5);
  for (int trial = 0; trial < 48; ++trial) {
    SCOPED_TRACE(trial);
    const int order = 1 + trial / 3, size = pick(0, order, random);
    const Graph graph = random_graph(order, uniform(0.1, 0.9, random), -3, 9, random);
    VertexWeights weights;
    BinaryProgram sets{{order}, {{.upper = 0}}, true}, cliques = sets,
                                                       clusters{{order}, {{{}, 1.0 * size, 1.0 * size}}, true};
    for (int v = 0; v < order; ++v) {
      if (trial % 2 == 0) weights.values.push_back(pick(-1, 9, random));
      sets.objective.terms.push_back({v, v, trial % 2 == 0 ? weights.values.back() : 1});
      clusters.rows[0].terms.push_back({v, v, 1});
      for (int u = 0; u < v; ++u) cliques.rows[0].terms.push_back({u, v, 1});
    }
    cliques.objective = sets.objective;
    for (const auto& [u, v, weight] : graph.edges) {
      sets.rows[0].terms.push_back({u, v, 1});
      cliques.rows[0].terms.push_back({u, v, -1});
      clusters.objective.terms.push_back({u, v, weight});
    }
    for (const auto& [program, result] : {std::pair(sets, stable_set(graph, {}, {true}, weights)),
                                          std::pair(cliques, clique(graph, {}, {true}, weights)),
                                          std::pair(clusters, cluster(graph, size, {}, {true}))}) {
      EXPECT_EQ(result.bound, enumerated_maximum(program));
      EXPECT_EQ(sum_at(program.objective.terms, result.solution), result.bound);
      EXPECT_TRUE(meets_rows(program, result.solution));
    }
  }
}

}  // namespace
}  // namespace specbundle::test
