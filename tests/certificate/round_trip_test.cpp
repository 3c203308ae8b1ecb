// Certificates of seeded problems are checked as they are, and after changes that may make them false.
#include <set>

#include "binary/programs.hpp"
#include "certificate/checking.hpp"
#include "specbundle/certificate.hpp"

namespace specbundle::test {
namespace {

struct Certified {
  std::string input, certificate;
  /// Nothing for an infeasible problem.
  std::optional<mpq_class> optimum;
};

/// With one number changed a little or a lot, or without one line, or without all lines up to a leaf.
std::string tampered(std::string text, Random& random) {
  const std::size_t line = text.find('\n', random() % (text.size() - 1)) + 1, kind = random() % 6;
  const std::size_t node = text.rfind("\nnode", line), leaf = text.find("\nleaf", line);
  if (kind == 0 && node != std::string::npos && leaf != std::string::npos) return text.erase(node, leaf + 5 - node);
  if (kind <= 1) return text.erase(line, text.find('\n', line) + 1 - line);
  const std::size_t digit = text.find_first_of("0123456789", random() % text.size());
  if (digit == std::string::npos) return text;
  const std::size_t word = text.find_last_of(" \n", digit) + 1;
  if (kind == 2) return text[word] == '-' ? text.erase(word, 1) : text.insert(word, "-");
  if (kind == 3) return text.replace(word, text.find_first_of(" \n", word) - word, "0");
  text[digit] = static_cast<char>('0' + (text[digit] - '0' + pick(1, 9, random)) % 10);
  return text;
}

/// `other` is a problem of the same shape, often with a better optimum. Returns how many changes were refused.
int expect_no_false_claim(const Certified& own, const Certified& other, int changes, Random& random) {
  const Checked swapped = checked(other.input, own.certificate);
  EXPECT_TRUE(swapped.is_true(other.optimum)) << swapped.text;
  int refused = 0;
  for (int count = 0; count < changes; ++count) {
    const std::string text = tampered(own.certificate, random);
    const Checked result = checked(own.input, text);
    EXPECT_TRUE(result.is_true(own.optimum)) << result.text << own.input << text;
    refused += result.status != 0 ? 1 : 0;
  }
  return refused;
}

/// The optimum is that of a search without a certificate, which takes other steps.
Certified searched(const std::function<void(const std::string&)>& write,
                   const std::function<SearchResult(const DiscreteOptions&)>& search) {
  const Scratch files;
  write(files.path("input"));
  DiscreteOptions how{true};
  const SearchResult plain = search(how);
  SearchCertificate certificate(files.path("proof"), how.search);
  EXPECT_EQ(search(how).value, plain.value);
  certificate.commit();
  Certified result{contents_of(files.path("input")), contents_of(files.path("proof")), {}};
  if (plain.status != Status::primal_infeasible) result.optimum = plain.value;
  const Checked verdict = checked(result.input, result.certificate);
  EXPECT_EQ(verdict.status, 0) << verdict.text;
  EXPECT_EQ(verdict.lower, result.optimum);
  EXPECT_EQ(verdict.upper, result.optimum);
  EXPECT_EQ(verdict.says("infeasible"), !result.optimum);
  return result;
}

Certified searched_graph(const Graph& graph, int kind) {
  const Options options{.threads = 1 + kind % 2};
  return searched([&](const std::string& path) { write_rudy(path, graph); },
                  [&](const DiscreteOptions& how) {
                    if (kind < 4) return (kind < 2 ? max_k_cut : equipartition)(graph, 2 + kind % 2, options, how);
                    if (kind < 6) return (kind == 4 ? stable_set : clique)(graph, options, how, {});
                    return cluster(graph, graph.vertices / 3, options, how);
                  });
}

void collect_words(const std::string& text, std::set<std::string>& words) {
  std::istringstream stream(text);
  for (std::string word; stream >> word;) {
    if (std::isalpha(word[0]) != 0) words.insert(word);
  }
}

TEST(Certificate, OfASearchOnAGraphProvesItsOptimumAndNoChangeProvesAnythingFalse) {
  Random random(1);
  std::set<std::string> words;
  int refused = 0;
  for (int trial = 0; trial < 28; ++trial) {
    SCOPED_TRACE(trial);
    const int kind = trial % 7, vertices = trial < 7 ? pick(3, 9, random) : pick(16, kind == 0 ? 60 : 24, random);
    Graph graph = random_graph(vertices, trial % 2 == 0 ? 0.5 : 4.0 / vertices, trial % 3 == 0 ? -3 : 1, 5, random);
    const Certified own = searched_graph(graph, kind);
    collect_words(own.certificate, words);
    if (kind == 4 || kind == 2 || kind == 3) graph.edges.resize(graph.edges.size() * 3 / 4);
    for (Edge& edge : graph.edges) edge.weight += kind < 2 || kind == 6 ? pick(0, 1, random) : 0;
    refused += expect_no_false_claim(own, searched_graph(graph, kind), 12, random);
  }
  EXPECT_GT(refused, 50);
  EXPECT_THAT(words, testing::IsSupersetOf({"follow", "star", "clique", "diagonal", "cases", "leaf", "solution"}));
}

TEST(Certificate, OfAProgramProvesItsOptimumOrItsInfeasibilityAndNoChangeProvesAnythingFalse) {
  Random random(2);
  std::set<std::string> words;
  int infeasible = 0;
  const auto certified = [](const BinaryProgram& program) {
    Certified result = searched([&](const std::string& path) { write_opb(path, program); },
                                [&](const DiscreteOptions& how) { return bqp(program, {.threads = 1}, how); });
    if (program.objective.variables > 16) return result;
    EXPECT_EQ(result.optimum ? (program.maximise ? 1 : -1) * result.optimum->get_d() : -kInfinity,
              enumerated_maximum(program));
    return result;
  };
  for (int trial = 0; trial < 5 * kKindsOfRows; ++trial) {
    SCOPED_TRACE(trial);
    BinaryProgram program =
        random_program(pick(4, 26, random), RowKind{trial % kKindsOfRows}, pick(1, 7, random), trial % 2 == 0, random);
    const Certified own = certified(program);
    collect_words(own.certificate, words);
    infeasible += own.optimum ? 0 : 1;
    program.rows.erase(program.rows.begin());
    expect_no_false_claim(own, certified(program), 8, random);
  }
  EXPECT_GT(infeasible, 0);
  EXPECT_THAT(words, testing::IsSupersetOf({"probe", "row", "branch", "diagonal", "leaf"}));
}

/// X and Z are diagonal, whole and complementary. So the optimum is b'y. The first row is the trace, and the second is
/// an inequality. All others hold at X and at a positive definite matrix, so both sides have an interior.
std::pair<Problem, int> whole_sdp(int size, int rows, Random& random) {
  Problem problem{{size, -2}};
  const int order = size + 2;
  std::vector<int> x(order);
  for (int i = 0; i < order; ++i) {
    x[i] = i % 2 == 0 ? 2 : 0;
    problem.objective.entries.push_back({i, i, x[i] > 0 ? 0 : -1.0 * pick(1, 5, random)});
  }
  int optimum = 0;
  for (int k = 0; k < rows; ++k) {
    Row row{{}, k == 1 ? Sense::at_most : Sense::equal};
    for (int i = 0; i < order; ++i) {
      if (k == 0) row.matrix.entries.push_back({i, i, 1});
      if (k > 0 && i + k < size) row.matrix.entries.push_back({i, i + k, 1.0 * pick(1, 4, random)});
      row.rhs += k == 0 ? x[i] : 0;
    }
    const int y = k == 1 ? pick(0, 3, random) : pick(-3, 3, random);
    for (const auto& [i, j, value] : row.matrix.entries) problem.objective.entries.push_back({i, j, y * value});
    optimum += y * static_cast<int>(row.rhs);
    problem.rows.push_back(std::move(row));
  }
  return {problem, optimum};
}

Certified solved(const Problem& problem, std::optional<mpq_class> optimum, Result& result) {
  const Scratch files;
  result = solve(problem);
  write_sdpa(files.path("input"), problem);
  write_certificate(files.path("proof"), problem, result);
  return {contents_of(files.path("input")), contents_of(files.path("proof")), std::move(optimum)};
}

TEST(Certificate, OfAnSdpEnclosesItsOptimumAndNoChangeProvesAnythingFalse) {
  Random random(3);
  int refused = 0;
  for (int trial = 0; trial < 12; ++trial) {
    SCOPED_TRACE(trial);
    auto [problem, optimum] = whole_sdp(trial == 0 ? 35 : pick(5, 12, random), pick(2, 5, random), random);
    Result result;
    const Certified own = solved(problem, optimum, result);
    const Checked verdict = checked(own.input, own.certificate);
    EXPECT_TRUE(verdict.is_true(optimum) && verdict.gap() < 2e-5) << verdict.text;
    EXPECT_TRUE(result.attained_kind == BoundKind::certified && result.attained <= verdict.lower.value_or(0));
    EXPECT_TRUE(result.bound >= verdict.upper.value_or(0));
    for (const Entry& entry : problem.rows[0].matrix.entries) problem.objective.entries.push_back(entry);
    refused += expect_no_false_claim(own, solved(problem, optimum + problem.rows[0].rhs, result), 30, random);
  }
  EXPECT_GT(refused, 100);
}

TEST(Certificate, OfAnSdpHoldsForTheDecimalsOfItsFreeVariables) {
  Random random(5);
  for (int trial = 0; trial < 30; ++trial) {
    SCOPED_TRACE(trial);
    // max <C,X> + c'f  with  X(i,i) + a_i'f = 1.  Each f is the difference of two scalars.
    const int size = trial == 0 ? 35 : pick(8, 14, random), count = pick(1, 3, random);
    Problem problem{{size, Index{-2} * count}};
    std::vector<double> sums(count);
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j <= i; ++j) problem.objective.entries.push_back({j, i, uniform(-1, 1, random)});
      Row& row = problem.rows.emplace_back(Row{{{{i, i, 1}}}, Sense::equal, 1});
      for (int k = 0; k < count; ++k) {
        const double weight = uniform(-3, 3, random);
        row.matrix.entries.push_back({size + 2 * k, size + 2 * k, weight});
        row.matrix.entries.push_back({size + 2 * k + 1, size + 2 * k + 1, -weight});
        sums[k] += weight;
      }
    }
    // With these costs, y = (size, ..., size) is a dual point inside the cone.
    for (int k = 0; k < 2 * count; ++k)
      problem.objective.entries.push_back({size + k, size + k, (k % 2 == 0 ? size : -size) * sums[k / 2]});
    Result result;
    const Certified own = solved(problem, {}, result);
    const Checked verdict = checked(own.input, own.certificate);
    EXPECT_EQ(verdict.status, 0) << verdict.text;
    EXPECT_LT(verdict.gap(), 2e-5) << verdict.text;
    EXPECT_THAT(own.certificate, testing::HasSubstr("tight"));
  }
}

