#include "proof/unit_diagonal.hpp"

#include "proof/prover.hpp"

namespace specbundle::proof {

Bound prove_unit_diagonal(Rounded constant, const Matrix& slack) {
  if (!slack.allFinite()) return {};
  const auto order = static_cast<int>(slack.rows());
  Problem problem{{order}};
  problem.objective.entries.reserve(slack.size() / 2);
  problem.rows.reserve(order);
  for (int col = 0; col < order; ++col) {
    problem.rows.push_back({{{{col, col, 1}}}, Sense::equal, 1});
    for (int row = 0; row < col; ++row) {
      if (slack(col, row) != 0) problem.objective.entries.push_back({row, col, -slack(col, row)});
    }
  }
  const Options options{.proof = Proof::cholesky};
  return Bound::counted(constant) + Prover(problem, options).prove(slack.diagonal(), Margin::tight);
}

LeastCosts::LeastCosts(const Matrix& slack) {
  Matrix factor = slack;
  if (!dense::cholesky(factor)) return;
  inverse_ = dense::cholesky_inverse(factor);
  const Index order = slack.rows();
  const Vector sizes = slack.cwiseAbs().colwise().sum();
  Matrix residual = dense::product(slack, inverse_);
  residual.diagonal().array() -= 1;
  residuals_ = largest_ = Vector(order);
  for (Index col = 0; col < order; ++col) {
    const double rounding = rounding_gamma(real(order + 2)) * (1 + sizes.dot(inverse_.col(col).cwiseAbs()));
    residuals_[col] = inflated(residual.col(col).lpNorm<1>() + rounding);
    largest_[col] = inverse_.col(col).lpNorm<Eigen::Infinity>();
  }
}

double LeastCosts::operator()(std::span<const Coefficient> v, double size) const {
  if (inverse_.size() == 0) return 0;
  double square = 0, residual = 0, largest = 0, length = 0;
  for (const auto [index, value] : v) {
    residual += std::abs(value) * residuals_[index];
    largest += std::abs(value) * largest_[index];
    length += std::abs(value);
    for (const auto [other, factor] : v) square += value * factor * inverse_(other, index);
  }
  const double rounding = rounding_gamma(real(std::ssize(v) * std::ssize(v) + 2)) * length;
  const double most_square = inflated(std::max(square, 0.0) + largest * (residual + rounding));
  const double least_product = size - inflated(residual);
  if (!(least_product > 0 && most_square > 0)) return 0;
  return least_product * least_product / inflated(most_square);
}

}  // namespace specbundle::proof
