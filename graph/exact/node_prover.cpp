#include "graph/exact/node_prover.hpp"

#include "base/rounded.hpp"
#include "proof/prover.hpp"

namespace specbundle::graph {
namespace {

// An inequality's weight is a whole number up to kLargestWeight, and only so many count, so their sums stay exact.
constexpr double kGrainsPerUnit = 0x1p22;
constexpr double kLargestWeight = 0x1p28;
constexpr std::size_t kMostInequalities = std::size_t{1} << 18U;
static_assert(kLargestWeight * kMostInequalities * Inequality::kMostMembers * Inequality::kMostMembers <= 0x1p53);

// The bound is tightest as the multiplier of the balance goes to infinity, and loses about its inverse.
constexpr double kBalanceWeight = 1e4;
constexpr double kShiftStep = 8;
constexpr double kLeastShift = 1;  // in grains
constexpr int kShiftBisections = 4;

SymmetricMatrix upper_triangle(const Matrix& matrix) {
  SymmetricMatrix result;
  result.entries.reserve(matrix.size() / 2 + matrix.rows());
  for (int col = 0; col < matrix.cols(); ++col) {
    for (int row = 0; row <= col; ++row) {
      if (matrix(row, col) != 0) result.entries.push_back({row, col, matrix(row, col)});
    }
  }
  return result;
}

}  // namespace

NodeProver::NodeProver(const Subproblem& subproblem, double scale, const NodePoint& point,
                       const Vector& balance_multiplier)
    : subproblem_(subproblem),
      sum_(Matrix::Zero(point.order(), point.order())),
      grain_(scale / kGrainsPerUnit),
      balance_weight_(kBalanceWeight * scale) {
  double members = 0;
  for (const Inequality& inequality :
       std::span(point.inequalities).first(std::min(point.inequalities.size(), kMostInequalities))) {
    const double weight = std::floor(inequality.multiplier / 2 * kGrainsPerUnit);
    if (!(weight > 0 && weight <= kLargestWeight) || inequality.size % 2 == 0) continue;
    count_ += weight;
    members += weight * inequality.size;
    for (int k = 0; k < inequality.size; ++k) {
      const Member one = inequality.slots[k];
      const double signed_weight = weight * sign_of(one);
      for (const Member other : inequality.members().first(k))
        sum_(row_of(other), row_of(one)) += signed_weight * sign_of(other);
    }
  }
  // The diagonal of X is 1, so each member's own term is a constant.
  count_ -= members;
  sum_ += Matrix(sum_.transpose());
  // This y makes each row of Z R orthogonal to that of R.
  slack_ = -subproblem.objective - grain_ * sum_;
  Matrix factor = point.factor();
  factor.rowwise().normalize();
  diagonal_ = -dense::product(slack_, factor).cwiseProduct(factor).rowwise().sum();
  for (Index row = 0; row < subproblem.balance.size(); ++row) {
    diagonal_[row] -= subproblem.balance[row] * factor.row(row).dot(balance_multiplier) / 2;
    slack_.col(row) += balance_weight_ * subproblem.balance[row] * subproblem.balance;
  }
  slack_.diagonal() += diagonal_;
}

double NodeProver::shift_for(double bound) const {
  return (bound - subproblem_.constant - diagonal_.sum() + grain_ * count_) / subproblem_.order();
}

bool NodeProver::seems_definite(double shift) const {
  Matrix shifted = slack_;
  shifted.diagonal().array() += shift;
  return dense::cholesky(shifted);
}

proof::Bound NodeProver::prove(double shift) const {
  const int order = subproblem_.order();
  Problem problem{{order}, upper_triangle(subproblem_.objective)};
  Vector dual(order + (subproblem_.balance.size() > 0 ? 2 : 1));
  problem.rows.reserve(dual.size());
  const auto add = [&](Row row, double multiplier) {
    dual[std::ssize(problem.rows)] = multiplier;
    problem.rows.push_back(std::move(row));
  };
  for (int i = 0; i < order; ++i) add({{{{i, i, 1}}}, Sense::equal, 1}, diagonal_[i] + shift);
  add({upper_triangle(sum_), Sense::at_least, count_}, -grain_);
  if (subproblem_.balance.size() > 0) add({{{}, {{1, subproblem_.balance}}}, Sense::equal, 0}, balance_weight_);
  const Options options{.proof = Proof::cholesky};
  return proof::Bound::counted({subproblem_.constant}) +
         proof::Prover(problem, options).prove(dual, proof::Margin::tight);
}

proof::Bound NodeProver::bound_below(double threshold) {
  const double room = shift_for(threshold);
  if (!(room > 0) || !seems_definite(0.98 * room)) return {};
  return prove(0.99 * room);
}

proof::Bound NodeProver::best_bound(double known) {
  double high = shift_for(known);
  if (!(high > 0) || !seems_definite(high)) return {};
  double low = high / kShiftStep;
  for (; low > kLeastShift * grain_ && seems_definite(low); low /= kShiftStep) high = low;
  for (int step = 0; step < kShiftBisections; ++step) {
    const double middle = std::sqrt(low * high);
    (seems_definite(middle) ? high : low) = middle;
  }
  return prove(1.01 * high);
}

}  // namespace specbundle::graph