TEST(Certificate, ProvesInfeasibilityOnEitherSideAndThroughAFace) {
  const std::vector<std::pair<Problem, std::string>> cases = {
      {{{2}, {}, {{{{{0, 0, 1}, {1, 1, 1}}}, Sense::equal, 1}, {{{{0, 1, 1}}}, Sense::equal, 3}}}, "infeasible"},
      {{{2}, {}, {{{{{0, 0, 1}}}, Sense::equal, 0}, {{{{0, 1, 1}}}, Sense::equal, 1}}}, "infeasible"},
      {{{2}, {{{0, 1, 1}}}, {{{{{0, 0, 1}, {1, 1, -1}}}, Sense::equal, 1}}}, "dual infeasible"}};
  for (const auto& [problem, line] : cases) {
    Result result;
    const Certified own = solved(problem, {}, result);
    EXPECT_TRUE(checked(own.input, own.certificate).says(line)) << own.certificate;
  }
}

TEST(Certificate, OfAConicProgramCoversEveryConeAndFreeVariables) {
  // With u = 2 v = 2, these hold at best with equality: w >= 1, t >= |(3, 4)|, [m 2; 2 u] psd, e >= exp(0), p <= 6.
  enum Variable { u, v, w, t, m, e, p };
  ConicProgram program{(Vector(7) << 0, 0, 1, 1, 1, 1, -1).finished(), 0.5};
  program.matrix = {{0, u, 1},  {0, v, -2}, {1, v, 3},   {2, w, -1}, {3, t, -1},
                    {6, m, -1}, {9, u, -1}, {12, e, -1}, {15, p, -1}};
  program.rhs = (Vector(16) << 0, 3, -1, 0, 3, 4, 0, 2, 2, 0, 0, 1, 0, 4, 9, 0).finished();
  std::tie(program.equalities, program.inequalities, program.exponential) = std::tuple(2, 1, 1);
  program.second_order = {3};
  program.semidefinite = {2};
  program.power = {0.5};
  Random random(4);
  for (const Goal goal : {Goal::minimise, Goal::maximise}) {
    const auto certified = [&](double constant) {
      const Scratch files;
      program.constant = constant;
      ConicResult result = solve_conic(program);
      write_cbf(files.path("input"), program, goal);
      write_certificate(files.path("proof"), program, result, {}, goal);
      EXPECT_TRUE(result.bound <= 3 + constant && 3 + constant <= result.attained);
      return Certified{contents_of(files.path("input")), contents_of(files.path("proof")),
                       (goal == Goal::minimise ? 1 : -1) * (3 + constant)};
    };
    const Certified own = certified(0.5);
    const Checked verdict = checked(own.input, own.certificate);
    EXPECT_TRUE(verdict.is_true(own.optimum) && verdict.gap() < 2e-5) << verdict.text;
    EXPECT_GT(expect_no_false_claim(own, certified(-1), 200, random), 50);
  }
}

