#include "graph/exact/enumeration.hpp"
#include "specbundle/exact.hpp"

namespace specbundle::test {
namespace {

enum class Weights { unit, signed_whole, decimal, real, huge, widely_spread, some_forbidding };
constexpr int kKindsOfWeights = 7;

Graph weighted_graph(int vertices, Weights kind, Random& random) {
  Graph graph = random_graph(vertices, uniform(0.15, 1, random), 1, 1, random);
  for (Edge& edge : graph.edges) {
    const double whole = pick(-30, 50, random);
    const std::array<double, kKindsOfWeights> weights = {1,
                                                         whole,
                                                         whole / 10,
                                                         whole + uniform(0.1, 0.9, random),
                                                         whole * 1e14 + pick(0, 9, random),
                                                         std::ldexp(std::abs(whole) + 0.3, pick(0, 45, random)),
                                                         pick(0, 30, random) == 0 ? -1e16 : whole};
    edge.weight = weights.at(static_cast<int>(kind));
  }
  return graph;
}

void expect_proves(const Graph& graph, bool balanced, Weights kind, const SearchResult& result) {
  const bool is_whole = kind <= Weights::signed_whole || kind == Weights::some_forbidding;
  const Wide optimum = enumerated_optimum(graph, balanced);
  const int sign = balanced ? -1 : 1;
  // Beside huge weights, rounding can hide the small ones that decide between cuts.
  if (result.status != Status::optimal && (kind == Weights::huge || kind == Weights::widely_spread)) {
    EXPECT_THAT(result.remark, HasSubstr("rounding"));
  } else {
    EXPECT_EQ(name(result.status), "optimal");
  }
  EXPECT_EQ(result.bound_kind, BoundKind::certified);
  EXPECT_TRUE(fixed_point(sign * result.bound) >= optimum);
  const Wide found = sign * fixed_cut_weight(graph, result.solution);
  EXPECT_DOUBLE_EQ(result.value, sign * std::ldexp(static_cast<double>(found), -60));
  EXPECT_LE(std::abs(result.bound - result.value), is_whole ? 0 : 1e-6 * (1 + std::abs(result.value)));
  EXPECT_TRUE(!balanced || std::abs(2 * std::ranges::count(result.solution, 1) - graph.vertices) <= 1);
}

TEST(ExactSearch, FindsAndProvesTheLargestCutThatEnumerationFinds) {
  Random random(1);
  for (int trial = 0; trial < 140; ++trial) {
    SCOPED_TRACE(trial);
    const auto kind = Weights{trial % kKindsOfWeights};
    const Graph graph = weighted_graph(1 + trial % 20, kind, random);
    expect_proves(graph, false, kind, exact_maxcut(graph, {.threads = 1 + trial % 3}));
  }
}

TEST(ExactSearch, FindsAndProvesTheSmallestBisectionThatEnumerationFinds) {
  Random random(2);
  for (int trial = 0; trial < 76; ++trial) {
    SCOPED_TRACE(trial);
    const auto kind = Weights{trial % (kKindsOfWeights - 1)};
    const Graph graph = weighted_graph(2 + trial % 19, kind, random);
    expect_proves(graph, true, kind, exact_bisect(graph));
  }
}

TEST(ExactSearch, AGapThatRoundingLeavesOpenIsNotCalledOptimal) {
  const Graph graph{3, {{0, 1, 1e30}, {1, 2, -1e30}, {0, 2, -1e30}, {0, 1, 1}}};
  const SearchResult result = exact_maxcut(graph);
  EXPECT_EQ(result.status, Status::stalled);
  EXPECT_GE(result.bound, 1);
  EXPECT_THAT(result.remark, HasSubstr("rounding"));
}

TEST(ExactSearch, BlocksAndSparseVerticesReduceALongChainToSmallPieces) {
  constexpr int kCliques = 500;
  Graph chain{6 * kCliques + 1};
  for (int first = 0; first < 6 * kCliques; first += 6) {
    for (int u = first; u <= first + 6; ++u) {
      for (int v = first; v < u; ++v) chain.edges.push_back({u, v});
    }
  }
  const SearchResult result = exact_maxcut(chain);
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(cut_weight(chain, result.solution), 3 * 4 * kCliques);
  const SearchResult ring = exact_maxcut(cycle(20001));
  EXPECT_EQ(ring.bound, 20000);
  EXPECT_EQ(ring.value, 20000);
  EXPECT_EQ(ring.nodes, 0);
}

TEST(ExactSearch, ATorusHasTheKnownLargestCutAndSmallestBisection) {
  EXPECT_EQ(exact_maxcut(torus(7)).bound, 2 * 7 * 6);
  EXPECT_EQ(exact_bisect(torus(6)).bound, 2 * 6);
}

TEST(ExactSearch, AnOddTorusOfOverAThousandVerticesLosesAnEdgeOfEachRowAndColumn) {
  const SearchResult result = exact_maxcut(torus(33));
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.bound, 2 * 33 * 32);
  EXPECT_EQ(cut_weight(torus(33), result.solution), 2 * 33 * 32);
}

TEST(ExactSearch, AnOddNumberOfCliquesHasOneOfThemHalved) {
  Graph cliques{7 * 4};
  for (int u = 0; u < cliques.vertices; ++u) {
    for (int v = u - u % 4; v < u; ++v) cliques.edges.push_back({u, v});
  }
  const SearchResult result = exact_bisect(cliques);
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.bound, 2 * 2);
}

