#include "proof/equations.hpp"

#include <Eigen/LU>
#include <Eigen/QR>
#include <map>

#include "base/dense.hpp"
#include "base/sparse_cholesky.hpp"
#include "base/work.hpp"

namespace specbundle::proof {
namespace {

/// The coefficients by their unknowns, and last the constant, as that of the unknown -1.
using Equation = std::vector<std::pair<int, double>>;

// Weights are multiples of the first, and at most the second. So are the numbers that may cancel against unlike ones.
// Then doubles hold every product, and every sum that stays below the third.
constexpr double kGrain = 0x1p-4, kLargestShort = 0x1p20, kLargestExactSum = 0x1p44;
constexpr Index kMostDependencies = 512;

/// An equation that has an error is left empty.
std::vector<Equation> exact_equations(const Equations& equations) {
  const std::vector<Rounded>& constants =
      equations.original_constants.empty() ? equations.constants : equations.original_constants;
  std::vector<Equation> all(constants.size());
  std::vector<bool> has_error(all.size());
  equations.for_each([&](int unknown, int equation, Rounded value) {
    all[equation].emplace_back(unknown, value.value);
    if (value.error > 0) has_error[equation] = true;
  });
  for (Index k = 0; k < std::ssize(all); ++k) {
    std::ranges::sort(all[k]);
    all[k].emplace_back(-1, constants[k].value);
    if (has_error[k] || constants[k].error > 0) all[k].clear();
  }
  return all;
}

bool is_short(double number) { return std::abs(number) <= kLargestShort && std::fmod(number, kGrain) == 0; }

/// A number that is not short must cancel against copies of itself.
bool holds_exactly(const Dependency& dependency, const std::vector<Equation>& all) {
  std::map<std::pair<int, double>, double> sums;  // by unknown and unit
  for (const auto& [equation, weight] : dependency) {
    if (!is_short(weight) || all[equation].empty()) return false;
    for (const auto& [unknown, value] : all[equation]) {
      const double unit = is_short(value) ? 1 : std::abs(value);
      if (!(std::abs(sums[{unknown, unit}] += weight * (value / unit)) < kLargestExactSum)) return false;
    }
  }
  return std::ranges::all_of(sums, [](const auto& sum) { return sum.second == 0; });
}

/// An orthonormal basis of the w with  w'rows = 0,  by inverse iteration. Empty if that is too dear.
Matrix null_space_of(const Eigen::SparseMatrix<double, Eigen::RowMajor>& rows) {
  constexpr double kRidge = 1e-11, kLargestSquare = 1e-14;
  const UpperMatrix gram = gram_matrix(rows, kRidge);
  SparseCholesky factor(gram);
  if (factor.flops() > kLittleFlops * 10 || !factor.factor(gram)) return {};
  Random random(1);
  for (Index width = 8; width <= kMostDependencies; width *= 4) {
    Matrix basis = dense::gaussian(rows.rows(), std::min(width, rows.rows()), random);
    for (int round = 0; round < 3; ++round) {
      for (auto column : basis.colwise()) column = factor.solve(column);
      basis = basis.householderQr().householderQ() * Matrix::Identity(basis.rows(), basis.cols());
    }
    const dense::Eigenpairs squares = dense::eigenpairs(dense::gram(rows.transpose() * basis));
    const Index count = (squares.values.array() < kLargestSquare).count();
    if (count < width) return basis * squares.vectors.rightCols(count);
  }
  return {};
}

}  // namespace

std::vector<Dependency> repeated_equations(const Equations& equations) {
  std::vector<Dependency> repeats;
  std::map<Equation, std::pair<int, double>> seen;  // its number and its sign
  for (int k = -1; Equation & equation : exact_equations(equations)) {
    ++k;
    if (equation.empty()) continue;
    const double sign = equation[0].second < 0 ? -1 : 1;
    for (auto& [unknown, value] : equation) value *= sign;
    const auto [first, first_sign] = seen.try_emplace(std::move(equation), k, sign).first->second;
    if (first != k) repeats.push_back({{k, 1}, {first, -sign * first_sign}});
  }
  return repeats;
}

// The null space is only a guess. It is brought to echelon form and rounded, and each of its vectors is then tested.
std::vector<Dependency> implied_equations(const Equations& equations, const std::vector<bool>& is_kept) {
  const std::vector<Equation> all = exact_equations(equations);
  std::vector<Eigen::Triplet<double>> entries;
  std::vector<int> numbers;
  std::vector<double> uses;
  for (int k = 0; k < std::ssize(all); ++k) {
    if (!is_kept[k] || all[k].size() < 2) continue;
    for (const auto& [unknown, value] : std::span(all[k]).first(all[k].size() - 1)) {
      entries.emplace_back(numbers.size(), unknown, value);
      uses.resize(std::max<std::size_t>(uses.size(), unknown + 1));
      ++uses[unknown];
    }
    numbers.push_back(k);
  }
  if (numbers.empty() || Vector::Map(uses.data(), std::ssize(uses)).squaredNorm() > kMostGramProducts) return {};
  Eigen::SparseMatrix<double, Eigen::RowMajor> rows(std::ssize(numbers), std::ssize(uses));
  rows.setFromTriplets(entries.begin(), entries.end());
  const Vector weights = Vector::NullaryExpr(rows.rows(), [&](Index k) { return 1 / rows.row(k).norm(); });
  if (!weights.allFinite()) return {};
  const Matrix scaled = null_space_of(weights.asDiagonal() * rows);
  if (scaled.size() == 0) return {};
  const Matrix basis = scaled.transpose() * weights.asDiagonal();

  const Eigen::ColPivHouseholderQR<Matrix> pivoted(basis);
  const Eigen::VectorXi firsts = pivoted.colsPermutation().indices().head(basis.rows());
  const Matrix echelon = Matrix(basis(Eigen::seqN(0, basis.rows()), firsts)).partialPivLu().solve(basis);
  std::vector<Dependency> dependencies;
  for (Index k = 0; k < echelon.rows(); ++k) {
    Dependency dependency = {{numbers[firsts[k]], 1}};
    for (Index other = 0; other < echelon.cols(); ++other) {
      const double weight = std::rint(echelon(k, other) / kGrain) * kGrain;
      if (weight != 0 && (firsts.array() != static_cast<int>(other)).all())
        dependency.emplace_back(numbers[other], weight);
    }
    if (holds_exactly(dependency, all)) dependencies.push_back(std::move(dependency));
  }
  return dependencies;
}

}  // namespace specbundle::proof
