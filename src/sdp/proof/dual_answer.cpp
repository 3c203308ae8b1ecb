#include "sdp/proof/dual_answer.hpp"

#include "sdp/linear/dual_matrix.hpp"
#include "sdp/measure.hpp"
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

DualAnswer DualFinisher::answer(Vector dual, ProvedBound bound, double error) const {
  const double objective = right_hand_sides(problem_).dot(dual);
  return {std::move(dual), objective, bound, error};
}

std::optional<DualAnswer> DualFinisher::prove(const Formulation& formulation, const DualPoint& point, double ceiling,
                                              bool tight) {
  const Reduced& reduced = formulation.problem;
  if (reduced.trace.derived()) {
    Vector dual = shifted(formulation, point, ceiling);
    if (const auto bound = prover_.prove(dual, tight)) return answer(std::move(dual), *bound, 0);
    return {};
  }
  Vector dual = dual_to_user(reduced, point.dual, std::ssize(problem_.rows));
  if (const auto bound = prover_.prove(dual)) return answer(std::move(dual), *bound, 0);
  if (!options_.trace_bound) return {};
  const auto bound =
      prover_.prove_given_trace(dual, std::max(ceiling, 0.0) * reduced.objective_scale, *options_.trace_bound);
  if (!bound) return {};
  return answer(std::move(dual), *bound, formulation.tolerances.dual_error(std::min(ceiling, point.upper)));
}

DualAnswer DualFinisher::settle(const Formulation& formulation, const DualPoint& point, double margin) {
  constexpr int kMaxAttempts = 24;
  const Reduced& reduced = formulation.problem;
  const bool can_move = reduced.trace.derived() || options_.trace_bound;
  margin = std::max(margin, 1e-13);
  for (int attempt = 0; attempt < (can_move ? kMaxAttempts : 1); ++attempt, margin *= attempt < 4 ? 4 : 10) {
    if (auto proved = prove(formulation, point, reduced.trace.counted(point.lower) + margin)) return std::move(*proved);
  }
  if (reduced.trace.derived()) return answer(shifted(formulation, point, point.upper), {}, kInfinity);
  return answer(dual_to_user(reduced, point.dual, std::ssize(problem_.rows)), {},
                formulation.tolerances.dual_error(point.upper));
}

Vector DualFinisher::ray(const Formulation& formulation, const DualPoint& point) const {
  const Reduced& reduced = formulation.problem;
  if (!reduced.trace.derived()) return dual_to_user(reduced, point.dual, std::ssize(problem_.rows));
  // Half of the way to b'y = 0 leaves room on both sides.
  const double value = reduced.rhs.dot(point.dual) / reduced.trace.value + reduced.trace.counted(point.lower);
  return shifted(formulation, point, reduced.trace.counted(point.lower) + std::abs(value) / 2);
}

}  // namespace specbundle::sdp
