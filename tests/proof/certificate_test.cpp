#include "proof/certificate.hpp"

#include <numbers>

#include "base/banded_matrix.hpp"
#include "base/fill_sample.hpp"
#include "base/frontal_cholesky.hpp"
#include "base/signed_cholesky.hpp"
#include "base/thread_scope.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

using proof::Verdict;

Verdict prove_by_cholesky(proof::Enclosure matrix, double max_flops = kInfinity) {
  return proof::CholeskyProver(max_flops).prove(std::move(matrix));
}

Verdict prove_by_lanczos(const proof::Enclosure& matrix, double chance, Index max_steps, Random& random) {
  return proof::prove_by_lanczos(matrix, chance, random, [&](Index steps) { return steps < max_steps; });
}

/// Points into `matrix` for its rank-one terms.
proof::Enclosure shifted(const SymmetricMatrix& matrix, int order, double shift) {
  return proof::enclose(order, {{{1, &matrix}}}, shift);
}

SymmetricMatrix laplacian(const Graph& graph) {
  SymmetricMatrix matrix;
  for (const auto& [u, v, weight] : graph.edges)
    matrix.entries.insert(matrix.entries.end(), {{u, u, weight}, {v, v, weight}, {u, v, -weight}});
  return matrix;
}

// B B' for a thin B of small integers is exact and singular, so any negative shift makes it indefinite.
TEST(CholeskyCertificate, NeverProvesAnIndefiniteMatrixHoweverSlightly) {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const int order = pick(2, 40, random);
    const Matrix root = (4 * dense::gaussian(order, pick(1, order - 1, random), random)).array().round();
    const double scale = std::ldexp(1, pick(-200, 200, random));
    SymmetricMatrix matrix = from_eigen(scale * root.rightCols(root.cols() - trial % 2) *
                                        root.rightCols(root.cols() - trial % 2).transpose());
    if (trial % 2 == 1) matrix.rank_ones.push_back({scale, root.col(0)});
    for (const double deficit : {1e-30, 1e-16, 1e-14, 1e-12}) {
      EXPECT_EQ(prove_by_cholesky(shifted(matrix, order, -deficit * scale)), Verdict::not_proved) << trial;
    }
    EXPECT_EQ(prove_by_cholesky(shifted(matrix, order, 1e-4 * scale)), Verdict::proved) << trial;
  }
}

TEST(CholeskyCertificate, BracketsTheEigenvalueOfADenseSolverTightly) {
  Random random(2);
  for (int trial = 0; trial < 60; ++trial) {
    const int order = pick(1, 50, random);
    SymmetricMatrix matrix = laplacian(random_graph(order, 0.3, -3, 3, random));
    if (trial % 3 > 0) matrix.rank_ones.push_back({trial % 3 == 1 ? -1.0 : 10.0, dense::gaussian(order, 1, random)});
    const double lowest = spectrum_of(to_dense(matrix, order))[0];
    EXPECT_EQ(prove_by_cholesky(shifted(matrix, order, -lowest - 1e-11)), Verdict::not_proved) << trial;
    EXPECT_EQ(prove_by_cholesky(shifted(matrix, order, -lowest + 1e-8)), Verdict::proved) << trial;
  }
}

// Terms of both signs, all orthogonal to the vector of ones. Their sum is psd and singular.
TEST(CholeskyCertificate, ManyTermsOnFewIndicesAreProvedTightlyAndNeverFalsely) {
  Random random(4);
  for (int trial = 0; trial < 40; ++trial) {
    const int order = pick(4, 40, random);
    const double scale = std::ldexp(uniform(1, 2, random), pick(-200, 200, random));
    SymmetricMatrix matrix;
    for (int terms = pick(order, 300, random); terms > 0; --terms) {
      const int first = pick(0, 2, random);
      Vector vector = (3 * dense::gaussian(order - first, 1, random)).array().round();
      vector[0] -= vector.sum();
      matrix.rank_ones.push_back({scale * uniform(1, 2, random), vector, first});
      matrix.rank_ones.push_back({-scale * uniform(0, 1, random), vector, first});
    }
    const double size = to_dense(matrix, order).trace();
    for (const double deficit : {1e-30, 1e-17, 1e-15})
      EXPECT_EQ(prove_by_cholesky(shifted(matrix, order, -deficit * size)), Verdict::not_proved) << trial;
    EXPECT_EQ(prove_by_cholesky(shifted(matrix, order, 1e-11 * size)), Verdict::proved) << trial;
  }
}

TEST(CholeskyCertificate, HugeWeightsOnSeveralTermsCostNoAccuracy) {
  Random random(5);
  SymmetricMatrix matrix;
  for (int k = 0; k < 3; ++k) matrix.rank_ones.push_back({1e20, dense::gaussian(10, 1, random)});
  EXPECT_EQ(prove_by_cholesky(shifted(matrix, 10, 1)), Verdict::proved);
  EXPECT_EQ(prove_by_cholesky(shifted(matrix, 10, -1)), Verdict::not_proved);
}

