#include "sdp/qsdp/interior_point.hpp"

#include <algorithm>
#include <cmath>

#include "base/kernels.hpp"
#include "base/parallel.hpp"
#include "base/plain_lanczos.hpp"
#include "base/stop_scope.hpp"

namespace specbundle::sdp {
namespace {

constexpr Index kMaxNewtonSteps = 150;  // several times what a solve that converges takes
// Steps in a row that lower neither the error nor the complementarity gap.
constexpr Index kPatience = 6;
// The wanted accuracy has this much room, so below it the first such step is the last.
constexpr double kTolerableError = 2.5;
// So many steps of Lanczos usually find the step length. The next factorisation checks it.
constexpr Index kLanczosSteps = 12;
constexpr Index kClearedOrder = 100;
constexpr double kWaypointError = 3e3;
constexpr int kMaxShortenings = 12;  // They leave under a tenth of a step.
constexpr Index kEntriesInPiece = dense::kFullSpeedWidth * dense::kFullSpeedWidth;

/// The smallest eigenvalue of L^-1 change L^-T.
double lowest_relative_change(const Matrix& factor, const Matrix& change) {
  const Index order = factor.rows();
  if (order < kLanczosSteps + kLanczosSteps / 2) return dense::eigenvalues(dense::whiten(change, factor))[order - 1];
  const auto lower = factor.triangularView<Eigen::Lower>();
  Vector inner(order);
  const auto product = [&](const Vector& in, Vector& out) {
    inner = lower.adjoint().solve(in);
    out.noalias() = change * inner;
    lower.solveInPlace(out);
  };
  PlainLanczos lanczos(product, Vector::LinSpaced(order, 1, real(order)).array().square().sin());
  double previous = lanczos.lowest_after(kLanczosSteps / 2);
  for (Index steps = kLanczosSteps;; steps += kLanczosSteps / 2) {
    const double lowest = lanczos.lowest_after(steps);
    if (!(previous - lowest > 0.002 * std::max(1.0, -lowest)) || steps >= order) return 2 * lowest - previous;
    previous = lowest;
  }
}

/// How far the point can move along `change` before it leaves the cone, up to `enough`.
double distance_to_boundary(const BlockMatrix& point, const std::vector<Matrix>& factors, const BlockMatrix& change,
                            double enough) {
  double lowest = -1 / enough;
  if (point.scalars.size() > 0) lowest = std::min(lowest, change.scalars.cwiseQuotient(point.scalars).minCoeff());
  Matrix moved;
  for (std::size_t k = 0; k < factors.size(); ++k) {
    // Of many cones few shorten the step, and a factorisation clears the others.
    if (factors[k].rows() <= kClearedOrder && dense::cholesky(moved = point.cones[k] - change.cones[k] / lowest))
      continue;
    lowest = std::min(lowest, lowest_relative_change(factors[k], change.cones[k]));
  }
  return -1 / lowest;
}

bool factor_cones(const BlockMatrix& point, std::vector<Matrix>& factors) {
  factors.resize(point.cones.size());
  std::atomic<bool> is_inside = true;
  point.for_each_cone([&](Index k) {
    if (is_inside && !dense::cholesky(factors[k] = point.cones[k])) is_inside = false;
  });
  return is_inside;
}

struct StepLengths {
  double primal;
  double dual;

  [[nodiscard]] double shorter() const { return std::min(primal, dual); }
};

class InteriorPoint {
 public:
  InteriorPoint(NewtonSystem& system, PrimalDual start)
      : system_(system), point_(std::move(start)), order_(point_.primal.order()) {
    factor_cones(point_.primal, factors_.primal);
    factor_cones(point_.slack, factors_.slack);
  }

  [[nodiscard]] const PrimalDual& point() const { return point_; }
  [[nodiscard]] const std::vector<Matrix>& roots() const { return factors_.primal; }
  [[nodiscard]] double gap() const { return point_.primal.dot(point_.slack); }

  /// False if no step can be taken, or if the solve must stop.
  bool step(const Residuals& residuals) try {
    StopScope::poll();
    if (order_ == 0 || !system_.factor(point_, residuals, factors_)) return false;
    const PrimalDual predictor = system_.direction(0, nullptr);
    if (!is_finite(predictor)) return false;
    const StepLengths predicted = lengths(predictor, boundary_share_);
    const double predicted_gap = gap() + predicted.primal * predictor.primal.dot(point_.slack) +
                                 predicted.dual * point_.primal.dot(predictor.slack) +
                                 predicted.primal * predicted.dual * predictor.primal.dot(predictor.slack);
    // Short steps call for more centring (Toh, Todd and Tutuncu's rule).
    const double exponent = std::max(1.0, 3 * std::pow(predicted.shorter(), 2));
    const double centring = std::pow(std::clamp(predicted_gap / gap(), 0.0, 1.0), exponent);
    const double target = std::max(centring * gap(), std::min(residuals.least_gap, gap()));
    const PrimalDual corrector = system_.direction(target / order_, &predictor);
    if (!is_finite(corrector)) return false;
    return advance(corrector, lengths(corrector, 0.9 + 0.09 * predicted.shorter()));
  } catch (const Stopped&) {
    return false;
  }

