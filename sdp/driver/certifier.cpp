#include "sdp/driver/certifier.hpp"

#include "eigen_oracle/largest_eigenvalue.hpp"
#include "sdp/linear/dual_matrix.hpp"

namespace specbundle::sdp {
namespace {

constexpr const char* kOutOfRange =
    "Z could not be proved psd, because the data's errors or its range are too large for doubles";
constexpr const char* kOutOfTime = "Z could not be proved psd in the time that was left";
constexpr const char* kNoInterior = "no y was found that leaves Z positive definite, so the dual may have no interior";
constexpr const char* kAdvice = ". A known trace bound would give a conditional bound";

}  // namespace

/// The user's y. Where the rows bound the trace, it has moved so far that Z is psd if `ceiling` is right.
Vector Certifier::moved(const DualPoint& point, double ceiling) const {
  const Reduced& reduced = formulation_.problem;
  const bool can_move = reduced.trace.derived();
  const double shift = can_move ? reduced.trace.counted(ceiling) : reduced.perturbation;
  ReducedPoint shifted{point.dual};
  if (can_move) shifted.dual += shift * reduced.trace.direction;
  if (reduced.null_spaces.empty()) return reduced.to_user(std::move(shifted)).dual;

  // Z is now positive by about `margin` outside the null spaces. On them it must outweigh its coupling to the rest.
  const double margin = std::max(shift - point.lower, can_move ? 1e-14 : std::max(point.margin, 1e-14));
  const DualMatrix matrix(formulation_.map, point.dual);
  for (const auto& [block, basis] : reduced.null_spaces) {
    const Factor image = matrix.block(block).times(basis);
    const double coupling = (image - basis * (basis.transpose() * image)).squaredNorm();
    shifted.null_weight =
        std::max(shifted.null_weight, 1 + 2 * (image.norm() + std::abs(shift)) + 4 * coupling / margin);
  }
  return reduced.to_user(std::move(shifted)).dual;
}

/// Tries to prove that the top eigenvalue is at most `ceiling`.
std::optional<DualAnswer> Certifier::prove(const DualPoint& point, double ceiling, proof::Margin margin) {
  const StopScope uninterrupted;  // The prover keeps its own time.
  Vector dual = formulation_.seeks_feasibility ? Vector::Zero(std::ssize(job_.problem.rows))
                                               : job_.prover().free_variables().corrected(moved(point, ceiling));
  if (const auto bound = job_.prover().prove(dual, margin)) return DualAnswer{std::move(dual), bound, 0};
  const double left_over = formulation_.problem.trace.left_over(ceiling);
  if (!job_.options.trace_bound || left_over == 0) return {};
  const auto bound = job_.prover().prove_given_trace(
      dual, left_over * formulation_.problem.objective_scale * formulation_.problem.slack_gain,
      *job_.options.trace_bound);
  if (!bound) return {};
  return DualAnswer{std::move(dual), bound, std::min(formulation_.dual_error(ceiling), dual_error(point))};
}

std::optional<DualAnswer> Certifier::prove_below(const DualPoint& point, double tight, double loose) {
  const Reduced& reduced = formulation_.problem;
  const auto ceiling_for = [&](double value) { return (value - reduced.rhs.dot(point.dual)) / reduced.trace.value; };
  // Lanczos needs all the margin it can get. For Cholesky, the upper estimate often allows a tighter bound.
  if (tight < kInfinity) {
    if (auto answer = prove(point, std::min(ceiling_for(tight), point.upper + point.margin), proof::Margin::tight))
      return answer;
  }
  return prove(point, ceiling_for(loose));
}

DualAnswer Certifier::settle(const DualPoint& point) {
  constexpr int kMaxAttempts = 24;  // They span the twenty digits between the least margin and the norm of S.
  constexpr int kCloseAttempts = 3;
  const Reduced& reduced = formulation_.problem;
  const bool can_move = reduced.trace.derived() || job_.options.trace_bound;
  // No proof works with a margin near the rounding errors, or near underflow.
  double margin = std::max(
      {std::min(point.margin, point.upper - point.lower + point.margin / 16), 1e-13, 1e-280 / reduced.objective_scale});
  const bool is_faint = !reduced.trace.derived() && point.lower < reduced.perturbation;
  const proof::Margin kind = is_faint ? proof::Margin::faint : proof::Margin::wide;
  bool is_last = !can_move;
  double failed = 0;
  for (int attempt = 0; attempt < kMaxAttempts; ++attempt, margin *= attempt <= kCloseAttempts ? 4 : 10) {
    if (job_.prover().uses_lanczos()) {  // Its steps are about 40 over the root of the margin.
      const double steps = std::max(100.0, job_.seconds_left() / 2 / job_.prover().lanczos_step_seconds());
      margin = std::max({margin, 10 * point.margin, std::pow(40 / steps, 2)});
    }
    if (auto proved = prove(point, reduced.trace.counted(point.lower) + margin, kind))
      return failed > 0 ? narrowed(point, failed, margin, std::move(*proved)) : std::move(*proved);
    if (is_last) break;
    failed = margin;
    // A margin of the size of S needs no estimate. If that fails too, a wider one is unlikely to be worth its time.
    is_last = attempt >= kCloseAttempts && job_.seconds_left() < 0;
    if (is_last) margin = std::max(margin, 1 + point.dual.norm());
  }
  const std::string cause = reduced.obstacle != nullptr ? reduced.obstacle : kNoInterior;
  return {moved(point, 0), {}, dual_error(point), !can_move ? cause + kAdvice : is_last ? kOutOfTime : kOutOfRange};
}

/// `proved` has the margin `high`, and `low` was too little.
DualAnswer Certifier::narrowed(const DualPoint& point, double low, double high, DualAnswer proved) {
  constexpr double kCloseEnough = 1.2;
  while (high > kCloseEnough * low && job_.seconds_left() > job_.prover().cholesky_seconds()) {
    const double middle = std::sqrt(low * high);
    auto answer = prove(point, formulation_.problem.trace.counted(point.lower) + middle, proof::Margin::tight);
    (answer ? high : low) = middle;
    if (answer && answer->bound.value() < proved.bound.value()) proved = std::move(*answer);
  }
  return proved;
}

DualAnswer Certifier::best_of(std::vector<DualPoint> points, DualAnswer incumbent, DualPoint* winner) {
  const auto least = [&](const DualPoint& one) {
    return formulation_.problem.user_value(formulation_.bound_at(one, one.lower));
  };
  // Short of time, the point with the lowest upper estimate, or else the latest, must be the first.
  std::ranges::reverse(points);
  auto next =
      std::ranges::min_element(points, {}, [&](const DualPoint& one) { return formulation_.bound_at(one, one.upper); });
  while (!points.empty() && (!incumbent.bound || job_.seconds_left() > 0)) {
    if (least(*next) < incumbent.bound.value()) {
      const DualPoint sharp = sharpened(*next);
      DualAnswer answer = least(sharp) < incumbent.bound.value() ? settle(sharp) : DualAnswer();
      if (answer.bound.value() < incumbent.bound.value()) {
        incumbent = std::move(answer);
        if (winner != nullptr) *winner = std::move(*next);
      }
    }
    points.erase(next);
    next = std::ranges::min_element(points, {}, least);
  }
  return incumbent;
}

DualAnswer Certifier::moved_towards(const DualPoint& outside, DualAnswer proved) {
  constexpr int kBisections = 5;  // They find the share within a factor of 2.
  const StopScope uninterrupted;
  const Vector inside = proved.dual;
  const Vector target = moved(outside, 0);
  const double gain = proved.bound.value() - proof::dual_objective(job_.problem, target).value;
  if (!(gain > job_.options.tolerance * std::abs(proved.bound.value()))) return proved;
  double low = kHalfDigits;
  double high = 1;
  for (int step = 0; step < kBisections && job_.seconds_left() > job_.prover().cholesky_seconds(); ++step) {
    const double share = std::sqrt(low * high);
    Vector dual = job_.prover().free_variables().corrected((1 - share) * target + share * inside);
    const proof::Bound bound = job_.prover().prove(dual, proof::Margin::tight);
    (bound ? high : low) = share;
    if (bound.value() < proved.bound.value()) proved = {std::move(dual), bound, 0};
  }
  return proved;
}

/// By a Lanczos run that owes nothing to the engine's subspace.
DualPoint Certifier::estimated_afresh(DualPoint point, double accuracy, Index products) const {
  const DualMatrix matrix(formulation_.map, point.dual);
  Random random(job_.options.seed);
  point.upper = point.lower;
  for (Index block = 0; block < formulation_.problem.blocks(); ++block) {
    const auto estimate = eigen_oracle::largest_eigenvalue(matrix.block(block),
                                                           {.excluded = formulation_.problem.null_space(block),
                                                            .vectors = 0,
                                                            .accuracy = accuracy,
                                                            .max_products = products},
                                                           random);
    point.lower = std::max(point.lower, estimate.lower);
    point.upper = std::max(point.upper, estimate.upper);
  }
  return point;
}

DualPoint Certifier::sharpened(DualPoint point) const {
  if (point.upper - point.lower <= point.margin) return point;
  DualPoint fresh = estimated_afresh(point, point.margin, 100);
  if (point.upper < kInfinity && point.upper >= fresh.lower) fresh.upper = point.upper;
  return fresh;
}

/// The oracle's upper estimate is far too high where R has light columns.
double Certifier::dual_error(const DualPoint& point) const {
  const double error = formulation_.dual_error(point.upper);
  const double tolerance = job_.options.tolerance;
  if (error <= tolerance || formulation_.dual_error(point.lower) > tolerance || job_.reason_to_stop()) return error;
  const double accuracy = tolerance / 10 / formulation_.dual_error(1);
  return std::min(error, formulation_.dual_error(estimated_afresh(point, accuracy, 2000).upper));
}

Vector Certifier::ray(const DualPoint& point) const {
  const Trace& trace = formulation_.problem.trace;
  // Half of the way to b'y = 0 leaves room on both sides.
  return moved(point, trace.counted(point.lower) + std::abs(formulation_.estimate(point)) / trace.value / 2);
}

}  // namespace specbundle::sdp
