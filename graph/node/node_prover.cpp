#include "graph/node/node_prover.hpp"

#include "graph/node/bound_statement.hpp"

namespace specbundle::graph {
namespace {

// These two are in units of the scale.
constexpr double kNullEigenvalue = 100;  // of Z on the null vectors
constexpr double kLeastShift = 2 * std::numeric_limits<float>::epsilon();
constexpr double kShiftStep = 8;
constexpr int kShiftBisections = 4;
// Z must be safely definite to have an inverse. This share of the gap is spent on that.
constexpr double kSpentGap = 0.25;
// A certificate's multipliers are whole multiples of the scale over 2 to this power.
constexpr int kStatedBits = 44;

bool counts(const Inequality& inequality) {
  return inequality.multiplier > 0 || (inequality.is_equation && inequality.multiplier < 0);
}

}  // namespace

NodeProver::NodeProver(const DenseSdp& sdp, double scale, const NodePoint& point, const Vector& diagonal)
    : sdp_(sdp), slack_(Matrix::Zero(sdp.order(), sdp.order())), scale_(scale) {
  add_multiples(point);
  Rounded added{-2 * slack_.trace()};
  slack_.diagonal().setZero();
  slack_ += Matrix(slack_.transpose());
  slack_ -= sdp.objective;
  if (diagonal.size() > 0) {
    slack_.diagonal() = diagonal;
  } else {
    // This y makes each row of Z R orthogonal to that of R.
    Matrix factor = point.factor();
    factor.rowwise().normalize();
    slack_.diagonal() = -dense::product(slack_, factor).cwiseProduct(factor).rowwise().sum();
  }
  added.error = rounding_gamma(terms_ + sdp.order() + 8) * sizes_;
  if (sdp.nulls.cols() > 0) {
    correction_ = sdp.correction(slack_, kNullEigenvalue * scale);
    const Matrix null = sdp.null_matrix(correction_);
    slack_ -= null;
    added = added + Rounded{null.trace()};
    const double sizes = 2 * sdp.nulls.cwiseAbs().colwise().sum().dot(correction_.cwiseAbs().colwise().sum());
    added.error += rounding_gamma(real(sdp.nulls.cols() + sdp.order() + 4)) * sizes;
  }
  added.error = inflated(added.error + 2 * kUnitRoundoff * sdp.objective.lpNorm<1>() + kLengthLostToUnderflow);
  constant_ = sdp.sparse.constant + added;
}

void NodeProver::add(int row, int col, double weight) {
  slack_(row, col) -= weight / 2;
  sizes_ += std::abs(weight);
  ++terms_;
}

void NodeProver::add_multiples(const NodePoint& point) {
  for (const Inequality& inequality : point.inequalities) {
    const double weight = scale_ * inequality.multiplier;
    if (!counts(inequality)) continue;
    add(0, 0, weight * inequality.size / 2);
    add(0, 0, -weight * inequality.least_square(sdp_.sparse.parts) / 2);
    for (int k = 1; k < inequality.size; ++k) {
      const Member one = inequality.slots[k];
      for (const Member other : inequality.members().first(k))
        add(row_of(other), row_of(one), weight * sign_of(one) * sign_of(other));
    }
  }
  for (const NodeRow& row : point.rows) {
    if (!(row.multiplier > 0)) continue;
    const double weight = scale_ * row.multiplier * row.unit();
    for (const Entry& entry : row.entries) add(entry.row, entry.col, weight * entry.value);
  }
}

double NodeProver::shift_for(double bound) const {
  return (bound - constant_.upper() - slack_.trace()) / real(slack_.rows());
}

Matrix NodeProver::shifted(double shift) const {
  Matrix matrix = slack_;
  matrix.diagonal().array() += shift;
  return matrix;
}

bool NodeProver::seems_definite(double shift) const {
  Matrix matrix = shifted(shift);
  return dense::cholesky(matrix);
}

proof::Bound NodeProver::bound_below(double threshold) {
  const double room = shift_for(threshold);
  if (!(room > 0) || !seems_definite(0.98 * room)) return {};
  return proof::prove_unit_diagonal(constant_, shifted(proved_shift_ = 0.99 * room));
}

proof::Bound NodeProver::best_bound(double known) {
  double high = shift_for(known);
  if (!(high > 0) || !seems_definite(high)) return {};
  double low = high / kShiftStep;
  for (; low > kLeastShift * scale_ && seems_definite(low); low /= kShiftStep) high = low;
  for (int step = 0; step < kShiftBisections; ++step) {
    const double middle = std::sqrt(low * high);
    (seems_definite(middle) ? high : low) = middle;
  }
  best_shift_ = proved_shift_ = 1.01 * high;
  return proof::prove_unit_diagonal(constant_, shifted(*best_shift_));
}

void NodeProver::state(const NodePoint& point, std::string& text) const {
  BoundStatement statement(sdp_.sparse, std::ldexp(1, std::max(kStatedBits - std::ilogb(scale_), 1)), false, text);
  for (const Inequality& inequality : point.inequalities) {
    if (counts(inequality)) statement.add_clique(scale_ * inequality.multiplier, inequality.members());
  }
  for (const NodeRow& row : point.rows) {
    if (row.multiplier > 0) statement.add_row(scale_ * row.multiplier * row.unit(), row);
  }
  for (Index k = 0; k < correction_.cols(); ++k) statement.add_null(sdp_.null_numbers[k], 2 * correction_.col(k));
  statement.add_diagonal(slack_.diagonal().array() + proved_shift_);
}

// Where x(i) = s x(j), the vector e(i) + s e(j) has the product 2 or -2 with x.
double NodeProver::tie_by_reduced_costs(double threshold, search::Ties& ties) const {
  if (!best_shift_) return -kInfinity;
  const double shift = *best_shift_ + kSpentGap * (*best_shift_ - shift_for(threshold));
  const Matrix slack = shifted(shift);
  const proof::LeastCosts least_cost(slack);
  const double gap = (shift - shift_for(threshold)) * real(slack_.rows());
  std::optional<proof::Bound> bound;
  double dropped = -kInfinity;
  for (int drop = 1; drop < slack.rows(); ++drop) {
    for (int keep = 0; keep < drop; ++keep) {
      for (const double sign : {1, -1}) {
        const double cost = least_cost(std::array{Coefficient{keep, 1}, Coefficient{drop, sign}}, 2);
        if (!(cost > gap)) continue;
        if (!bound) bound = proof::prove_unit_diagonal(constant_, slack);
        const double child = (*bound + proof::Bound::counted({-cost})).value();
        if (!(child < threshold)) continue;
        ties.add(keep, drop, sign > 0);
        dropped = std::max(dropped, child);
      }
    }
  }
  return dropped;
}

}  // namespace specbundle::graph
