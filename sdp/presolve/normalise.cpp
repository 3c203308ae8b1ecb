// Scales each row to a Frobenius norm of 1, C to eigenvalues of about 1, and X to a largest right-hand side of 1.
// Equalities are turned so that their right-hand sides are not negative.
#include <cmath>

#include "base/entries.hpp"
#include "base/rounded.hpp"
#include "sdp/presolve/reductions.hpp"

namespace specbundle::sdp {
namespace {

double frobenius_norm(std::span<const Entry> entries) {
  double largest = kUnderflow;  // The squares themselves may overflow or underflow.
  for (const Entry& entry : entries) largest = std::max(largest, std::abs(entry.value));
  double squares = 0;
  for (const Entry& entry : entries) squares += multiplicity(entry) * std::pow(entry.value / largest, 2);
  return largest * std::sqrt(squares);
}

}  // namespace

void normalise(Reduced& reduced, const PresolveSettings& /*settings*/) {
  Vector norms(reduced.rows.size());
  for (Index row = 0; row < norms.size(); ++row) norms[row] = frobenius_norm(reduced.rows[row]);
  double objective = frobenius_norm(reduced.objective);
  for (const ImplicitTerm& term : reduced.terms) {
    double& norm = term.row < 0 ? objective : norms[term.row];
    // An operator's eigenvalues are taken to be half of its bound.
    norm = std::hypot(norm, term.norm_bound() * (term.op != nullptr ? std::sqrt(real(term.size)) / 2 : 1));
  }
  double primal = 0;
  for (Index row = 0; row < norms.size(); ++row) {
    if (norms[row] == 0) norms[row] = 1;
    if (!reduced.is_inequality(row) && reduced.rhs[row] < 0) norms[row] = -norms[row];
    if (row < reduced.permanent_rows) primal = std::max(primal, std::abs(reduced.rhs[row] / norms[row]));
  }
  objective = objective > 0 ? std::max(objective / std::sqrt(real(reduced.order())), kUnderflow) : 1;
  reduced.rescale({std::move(norms), objective, primal > 0 ? primal : 1});
}

}  // namespace specbundle::sdp