TEST(CholeskyCertificate, CountsWhatCancellationHidInFormingTheMatrix) {
  const SymmetricMatrix matrix{{{0, 0, 1e20}, {0, 0, -2}, {0, 0, -1e20}}};
  EXPECT_EQ(prove_by_cholesky(shifted(matrix, 1, 1)), Verdict::not_proved);
}

TEST(CholeskyCertificate, ASampleShowsThatAnExpanderIsTooDearAndATorusIsNot) {
  Random random(3);
  Graph expander{10000};
  for (int k = 0; k < 100000; ++k) expander.edges.push_back({k % 10000, (k + pick(1, 9999, random)) % 10000});
  EXPECT_TRUE(sample_exceeds(shifted(laplacian(expander), 10000, 1).sparse, 0, 3e7));
  EXPECT_FALSE(sample_exceeds(shifted(laplacian(torus(100)), 10000, 1).sparse, 0, 3e7));
  EXPECT_TRUE(sample_exceeds(shifted(laplacian(torus(3)), 9, 1).sparse, 0, 0.1));  // Its first sample is not empty.
  EXPECT_EQ(prove_by_cholesky(shifted(laplacian(expander), 10000, 1), 1e9), Verdict::too_dear);
}

// A Laplacian's lowest eigenvalue is 0. A term J lifts it, and leaves the torus's second, 2 - 2 cos(2 pi / side).
TEST(CholeskyCertificate, BracketsTheEigenvaluesOfALargeTorusOnAnyThreads) {
  constexpr int kSide = 120;
  constexpr int kOrder = kSide * kSide;
  const SymmetricMatrix plain = laplacian(torus(kSide));
  SymmetricMatrix lifted = plain;
  lifted.rank_ones.push_back({1, Vector::Ones(kOrder)});
  const double second = 2 - 2 * std::cos(2 * std::numbers::pi / kSide);
  for (const int count : {1, 2}) {
    const ThreadScope threads(count);
    proof::CholeskyProver prover;
    EXPECT_EQ(prover.prove(shifted(plain, kOrder, -1e-14)), Verdict::not_proved);
    EXPECT_EQ(prover.prove(shifted(plain, kOrder, 1e-7)), Verdict::proved);
    EXPECT_EQ(prover.prove(shifted(lifted, kOrder, -second - 1e-12)), Verdict::not_proved);
    EXPECT_EQ(prover.prove(shifted(lifted, kOrder, -second + 1e-4)), Verdict::proved);
  }
}

TEST(CholeskyCertificate, AFaintMarginOfADenseMatrixIsProvedAndItsOppositeIsNot) {
  constexpr int kOrder = 400;
  Graph complete{kOrder};
  for (int u = 0; u < kOrder; ++u) {
    for (int v = 0; v < u; ++v) complete.edges.push_back({v, u});
  }
  const SymmetricMatrix matrix = laplacian(complete);
  EXPECT_EQ(proof::CholeskyProver().prove(shifted(matrix, kOrder, 1e-9)), Verdict::not_proved);
  EXPECT_EQ(proof::CholeskyProver().prove(shifted(matrix, kOrder, 1e-9), kInfinity, true), Verdict::proved);
  EXPECT_EQ(proof::CholeskyProver().prove(shifted(matrix, kOrder, -1e-13), kInfinity, true), Verdict::not_proved);
}

TEST(CholeskyCertificate, AnAnalysisIsNotReusedForAnotherPatternOfTheSameSize) {
  Graph graph = torus(100);
  proof::CholeskyProver prover;
  prover.prepare(shifted(laplacian(graph), 10000, 1));
  EXPECT_LT(prover.seconds(), 1);
  // Two far vertices trade places, and one of their edges turns so negative that it alone makes the matrix indefinite.
  for (Edge& edge : graph.edges) {
    for (int* end : {&edge.u, &edge.v}) *end = *end == 0 ? 5050 : *end == 5050 ? 0 : *end;
  }
  SymmetricMatrix matrix = laplacian(graph);
  EXPECT_EQ(prover.prove(shifted(matrix, 10000, 1e-6)), Verdict::proved);
  matrix.entries.push_back({graph.edges[0].u, graph.edges[0].v, -9});
  EXPECT_EQ(prover.prove(shifted(matrix, 10000, 1e-6)), Verdict::not_proved);
}

