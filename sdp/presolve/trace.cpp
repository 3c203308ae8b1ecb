// Finds a combination of the rows that bounds the trace of X. It changes no point.
#include <algorithm>
#include <cmath>

#include "sdp/presolve/equality_rows.hpp"
#include "sdp/presolve/reductions.hpp"

namespace specbundle::sdp {
namespace {

/// eta with A*eta = I, by conjugate gradients on the normal equations. Empty if there is none.
Vector identity_combination(const Reduced& reduced) {
  constexpr int kMaxGradientSteps = 200;  // Rows that span I are seldom ill-conditioned.
  const EqualityRows equalities = equality_rows(reduced);
  const auto& matrix = equalities.matrix;
  const double size = equalities.identity.norm();
  Vector residual = equalities.identity;
  Vector gradient = matrix * residual;
  Vector direction = gradient;
  Vector weights = Vector::Zero(matrix.rows());
  for (int step = 0; step < kMaxGradientSteps && residual.norm() > 1e-14 * size; ++step) {
    const double before = gradient.squaredNorm();
    // Almost orthogonal to every row: what is left of I lies outside their span.
    if (before <= 1e-8 * residual.squaredNorm()) break;
    const Vector image = matrix.transpose() * direction;
    const double length = before / image.squaredNorm();
    weights += length * direction;
    residual -= length * image;
    gradient = matrix * residual;
    direction = gradient + (gradient.squaredNorm() / before) * direction;
  }
  if (!(residual.norm() <= 1e-12 * size)) return {};
  Vector eta = Vector::Zero(reduced.rows.size());
  eta(equalities.rows) = weights;
  return eta;
}

/// eta with A*eta >= I, from the rows that are diagonally dominant. Empty if they do not cover every index.
Vector covering_combination(const Reduced& reduced) {
  Vector eta = Vector::Zero(reduced.rows.size());
  std::vector<bool> usable(reduced.rows.size(), true);
  for (const ImplicitTerm& term : reduced.terms) {
    if (term.row >= 0 && (term.op != nullptr || term.weight < 0)) usable[term.row] = false;
  }
  Vector cover = Vector::Zero(reduced.order());
  Vector margin = Vector::Zero(reduced.order());
  for (Index row = 0; row < reduced.permanent_rows; ++row) {
    if (!usable[row] || reduced.rhs[row] <= 0) continue;
    const auto entries = reduced.rows[row];
    for (const Entry& entry : entries) {
      margin[entry.row] += entry.row == entry.col ? entry.value : -std::abs(entry.value);
      if (entry.row != entry.col) margin[entry.col] -= std::abs(entry.value);
    }
    const bool dominant = std::all_of(entries.begin(), entries.end(), [&](const Entry& entry) {
      return margin[entry.row] >= 0 && margin[entry.col] >= 0;
    });
    if (dominant) eta[row] = 1 / reduced.rhs[row];
    for (const Entry& entry : entries) {
      for (const int i : {entry.row, entry.col}) cover[i] += eta[row] * std::exchange(margin[i], 0);
    }
  }
  if (reduced.order() == 0 || !(cover.minCoeff() > 0)) return {};
  return eta / cover.minCoeff();
}

}  // namespace

void find_trace(Reduced& reduced, const PresolveSettings& /*settings*/) {
  Trace& trace = reduced.trace;
  if (reduced.unit_rows > 0) {
    trace.direction = Vector::Zero(reduced.rows.size());
    trace.direction.head(reduced.unit_rows).setOnes();
    trace.fixed = reduced.lower_bounds.head(reduced.unit_rows).maxCoeff() < 0;
    reduced.fixes_only_diagonal = trace.fixed && reduced.rows.size() == reduced.order();
  } else if (reduced.may_derive_trace) {
    trace.direction = identity_combination(reduced);
    trace.fixed = trace.derived();
    if (!trace.derived()) trace.direction = covering_combination(reduced);
  }
  if (trace.derived()) trace.value = trace.direction.dot(reduced.rhs);
  // A trace of 0 or less leaves X = 0 or nothing, which the general method finds out.
  if (!trace.derived() || !(trace.value > 1e-12)) trace = {real(reduced.order() + 1), false, {}};
}

}  // namespace specbundle::sdp