TEST(ExactSearch, FindsAndProvesTheCutsIntoMorePartsThatEnumerationFinds) {
  Random random(5);
  for (int trial = 0; trial < 48; ++trial) {
    SCOPED_TRACE(trial);
    const int parts = pick(3, 4, random);
    const bool balanced = trial % 2 == 0;
    const Graph graph = random_graph(4 + trial % 9, uniform(0.2, 1, random), trial % 3 == 0 ? -4 : 1, 9, random);
    const double sign = balanced ? -1 : 1, optimum = sign * enumerated_partition(graph, parts, balanced);
    for (const bool exact : {false, true}) {
      const SearchResult result =
          (balanced ? equipartition : max_k_cut)(graph, parts, {.threads = 1 + trial % 2}, {exact});
      EXPECT_EQ(result.value, cut_weight(graph, result.solution));
      EXPECT_GE(sign * result.bound, sign * optimum);
      EXPECT_EQ(result.status, exact || result.bound == result.value ? Status::optimal : Status::bounded);
      EXPECT_TRUE(!exact || (result.value == optimum && result.bound == optimum));
      for (const int part : result.solution) {
        EXPECT_LT(part, parts);
        EXPECT_TRUE(!balanced || (std::ranges::count(result.solution, part) - 1) * parts < graph.vertices);
      }
    }
  }
}

TEST(ExactSearch, AStartIsKeptEvenWithoutTimeAndABadOneIsRefused) {
  const Graph graph = torus(6);
  for (const int parts : {2, 3}) {
    const SearchResult best = equipartition(graph, parts, {}, {true});
    EXPECT_EQ(equipartition(graph, parts, {.time_limit = 0}, {true, {.start = best.solution}}).value, best.value);
    EXPECT_THAT(
        [&] {
          equipartition(graph, parts, {}, {true, {.start = std::vector<int>(36)}});
        },
        ThrowsMessage<std::invalid_argument>(HasSubstr("too large")));
  }
}

class DeepSearch : public testing::Test {
 protected:
  static Graph make_graph() {
    Random random(3);
    return random_graph(72, 0.5, 1, 1, random);
  }

  /// Ends before the tree does, and keeps the checkpoint.
  SearchResult start(Options options) {
    options.iteration_limit = 1;
    return exact_maxcut(graph_, options, {.on_checkpoint = [&](const std::string& bytes) { saved_ = bytes; }});
  }

  Graph graph_ = make_graph();
  std::string saved_;
};

TEST_F(DeepSearch, ResumesOnAnyNumberOfThreadsAndTheTwoSidesOnlyCloseIn) {
  const SearchResult stopped = start({});
  ASSERT_EQ(stopped.status, Status::iteration_limit);
  EXPECT_EQ(stopped.open_nodes, 2);
  const double optimum = exact_maxcut(graph_, {.seed = 7}).value;
  for (const int threads : {1, 4}) {
    SearchProgress last{.value = stopped.value, .bound = stopped.bound};
    const auto observe = [&](const SearchProgress& now) {
      EXPECT_TRUE(last.value <= now.value && now.value <= optimum && optimum <= now.bound && now.bound <= last.bound);
      last = now;
    };
    const SearchResult result = exact_maxcut(graph_, {.threads = threads}, {.on_progress = observe, .resume = saved_});
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_EQ(last.bound, optimum);
    EXPECT_EQ(last.nodes, result.nodes);
    EXPECT_EQ(cut_weight(graph_, result.solution), optimum);
  }
}

