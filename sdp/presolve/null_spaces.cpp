#include <cmath>

#include "sdp/presolve/row_analysis.hpp"

namespace specbundle::sdp {

void find_null_spaces(Reduced& reduced, Index permanent_rows) {
  // The sign that makes all of a row's terms psd, or 0.
  std::map<Index, double> signs;
  for (const ImplicitTerm& term : reduced.terms) {
    const Index row = term.row;
    if (row < 0 || !reduced.rows[row].empty() || reduced.rhs[row] != 0 || reduced.user_row[row] >= permanent_rows)
      continue;
    const double sign = std::copysign(1.0, term.weight);
    double& common = signs.try_emplace(row, sign).first->second;
    if (common != sign || term.op != nullptr || (sign < 0 && reduced.is_inequality(row))) common = 0;
  }
  std::erase_if(signs, [](const auto& row_and_sign) { return row_and_sign.second == 0; });
  if (signs.empty()) return;

  std::map<Index, Factor> roots;
  for (const ImplicitTerm& term : reduced.terms) {
    if (!signs.contains(term.row)) continue;
    Factor& root = roots[reduced.block_of(term.first)];
    root = dense::side_by_side(root, term.vector * std::sqrt(std::abs(term.weight / reduced.row_scale[term.row])));
  }
  for (const auto& [block, root] : roots) {
    dense::PrincipalAxes span = dense::principal_axes(root, 1e-13);
    reduced.null_spaces[block] = {dense::orthonormal_extension({}, std::move(span.axes)), span.weights.minCoeff()};
  }
  std::vector<Index> kept;
  for (Index row = 0; row < reduced.rows.size(); ++row) {
    if (signs.contains(row)) {
      reduced.null_rows.emplace_back(reduced.user_row[row], signs[row] * std::copysign(1.0, reduced.row_scale[row]));
    } else {
      kept.push_back(row);
    }
  }
  reduced.trace.direction = Vector(reduced.trace.direction(kept));
  reduced.select_rows(kept);
  // Scaling the rows of R would move it out of the null spaces, so unit rows get multipliers like any others.
  reduced.unit_rows = 0;
}

}  // namespace specbundle::sdp