TEST(Certificate, LeavesOutEquationsThatFollowFromOthers) {
  // A transport plan with equal shares, whose row sums imply its last column sum. Staying costs 1, and moving 3.
  constexpr int kSide = 7;
  Problem problem{{-1L * kSide * kSide}, {}, std::vector(2UL * kSide, Row{{}, Sense::equal, 1.0 / kSide})};
  // Its dual, in which a constant can pass from all prices of one kind to the others.
  ConicProgram program{Vector::Constant(2L * kSide, -1), 0, {}, Vector(1L * kSide * kSide), 0, 1L * kSide * kSide};
  for (int k = 0; k < kSide * kSide; ++k) {
    problem.objective.entries.push_back({k, k, -(program.rhs[k] = k / kSide == k % kSide ? 1 : 3)});
    for (const int row : {k / kSide, kSide + k % kSide}) {
      problem.rows[row].matrix.entries.push_back({k, k, 1});
      program.matrix.push_back({k, row, 1});
    }
  }
  Result result;
  const Certified own = solved(problem, {}, result);
  const Checked verdict = checked(own.input, own.certificate);
  EXPECT_TRUE(verdict.is_true(-1) && verdict.gap() < 2e-5) << verdict.text;

  const Scratch files;
  ConicResult prices = solve_conic(program, {}, ConicForm::native);
  EXPECT_TRUE(prices.bound <= -kSide && prices.bound > -kSide - 1e-4);
  write_cbf(files.path("input"), program);
  write_certificate(files.path("proof"), program, prices);
  const Checked dual = checked(contents_of(files.path("input")), contents_of(files.path("proof")));
  EXPECT_TRUE(dual.is_true(-kSide) && dual.gap() < 2e-5) << dual.text;

  // With one share a last digit larger, nothing is feasible and no price is best.
  problem.rows[0].rhs = std::nextafter(problem.rows[0].rhs, 1);
  program.cost[0] = std::nextafter(-1.0, 0);
  Options asked;
  asked.attain = Attain::always;
  EXPECT_EQ(solve(problem, asked).attained_kind, BoundKind::none);
  EXPECT_EQ(solve_conic(program, {}, ConicForm::native).bound_kind, BoundKind::none);
}

