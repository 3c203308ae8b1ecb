#include "sdp/driver/dual_answer.hpp"

#include "eigen_oracle/largest_eigenvalue.hpp"
#include "proof/measure.hpp"
#include "sdp/linear/dual_matrix.hpp"
#include "sdp/presolve/mapping.hpp"

namespace specbundle::sdp {

Vector DualFinisher::shifted(const Formulation& formulation, const DualPoint& point, double ceiling) const {
  const Reduced& reduced = formulation.problem;
  const double shift = reduced.trace.counted(ceiling);
  Vector dual = dual_to_user(reduced, point.dual + shift * reduced.trace.direction, std::ssize(problem_.rows));
  if (reduced.null_rows.empty()) return dual;

  // Z is now positive by about `margin` outside the null spaces. The rows that define them need a multiplier that
  // outweighs Z on them and its coupling to the rest. It costs nothing, since their right-hand side is 0.
  const double margin = std::max(shift - point.lower, 1e-14);
  const DualMatrix matrix(formulation.map, point.dual);
  double multiplier = 0;
  for (const auto& [block, space] : reduced.null_spaces) {
    const Factor image = matrix.block(block).times(space.basis);
    const double coupling = (image - space.basis * (space.basis.transpose() * image)).squaredNorm();
    multiplier =
        std::max(multiplier, (1 + 2 * (image.norm() + std::abs(shift)) + 4 * coupling / margin) / space.strength);
  }
  for (const auto& [row, sign] : reduced.null_rows) dual[row] = sign * multiplier * reduced.objective_scale;
  return dual;
}

DualAnswer DualFinisher::answer(Vector dual, proof::Bound bound, double error) const {
  const double objective = proof::dual_objective(problem_, dual).value;
  return {std::move(dual), objective, bound, error};
}

std::optional<DualAnswer> DualFinisher::prove(const Formulation& formulation, const DualPoint& point, double ceiling,
                                              bool tight) {
  const Reduced& reduced = formulation.problem;
  if (reduced.trace.derived()) {
    Vector dual = shifted(formulation, point, ceiling);
    if (const auto bound = prover_.prove(dual, tight)) return answer(std::move(dual), bound, 0);
    return {};
  }
  Vector dual = dual_to_user(reduced, point.dual, std::ssize(problem_.rows));
  if (const auto bound = prover_.prove(dual)) return answer(std::move(dual), bound, 0);
  if (!options_.trace_bound) return {};
  const auto bound =
      prover_.prove_given_trace(dual, std::max(ceiling, 0.0) * reduced.objective_scale, *options_.trace_bound);
  if (!bound) return {};
  return answer(std::move(dual), bound, formulation.tolerances.dual_error(std::min(ceiling, point.upper)));
}

DualAnswer DualFinisher::settle(const Formulation& formulation, const DualPoint& point) {
  constexpr int kMaxAttempts = 24;
  const Reduced& reduced = formulation.problem;
  const bool can_move = reduced.trace.derived() || options_.trace_bound;
  // No proof works with a margin near the rounding errors, or near underflow.
  double margin = std::max(
      {std::min(point.margin, point.upper - point.lower + point.margin / 16), 1e-13, 1e-280 / reduced.objective_scale});
  if (prover_.uses_lanczos()) {  // Its steps are about 40 over the root of the margin.
    const double steps = std::max(100.0, deadline_.seconds_left() / 2 / prover_.lanczos_step_seconds());
    margin = std::max({margin, 10 * point.margin, std::pow(40 / steps, 2)});
  }
  for (int attempt = 0; attempt < (can_move ? kMaxAttempts : 1); ++attempt, margin *= attempt < 4 ? 4 : 10) {
    if (auto proved = prove(formulation, point, reduced.trace.counted(point.lower) + margin)) return std::move(*proved);
  }
  DualAnswer unproved = answer(dual_to_user(reduced, point.dual, std::ssize(problem_.rows)), {},
                               formulation.tolerances.dual_error(point.upper));
  unproved.remark =
      can_move ? "Z could not be proved psd, because the data's errors or its range are too large for doubles"
               : "Z could not be proved psd at this y, and the rows give no bound on the trace by which to move it. "
                 "A known trace bound would give a conditional bound";
  return unproved;
}

double DualFinisher::bound_at(const Formulation& formulation, const DualPoint& point, double ceiling) const {
  const Reduced& reduced = formulation.problem;
  const double linear = reduced.rhs.dot(point.dual);
  if (reduced.trace.derived()) return linear + reduced.trace.value * reduced.trace.counted(ceiling);
  return ceiling <= 0 ? linear : linear + ceiling * options_.trace_bound.value_or(kInfinity) / reduced.primal_scale;
}

void DualFinisher::sharpen(const Formulation& formulation, DualPoint& point) const {
  if (point.upper - point.lower <= point.margin) return;
  const DualMatrix matrix(formulation.map, point.dual);
  Random random(options_.seed);
  double upper = -kInfinity;
  for (Index block = 0; block < formulation.problem.blocks(); ++block) {
    const auto space = formulation.problem.null_spaces.find(block);
    const Factor excluded = space != formulation.problem.null_spaces.end() ? space->second.basis : Factor();
    const auto estimate = eigen_oracle::largest_eigenvalue(
        matrix.block(block), {.excluded = excluded, .vectors = 0, .accuracy = point.margin, .max_products = 100},
        random);
    point.lower = std::max(point.lower, estimate.lower);
    upper = std::max(upper, estimate.upper);
  }
  if (point.upper == kInfinity || point.upper < point.lower) point.upper = std::max(upper, point.lower);
}

Vector DualFinisher::ray(const Formulation& formulation, const DualPoint& point) const {
  const Reduced& reduced = formulation.problem;
  if (!reduced.trace.derived()) return dual_to_user(reduced, point.dual, std::ssize(problem_.rows));
  // Half of the way to b'y = 0 leaves room on both sides.
  const double value = reduced.rhs.dot(point.dual) / reduced.trace.value + reduced.trace.counted(point.lower);
  return shifted(formulation, point, reduced.trace.counted(point.lower) + std::abs(value) / 2);
}

}  // namespace specbundle::sdp
