// A psd row with right-hand side 0, such as <J,X> = 0, leaves no interior. It is replaced by the null space that it
// gives X, and gets a finite multiplier on the way back.
#include <cmath>

#include "sdp/presolve/reductions.hpp"

namespace specbundle::sdp {
namespace {

class NullMultipliers final : public PointMap {
 public:
  /// With these multipliers the rows add up to at least I on each null space.
  explicit NullMultipliers(Vector unit) : unit_(std::move(unit)) {}

  void forward(ReducedPoint& /*point*/) const override {}
  void back(ReducedPoint& point) const override { point.dual += point.null_weight * unit_; }

 private:
  Vector unit_;
};

/// For each row of that kind, the sign that makes all of its terms psd. 0 for the others.
Vector null_row_signs(const Reduced& reduced) {
  Vector signs = Vector::Zero(reduced.rows.size());
  std::vector<bool> seen(signs.size());
  for (const ImplicitTerm& term : reduced.terms) {
    const Index row = term.row;
    if (row < 0 || row >= reduced.permanent_rows || !reduced.rows[row].empty() || reduced.rhs[row] != 0) continue;
    const double sign = std::copysign(1.0, term.weight);
    const bool fits = term.op == nullptr && (sign > 0 || !reduced.is_inequality(row));
    signs[row] = fits && (!seen[row] || signs[row] == sign) ? sign : 0;
    seen[row] = true;
  }
  return signs;
}

}  // namespace

void find_null_spaces(Reduced& reduced, const PresolveSettings& settings) {
  if (!settings.use_null_spaces || reduced.terms.empty()) return;
  const Vector signs = null_row_signs(reduced);
  if (signs.isZero(0)) return;
  for (const ImplicitTerm& term : reduced.terms) {
    if (term.row < 0 || signs[term.row] == 0) continue;
    Factor& root = reduced.null_spaces[reduced.block_of(term.first)];
    root = dense::side_by_side(root, term.vector * std::sqrt(std::abs(term.weight)));
  }
  double weakest = kInfinity;
  for (auto& [block, root] : reduced.null_spaces) {
    dense::PrincipalAxes span = dense::principal_axes(root, 1e-13);
    root = dense::orthonormal_extension({}, std::move(span.axes));
    if (span.weights.size() > 0) weakest = std::min(weakest, span.weights.minCoeff());
  }
  reduced.trail.push_back(std::make_unique<NullMultipliers>(signs / weakest));
  std::vector<Index> kept;
  for (Index row = 0; row < signs.size(); ++row) {
    if (signs[row] == 0) kept.push_back(row);
  }
  reduced.select_rows(std::move(kept));
  // Scaling the rows of R would move it out of the null spaces, so unit rows get multipliers like any others.
  reduced.fixes_only_diagonal = std::exchange(reduced.unit_rows, 0) == reduced.rows.size() && reduced.trace.fixed;
}

}  // namespace specbundle::sdp