TEST(Certificate, OfARelaxationEnclosesTheBestCutOrTheta) {
  const Scratch files;
  const Graph graph = cycle(9);
  write_rudy(files.path("input"), graph);
  const auto verdict = [&] { return checked(contents_of(files.path("input")), contents_of(files.path("proof"))); };
  for (const bool triangles : {false, true}) {
    CutResult cut = maxcut(graph, {.proof = Proof::lanczos}, {triangles});
    write_maxcut_certificate(files.path("proof"), graph, cut);
    EXPECT_EQ(cut.relaxation.bound_kind, BoundKind::certified);
    EXPECT_EQ(verdict().lower, 8);
    EXPECT_NEAR(verdict().upper.value_or(0).get_d(), triangles ? 8 : odd_cycle_bound(9), 1e-3);
    cut = bisect(graph, {}, {triangles, 3});
    write_bisect_certificate(files.path("proof"), graph, cut, 3);
    EXPECT_EQ(verdict().upper, 3);
    EXPECT_NEAR(verdict().lower.value_or(0).get_d(), cut.bound, 1e-9);
  }
  // Its null vector's multiplier is so large that the checker needs all of its precision.
  const Graph star{5, {{0, 1, 2e6}, {0, 2, 2e6}, {0, 3, 2e6}}};
  CutResult split = bisect(star, {.tolerance = 1e-4}, {true, 4});
  write_rudy(files.path("star"), star);
  write_bisect_certificate(files.path("proof"), star, split, 4);
  EXPECT_EQ(checked(contents_of(files.path("star")), contents_of(files.path("proof"))).upper, 4'000'000);
  const double cosine = std::cos(std::numbers::pi / 9), value = 9 * cosine / (1 + cosine);
  for (const bool complement : {false, true}) {
    Result result = theta(graph, {}, complement);
    write_theta_certificate(files.path("proof"), graph, result, {}, complement);
    EXPECT_TRUE(verdict().is_true(complement ? 9 / value : value) && verdict().gap() < 2e-5) << verdict().text;
  }
}

