#include "graph/node/face_lagrangian.hpp"

namespace specbundle::graph {
namespace {

constexpr float kDiagonalPenalty = 2.6F;  // times the root of the rows' penalty
// A round goes on until the slope is this small beside what the update of the multipliers will do (Rockafellar, 1976).
constexpr double kSlopeShare = 0.01;
constexpr int kMostSteps = 40;
// The preconditioners are renewed once the penalty has changed by this factor.
constexpr float kPenaltyDrift = 2.7F;

}  // namespace

FaceLagrangian::FaceLagrangian(const DenseSdp& sdp, double scale, NodePoint& point)
    : Lagrangian(sdp, scale, point),
      barred_(Matrix::Identity(point.order(), sdp.nulls.cols() + 1)),
      centre_(barred_.col(0)),
      first_in_(1, point.order()),
      first_out_(first_in_) {
  Index rank = 1;
  for (const auto& null : sdp.nulls.colwise()) {
    Vector rest = null;
    for (Index earlier = 0; earlier < rank; ++earlier) rest -= barred_.col(earlier).dot(rest) * barred_.col(earlier);
    if (rest.norm() < kHalfDigits * null.norm()) continue;
    barred_.col(rank) = rest.normalized();
    centre_ -= null.dot(centre_) / rest.norm() * barred_.col(rank);
    ++rank;
  }
  barred_.conservativeResize(Eigen::NoChange, rank);
  basis_ = panel_of(barred_);
  turned_basis_ = panel_of(barred_.transpose());
  point.diagonal.resize(point.order());

  // A reflection takes row 0 to the first unit vector.
  Matrix factor = point.factor();
  Vector normal = factor.row(0).normalized().transpose();
  const double sign = normal[0] > 0 ? -1 : 1;
  normal[0] -= sign;
  normal.normalize();
  factor -= 2 * (factor * normal) * normal.transpose();
  factor.col(0) *= sign;
  restart_near(std::move(factor));
}

void FaceLagrangian::restart_near(Matrix factor) {
  factor -= dense::product(barred_, dense::product(barred_.transpose(), factor));
  factor.col(0) += centre_;
  restart(panel_of(factor.transpose()));
  shares_ = Panel(now_.axes.rows(), basis_.cols());
  along_ = now_.axes;
}

void FaceLagrangian::align(Random& random) {
  restart_near(principal_axes(matrix_of(now_.axes).transpose(), 1, random).transpose());
}

float FaceLagrangian::diagonal_penalty() const { return kDiagonalPenalty * std::sqrt(penalty_); }

void FaceLagrangian::evaluate(Trial& trial) {
  penalise(trial);
  const float penalty = diagonal_penalty();
  for (int row = 1; row < point_.order(); ++row) {
    const float excess = x_[row][row] - 1;
    const float pull = point_.diagonal[row] + penalty * excess;
    matrix_[row][row] += pull;
    trial.value -= pull + 0.5 * penalty * excess * excess;
    trial.plain_value -= pull;
  }
  for (int row = 0; row < point_.order(); ++row) trial.radial[0][row] = matrix_[row][row] - objective_[row][row];
  differentiate(trial);
  double quadratic = 0;
  for (int axis = 0; axis < trial.axes.rows(); ++axis)
    quadratic += kernels::dot(trial.axes[axis], trial.gradient[axis], trial.axes.stride()) / 2;
  trial.radial[0][0] -= static_cast<float>(quadratic);
  trial.value += quadratic;
  trial.plain_value += quadratic;
  multiply(trial.gradient, basis_, shares_);
  multiply(shares_, turned_basis_, along_);
  combine(trial.gradient, -1, along_, trial.gradient);
}

Panel FaceLagrangian::inverse_on_face(const Matrix& hessian, double& shift, const Test& should_stop) const {
  const Matrix image = dense::product(hessian, barred_);
  const Matrix rest = image - (dense::product(barred_, dense::product(barred_.transpose(), image)) + barred_) / 2;
  const Matrix half = dense::product(barred_, rest.transpose());
  const Matrix base = hessian - half - half.transpose();  // It has the eigenvalue 1 off the face.
  Matrix factor;
  const auto is_definite = [&](double added) {
    factor = base;
    factor.diagonal().array() += added;
    return dense::cholesky(factor);
  };
  while (std::isfinite(shift) && !should_stop() && !is_definite(shift)) shift *= 2;
  if (should_stop() || !is_definite(2 * shift)) return {point_.order(), point_.order()};
  return panel_of(dense::cholesky_inverse(factor) - dense::product(barred_, barred_.transpose()) / (1 + 2 * shift));
}

// The Hessian is twice Z on each axis, plus that of the penalties. The first axis is much the longest, so there the
// penalties count in full. On the others only their mean does.
void FaceLagrangian::prepare(const Test& should_stop) {
  if (is_prepared_ && std::max(penalty_ / prepared_penalty_, prepared_penalty_ / penalty_) < kPenaltyDrift) return;
  const Index order = point_.order();
  const Vector signs = Eigen::VectorXf::Map(now_.axes[0], order).cast<double>();
  Panel full = x_;
  mirror(full);
  const Matrix spread = matrix_of(full) - signs * signs.transpose();
  const Vector lengths = spread.diagonal().cwiseMax(0);
  auto [first, by_entry] = penalties_->curvature_at(signs);
  const double own = 4 * diagonal_penalty();
  first.diagonal() += own * signs.cwiseAbs2();
  const Matrix slack = matrix_of(matrix_);
  Matrix rest = slack + by_entry.bottomRightCorner(order - 1, order - 1).sum() / real(order * order) * spread;
  rest.diagonal() += 2.0 / now_.axes.rows() * (by_entry * lengths + own * lengths);
  double shift = kFirstShift;
  rest_inverse_ = inverse_on_face(rest, shift, should_stop);
  first_inverse_ = inverse_on_face(first + slack, shift, should_stop);
  prepared_penalty_ = penalty_;
  is_prepared_ = true;
}

void FaceLagrangian::precondition(const Panel& in, Panel& out) {
  multiply(in, rest_inverse_, out);
  std::copy_n(in[0], in.stride(), first_in_[0]);
  multiply(first_in_, first_inverse_, first_out_);
  std::copy_n(first_out_[0], in.stride(), out[0]);
}

bool FaceLagrangian::needs_more(int steps) const {
  if (steps % 2 == 1 || steps >= kMostSteps) return steps < kMostSteps;
  double change = penalties_->squared_change(now_.pulls) / penalty_;
  for (int row = 1; row < point_.order(); ++row) change += diagonal_penalty() * std::pow(x_[row][row] - 1, 2);
  return slope_ >= kSlopeShare * change;
}

void FaceLagrangian::keep() {
  point_.axes = now_.axes;
  const Vector lengths = matrix_of(now_.axes).colwise().squaredNorm();
  for (int row = 1; row < point_.order(); ++row)
    point_.diagonal[row] += diagonal_penalty() * static_cast<float>(lengths[row] - 1);
  normalise_columns(point_.axes);
}

Vector FaceLagrangian::diagonal() const { return scale_ * matrix_of(now_.radial).transpose(); }

}  // namespace specbundle::graph