TEST(FrontalCholesky, MeasuresTheSameFactorAsCholmodOnAnyThreads) {
  Random random(6);
  for (int trial = 0; trial < 12; ++trial) {
    Graph graph =
        trial < 2 ? torus(100) : random_graph(pick(150, 400, random), uniform(0.05, 0.3, random), 1, 9, random);
    // A second component makes a forest of the elimination tree.
    for (const Edge& edge : torus(trial + 3).edges)
      graph.edges.push_back({edge.u + graph.vertices, edge.v + graph.vertices});
    const int order = graph.vertices + (trial + 3) * (trial + 3);
    const UpperMatrix matrix = shifted(laplacian(graph), order, 0.5).sparse;
    SparseCholesky columns(matrix);
    const FrontalCholesky fronts(matrix, columns.supernodes().value());
    const Vector weights = dense::gaussian(order, 1, random).cwiseAbs();
    const auto counts = columns.counts(matrix);
    EXPECT_TRUE((fronts.counts().row.array() >= counts.row.array()).all()) << trial;
    EXPECT_TRUE((fronts.counts().column.array() >= counts.column.array()).all()) << trial;
    ASSERT_TRUE(columns.factor(matrix));
    const ThreadScope threads(1 + trial % 2);
    const Vector ratios = fronts.growth(matrix, weights).value().cwiseQuotient(columns.growth(weights));
    EXPECT_LE((ratios.array() - 1).abs().maxCoeff(), 1e-11) << trial;
    EXPECT_FALSE(fronts.growth(shifted(laplacian(graph), order, -1e-6).sparse, weights)) << trial;
  }
}

TEST(FrontalCholesky, BracketsAnEigenvalueThatRankOneTermsLiftFromAnIndefiniteSparsePart) {
  Random random(10);
  for (int trial = 0; trial < 18; ++trial) {
    // Each component has the eigenvalue 0, which its own term J lifts. The last trials leave one of them unlifted.
    const int parts = 1 + trial % 3;
    Graph graph{0};
    std::vector<RankOne> terms;
    for (int part = 0; part < parts; ++part) {
      const Graph piece = random_graph(pick(120, 200, random), uniform(0.1, 0.3, random), 1, 9, random);
      for (const auto& [u, v, weight] : piece.edges)
        graph.edges.push_back({u + graph.vertices, v + graph.vertices, weight});
      terms.push_back({trial >= 15 && part == 1 ? 1e-9 : 100.0, Vector::Ones(piece.vertices), graph.vertices});
      graph.vertices += piece.vertices;
    }
    SymmetricMatrix matrix = laplacian(graph);
    ASSERT_TRUE(
        SparseCholesky(shifted(matrix, graph.vertices, 1).sparse, 0, SparseCholesky::Form::indefinite).supernodes());
    matrix.rank_ones = terms;
    const double lowest = spectrum_of(to_dense(matrix, graph.vertices))[0];
    const ThreadScope threads(1 + trial % 2);
    EXPECT_EQ(prove_by_cholesky(shifted(matrix, graph.vertices, -lowest - 1e-9)), Verdict::not_proved) << trial;
    EXPECT_EQ(prove_by_cholesky(shifted(matrix, graph.vertices, -lowest + 1e-4)), Verdict::proved) << trial;
  }
}

TEST(SignedCholesky, RecoversAPlantedFactorAndCountsItsNegativePivots) {
  Random random(11);
  for (int trial = 0; trial < 40; ++trial) {
    const int width = pick(1, 70, random);
    const int rest = trial % 4 == 0 ? 0 : pick(1, 40, random);
    Matrix factor = Matrix(0.1 * dense::gaussian(width + rest, width, random)).triangularView<Eigen::Lower>();
    factor.diagonal().setConstant(2);
    const Vector signs = Vector::NullaryExpr(width, [&] { return pick(0, 9, random) == 0 ? -1.0 : 1.0; });
    const Index negatives = (signs.array() < 0).count();
    const Matrix whole = factor * signs.asDiagonal() * factor.transpose();
    Matrix panel = whole.leftCols(width);
    Matrix update;
    EXPECT_EQ(dense::partial_signed_cholesky(panel, update, negatives), negatives) << trial;
    EXPECT_LE((Matrix(panel.triangularView<Eigen::Lower>()) - factor).norm(), 1e-12) << trial;
    EXPECT_LE((update + whole.bottomRightCorner(rest, rest)).norm(), 1e-12) << trial;
    panel = whole.leftCols(width);
    EXPECT_TRUE(negatives == 0 || !dense::partial_signed_cholesky(panel, update, negatives - 1)) << trial;
  }
}