TEST_F(DeepSearch, RefusesACheckpointThatIsDamagedOrOfAnotherGraph) {
  start({});
  const auto refusal = [](const char* text) { return ThrowsMessage<std::invalid_argument>(HasSubstr(text)); };
  for (std::size_t place = 30; place < saved_.size(); place += saved_.size() / 7) {
    std::string damaged = saved_;
    damaged[place] ^= 1;
    EXPECT_THAT([&] { exact_maxcut(graph_, {}, {.resume = damaged}); }, refusal("damaged"));
    EXPECT_THAT([&] { exact_maxcut(graph_, {}, {.resume = saved_.substr(0, place)}); }, refusal("damaged"));
  }
  EXPECT_THAT([&] { exact_bisect(graph_, {}, {.resume = saved_}); }, refusal("another problem"));
  graph_.edges[0].weight = 2;
  EXPECT_THAT([&] { exact_maxcut(graph_, {}, {.resume = saved_}); }, refusal("another problem"));
}

TEST_F(DeepSearch, EveryKindOfStopGivesACutAndABound) {
  const double optimum = exact_maxcut(graph_).value;
  const std::atomic<bool> cancel = true;
  for (const auto& [options, status] : {std::pair(Options{.time_limit = 0}, Status::time_limit),
                                        std::pair(Options{.cutoff = optimum + 30}, Status::cutoff),
                                        std::pair(Options{.cancel = &cancel}, Status::interrupted)}) {
    const SearchResult result = exact_maxcut(graph_, options);
    EXPECT_EQ(result.status, status);
    EXPECT_GE(result.bound, optimum);
    EXPECT_EQ(result.value, cut_weight(graph_, result.solution));
  }
}

TEST_F(DeepSearch, AnExceptionFromACallbackPassesThroughWhileThreadsWork) {
  const auto fail = [](const SearchProgress& progress) {
    if (progress.nodes >= 2) throw std::domain_error("enough");
  };
  EXPECT_THROW(exact_maxcut(graph_, {.threads = 3}, {.on_progress = fail}), std::domain_error);
}

double qubo_value(const Qubo& problem, const std::function<int(int)>& x) {
  double total = 0;
  for (const auto& [row, col, value] : problem.terms) total += value * x(row) * x(col);
  return total;
}

TEST(Qubo, BothSensesEncloseTheOptimumByEnumerationAndAnExactSearchReachesIt) {
  Random random(4);
  for (int trial = 0; trial < 28; ++trial) {
    SCOPED_TRACE(trial);
    Qubo problem{1 + trial / 2};
    const int last = problem.variables - 1;
    for (int k = 0; k < 6 * last; ++k)
      problem.terms.push_back({pick(0, last, random), pick(0, last, random), pick(-20, 20, random) / 4.0});
    const bool maximise = trial % 2 == 0;
    const double sign = maximise ? 1 : -1;
    double optimum = 0;
    for (int bits = 0; bits < 2 << last; ++bits)
      optimum = std::max(optimum, sign * qubo_value(problem, [=](int k) { return bits >> k & 1; }));
    for (const bool exact : {false, true}) {
      const SearchResult result = qubo(problem, {}, {maximise, exact});
      EXPECT_EQ(result.value, qubo_value(problem, [&](int k) { return result.solution.at(k); }));
      EXPECT_GE(sign * result.bound, optimum);
      EXPECT_TRUE(!exact || (result.status == Status::optimal && result.bound == result.value));
    }
  }
}

TEST(Qubo, RefusesTermsOutsideTheProblemAndValuesThatAreNotFinite) {
  EXPECT_THROW(qubo({2, {{0, 2, 1}}}), std::invalid_argument);
  EXPECT_THROW(qubo({2, {{0, 1, std::nan("")}}}), std::invalid_argument);
  EXPECT_THROW(qubo({0}), std::invalid_argument);
}

}  // namespace
}  // namespace specbundle::test
