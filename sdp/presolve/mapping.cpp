#include "sdp/presolve/mapping.hpp"

#include <algorithm>
#include <cmath>

#include "proof/measure.hpp"

namespace specbundle::sdp {

Vector dual_to_user(const Reduced& reduced, const Vector& dual, Index user_rows) {
  Vector result = Vector::Zero(user_rows);
  result(reduced.user_row) =
      reduced.objective_scale * dual.cwiseMax(reduced.lower_bounds).cwiseProduct(reduced.row_scale);
  return result;
}

Vector dual_from_user(const Reduced& reduced, const Vector& dual) {
  return Vector(dual(reduced.user_row)).cwiseQuotient(reduced.row_scale) / reduced.objective_scale;
}

Factor factor_to_user(const Reduced& reduced, const Problem& problem, Factor factor, double rhs_weight) {
  // In place, since a second copy of R would set the peak of memory. The slacks' rows start out at the end.
  if (reduced.primal_scale != 1) factor *= std::sqrt(reduced.primal_scale);
  if (reduced.index_scale.size() > 0) factor.array().colwise() *= reduced.index_scale.array();
  factor.conservativeResizeLike(Factor::Zero(order(problem), std::max<Index>(factor.cols(), 1)));
  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, Index> places(factor.rows());
  const auto slacks = std::ranges::copy(reduced.user_index, places.indices().begin()).out;
  std::ranges::transform(reduced.slacks, slacks, &Slack::index);
  factor = places * factor;
  for (const Slack& slack : reduced.slacks) {
    const Row& row = problem.rows[slack.row];
    const double rest = rhs_weight * row.rhs - proof::inner_product(row.matrix, factor);
    factor(slack.index, 0) = std::sqrt(std::max(0.0, rest / slack.coefficient));
  }
  return factor;
}

Factor factor_from_user(const Reduced& reduced, const Factor& factor) {
  Factor result = factor(reduced.user_index, Eigen::all) / std::sqrt(reduced.primal_scale);
  if (reduced.index_scale.size() > 0) result.array().colwise() /= reduced.index_scale.array();
  return result;
}

Vector trace_direction(const Problem& problem) {
  const Reduced reduced = reduce(problem, {std::ssize(problem.rows), true, false});
  if (!reduced.trace.derived()) return {};
  return dual_to_user(reduced, reduced.trace.direction / reduced.objective_scale, std::ssize(problem.rows));
}

}  // namespace specbundle::sdp