TEST(SparseCholesky, SolvesAndCertifiesWhenItsDenseBlockIsCutIntoSeveralSupernodes) {
  Random random(9);
  for (const auto& [order, density] : {std::pair{256, 1.0}, {257, 1.0}, {512, 1.0}, {700, 0.2}, {1500, 0.01}}) {
    const SymmetricMatrix matrix = laplacian(random_graph(order, density, 1, 9, random));
    const UpperMatrix definite = shifted(matrix, order, 1).sparse;
    const Vector solution = dense::gaussian(order, 1, random);
    SparseCholesky cholesky(definite);
    EXPECT_FALSE(cholesky.factor(shifted(matrix, order, -1e-6).sparse)) << order;
    ASSERT_TRUE(cholesky.factor(definite)) << order;
    EXPECT_LE((cholesky.solve(to_dense(matrix, order) * solution + solution) - solution).norm(), 1e-9) << order;
    EXPECT_EQ(prove_by_cholesky(shifted(matrix, order, -1e-13)), Verdict::not_proved) << order;
    EXPECT_EQ(prove_by_cholesky(shifted(matrix, order, 1e-5)), Verdict::proved) << order;
  }
}

TEST(BandedMatrix, MultipliesAsThePlainLoopDoesAcrossBandsAndTiles) {
  Random random(7);
  for (const int order : {1, 100, 8192, 65536, 70001}) {
    std::vector<Entry> entries(order);
    for (int k = 0; k < order; ++k) entries[k] = {k, k, uniform(-1, 1, random)};
    for (int k = 0; order > 1 && k < order; ++k)
      entries.push_back({k, (k + pick(1, order - 1, random)) % order, uniform(-1, 1, random)});
    const Vector in = dense::gaussian(order, 1, random);
    std::vector<double> expected(order);
    for (const auto& [row, col, value] : entries) expected[row] += value * in[col];
    const ThreadScope threads(1 + order % 2);
    Vector out(order);
    BandedMatrix(order, [&](auto add) {
      for (const Entry& entry : entries) add(entry.row, entry.col, entry.value);
    }).multiply(in.data(), out.data());
    EXPECT_LE((out - Vector::Map(expected.data(), order)).lpNorm<Eigen::Infinity>(), 1e-14) << order;
  }
}

// The worst case for the bound: one eigenvalue just below 0, under a spectrum that Lanczos resolves in small steps. The
// rate must come near the failure probability here, or the test could not tell a bound that is too bold.
TEST(LanczosCertificate, ErrsNearlyAsOftenAsItsFailureProbabilityAtWorstButNoMore) {
  constexpr int kOrder = 200;
  constexpr int kTrials = 2000;
  Random random(8);
  SymmetricMatrix matrix = laplacian(cycle(kOrder));
  matrix.rank_ones.push_back({-(2 + 1e-9) / kOrder, Vector::Ones(kOrder)});
  const proof::Enclosure indefinite = shifted(matrix, kOrder, 2);
  for (const double chance : {0.05, 0.3}) {
    int false_proofs = 0;
    for (int trial = 0; trial < kTrials; ++trial)
      false_proofs += prove_by_lanczos(indefinite, chance, 1000, random) == Verdict::proved ? 1 : 0;
    EXPECT_LE(false_proofs, chance * kTrials);
    EXPECT_GE(false_proofs, chance * kTrials / 3);
  }
}

TEST(LanczosCertificate, ErrsLessOftenThanItsFailureProbabilityAndStillProves) {
  constexpr double kChance = 0.2;
  constexpr int kTrials = 500;
  Random random(4);
  // A Laplacian has the eigenvalue 0, and on a long cycle many more close to it, behind which Lanczos may miss it.
  const SymmetricMatrix matrix = laplacian(cycle(2000));
  const proof::Enclosure indefinite = shifted(matrix, 2000, -1e-4);
  int false_proofs = 0;
  for (int trial = 0; trial < kTrials; ++trial)
    false_proofs += prove_by_lanczos(indefinite, kChance, 5000, random) == Verdict::proved ? 1 : 0;
  EXPECT_LE(false_proofs, kChance * kTrials);
  EXPECT_EQ(prove_by_lanczos(shifted(matrix, 2000, 1e-2), 1e-9, 5000, random), Verdict::proved);
}

TEST(LanczosCertificate, FindsALoneNegativeEigenvalueAndHandlesAHugeRankOneTerm) {
  Random random(5);
  SymmetricMatrix matrix = laplacian(torus(20));  // Its eigenvalues are 0, then 0.0979.
  int false_proofs = 0;
  for (int trial = 0; trial < 200; ++trial)
    false_proofs += prove_by_lanczos(shifted(matrix, 400, -1e-6), 0.5, 5000, random) == Verdict::proved ? 1 : 0;
  EXPECT_LE(false_proofs, 100);
  matrix.rank_ones.push_back({1e6, Vector::Ones(400)});
  EXPECT_EQ(prove_by_lanczos(shifted(matrix, 400, -0.09), 1e-9, 5000, random), Verdict::proved);
  EXPECT_EQ(prove_by_lanczos(shifted(matrix, 400, -0.1), 1e-9, 5000, random), Verdict::not_proved);
}

}  // namespace
}  // namespace specbundle::test
