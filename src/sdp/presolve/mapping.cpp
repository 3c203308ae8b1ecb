#include "sdp/presolve/mapping.hpp"

#include <cmath>

#include "sdp/measure.hpp"

namespace specbundle::sdp {

Vector dual_to_user(const Reduced& reduced, const Vector& dual, Index user_rows) {
  Vector result = Vector::Zero(user_rows);
  result(reduced.user_row) = reduced.objective_scale * dual.cwiseMax(reduced.lower_bounds).cwiseProduct(reduced.row_scale);
  return result;
}

Vector dual_from_user(const Reduced& reduced, const Vector& dual) {
  return Vector(dual(reduced.user_row)).cwiseQuotient(reduced.row_scale) / reduced.objective_scale;
}

Factor factor_to_user(const Reduced& reduced, const Problem& problem, const Factor& factor, double rhs_weight) {
  Factor result = Factor::Zero(order(problem), std::max<Index>(factor.cols(), 1));
  const double scale = std::sqrt(reduced.primal_scale);
  for (Index i = 0; i < factor.rows(); ++i) result.row(reduced.user_index[i]).head(factor.cols()) = scale * factor.row(i);
  for (const Slack& slack : reduced.slacks) {
    const Row& row = problem.rows[slack.row];
    const double rest = rhs_weight * row.rhs - inner_product(row.matrix, result);
    result(slack.index, 0) = std::sqrt(std::max(0.0, rest / slack.coefficient));
  }
  return result;
}

Factor factor_from_user(const Reduced& reduced, const Factor& factor) {
  return factor(reduced.user_index, Eigen::all) / std::sqrt(reduced.primal_scale);
}

}  // namespace specbundle::sdp