TEST(Attained, IsNeverBeyondTheOptimumAndIsMissingWhereNoPointIsFeasible) {
  Random random(5);
  for (int trial = 0; trial < 40; ++trial) {
    const auto [problem, optimum] = whole_sdp(pick(5, 20, random), pick(2, 5, random), random);
    Options options{.tolerance = std::pow(10, -pick(2, 8, random))};
    options.attain = trial % 4 == 0 ? Attain::never : Attain::always;
    const Result result = solve(problem, options);
    EXPECT_EQ(result.attained_kind, trial % 4 == 0 ? BoundKind::none : BoundKind::certified) << trial;
    EXPECT_LE(result.attained, optimum);
  }
  // The matrix of ones misses these rows by less than the tolerance, and no psd matrix meets them.
  const Problem almost{
      {2},
      {{{0, 1, 1}}},
      {{{{{0, 0, 1}}}, Sense::equal, 1}, {{{{1, 1, 1}}}, Sense::equal, 1}, {{{{0, 1, 0.5}}}, Sense::equal, 1 + 1e-12}}};
  Options asked;
  asked.attain = Attain::always;
  EXPECT_EQ(solve(almost, asked).attained_kind, BoundKind::none);
  const Problem only_zero{{2}, {}, {{{{{0, 0, 1}, {0, 1, 1}, {1, 1, 2}}}, Sense::equal, 0}}};
  EXPECT_NEAR(solve(only_zero).attained, 0, 1e-100);
}

}  // namespace
}  // namespace specbundle::test
