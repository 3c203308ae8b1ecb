#include "eigen_oracle/certificate.hpp"

#include "eigen_oracle/fill_sample.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

using eigen_oracle::Verdict;

SymmetricMatrix identity(int order) {
  SymmetricMatrix matrix;
  for (int i = 0; i < order; ++i) matrix.entries.push_back({i, i, 1});
  return matrix;
}

/// Points into `matrix` for its rank-one terms.
eigen_oracle::Enclosure shifted(const SymmetricMatrix& matrix, int order, double shift) {
  const SymmetricMatrix unit = identity(order);
  const std::array<eigen_oracle::Weighted<SymmetricMatrix>, 2> summands = {{{1, &matrix}, {shift, &unit}}};
  return eigen_oracle::enclose(order, summands);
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

TEST(CholeskyCertificate, CountsWhatCancellationHidInFormingTheMatrix) {
  const SymmetricMatrix matrix{{{0, 0, 1e20}, {0, 0, -2}, {0, 0, -1e20}}};
  EXPECT_EQ(prove_by_cholesky(shifted(matrix, 1, 1)), Verdict::not_proved);
}

TEST(CholeskyCertificate, ASampleShowsThatAnExpanderIsTooDearAndATorusIsNot) {
  Random random(3);
  Graph expander{10000};
  for (int k = 0; k < 100000; ++k) expander.edges.push_back({k % 10000, (k + pick(1, 9999, random)) % 10000});
  EXPECT_TRUE(sample_exceeds(shifted(laplacian(expander), 10000, 1).sparse, 3e7));
  EXPECT_FALSE(sample_exceeds(shifted(laplacian(torus(100)), 10000, 1).sparse, 3e7));
  EXPECT_EQ(prove_by_cholesky(shifted(laplacian(expander), 10000, 1), 1e9), Verdict::too_dear);
}

TEST(LanczosCertificate, ErrsLessOftenThanItsFailureProbabilityAndStillProves) {
  constexpr double kChance = 0.2;
  constexpr int kTrials = 500;
  Random random(4);
  // A Laplacian has the eigenvalue 0, and on a long cycle many more close to it, behind which Lanczos may miss it.
  const SymmetricMatrix matrix = laplacian(cycle(2000));
  const eigen_oracle::Enclosure indefinite = shifted(matrix, 2000, -1e-4);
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