 private:
  static bool is_finite(const PrimalDual& change) {
    return std::isfinite(change.primal.dot(change.primal) + change.slack.dot(change.slack));
  }

  [[nodiscard]] StepLengths lengths(const PrimalDual& change, double share) const {
    StepLengths result{};
    parallel::both(
        [&] { result.primal = share * distance_to_boundary(point_.primal, factors_.primal, change.primal, 1 / share); },
        [&] { result.dual = share * distance_to_boundary(point_.slack, factors_.slack, change.slack, 1 / share); });
    if (system_.couples(change)) result.primal = result.dual = result.shorter();
    return result;
  }

  bool advance(const PrimalDual& change, StepLengths length) {
    for (int attempt = 0; attempt < kMaxShortenings; ++attempt) {
      PrimalDual next = point_;
      next.primal.add(length.primal, change.primal);
      next.dual += length.dual * change.dual;
      next.slack.add(length.dual, change.slack);
      if (factor_cones(next.primal, factors_.primal) && factor_cones(next.slack, factors_.slack)) {
        point_ = std::move(next);
        system_.adjust(point_);
        boundary_share_ = 0.9 + 0.09 * length.shorter();
        return true;
      }
      length = {0.8 * length.primal, 0.8 * length.dual};
    }
    return false;
  }

  NewtonSystem& system_;
  PrimalDual point_;
  ConeFactors factors_;
  double order_;
  double boundary_share_ = 0.9;
};

}  // namespace

void BlockMatrix::add(double weight, const BlockMatrix& other) {
  for (std::size_t k = 0; k < cones.size(); ++k) {
    parallel::for_pieces(cones[k].size(), kEntriesInPiece, [&](Index first, Index end) {
      double* const own = cones[k].data() + first;
      kernels::combine(1.0, own, weight, other.cones[k].data() + first, end - first, own);
    });
  }
  scalars += weight * other.scalars;
}

double BlockMatrix::dot(const BlockMatrix& other) const {
  double sum = scalars.dot(other.scalars);
  for (std::size_t k = 0; k < cones.size(); ++k) {
    sum += parallel::sum_pieces(cones[k].size(), kEntriesInPiece, [&](Index first, Index end) {
      return Vector::Map(cones[k].data() + first, end - first)
          .dot(Vector::Map(other.cones[k].data() + first, end - first));
    });
  }
  return sum;
}

double BlockMatrix::trace() const {
  double sum = scalars.sum();
  for (const Matrix& cone : cones) sum += cone.trace();
  return sum;
}

double BlockMatrix::order() const {
  Index sum = scalars.size();
  for (const Matrix& cone : cones) sum += cone.rows();
  return real(sum);
}

void BlockMatrix::for_each_cone(const std::function<void(Index)>& visit) const {
  const auto is_large = [&](Index k) { return cones[k].rows() >= dense::kFullSpeedWidth; };
  const Index piece = std::ssize(cones) / 64 + 1;
  parallel::for_pieces(std::ssize(cones), piece, [&](Index first, Index end) {
    for (Index k = first; k < end; ++k) {
      if (!is_large(k)) visit(k);
    }
  });
  for (Index k = 0; k < std::ssize(cones); ++k) {
    if (is_large(k)) visit(k);
  }
}

InteriorPointOutcome solve_interior_point(NewtonSystem& system, const std::function<void(const PrimalDual&)>& report,
                                          std::optional<PrimalDual> start) {
  InteriorPoint method(system, start ? std::move(*start) : system.start());
  InteriorPointOutcome best{method.point(), method.roots()};
  double lowest_gap = kInfinity;
  double lowest_residual = kInfinity;
  double marked_error = kInfinity;
  for (Index idle = 0; best.steps < kMaxNewtonSteps && idle < (best.error < kTolerableError ? 1 : kPatience);
       ++best.steps) {
    const Residuals residuals = system.residuals(method.point());
    const double residual = residuals.primal.norm();
    const bool gains = residuals.error < 0.95 * best.error || residual < 0.95 * lowest_residual ||
                       (method.gap() < 0.9 * lowest_gap && residuals.error < 10 * best.error) || best.error > 1e3;
    // Steps that rounding errors spoil can creep on for long.
    const bool progress = system.is_accurate() ? gains : residuals.error < marked_error / 2;
    if (progress) marked_error = std::min(residuals.error, best.error);
    idle = progress ? 0 : idle + 1;
    lowest_gap = std::min(lowest_gap, method.gap());
    lowest_residual = std::min(lowest_residual, residual);
    if (residuals.error < best.error) {
      best.point = method.point();
      best.roots = method.roots();
      best.error = residuals.error;
    }
    if (best.error <= 1) break;
    if (report && !best.waypoint && residuals.error < kWaypointError) best.waypoint = method.point();
    if (report) report(method.point());
    if (!method.step(residuals)) break;
  }
  if (best.steps == 0) StopScope::poll();
  for (Matrix& root : best.roots) root.triangularView<Eigen::StrictlyUpper>().setZero();
  return best;
}

}  // namespace specbundle::sdp
