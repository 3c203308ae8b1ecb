// The one gate through which every bound passes. It sees only the user's problem and the y that will be returned, so
// no error in presolve, scaling or the bundle method can make a bound false.
#pragma once

#include <optional>

#include "eigen_oracle/dense.hpp"
#include "specbundle/options.hpp"

namespace specbundle::sdp {

struct ProvedBound {
  double value = kInfinity;
  BoundKind kind = BoundKind::none;
};

class Prover {
 public:
  /// Keeps references. The problem's rows may change between calls.
  Prover(const Problem& problem, const Options& options);

  /// Tries to prove that Z(dual) is psd and that the multipliers of inequalities have their signs.
  /// With `tight`, the margin is too small for Lanczos, so only Cholesky is tried.
  std::optional<ProvedBound> prove(const Vector& dual, bool tight = false);

  /// Tries to prove that Z(dual) + shift I is psd, which bounds the objective over X of trace at most `trace`.
  std::optional<ProvedBound> prove_given_trace(const Vector& dual, double shift, double trace);

  /// Whether proofs are by Lanczos, whose cost grows as the margin shrinks.
  [[nodiscard]] bool uses_lanczos() const { return uses_lanczos_; }

 private:
  std::optional<BoundKind> prove_psd(const Vector& dual, double shift, bool tight);

  const Problem& problem_;
  const Options& options_;
  Random random_;
  bool uses_lanczos_;
  double lanczos_runs_ = 0;
};

/// A proof of primal infeasibility near `dual`, scaled to b'y = -1. The sum of y_i A_i must be psd within `tolerance`,
/// and also within 1e-12 of the sizes of its own diagonal terms: a problem whose solutions are only huge fails that.
std::optional<Vector> prove_infeasible(const Problem& problem, const Vector& dual, double tolerance);

/// Whether `dual` has the signs that the inequalities ask for.
bool has_feasible_signs(const Problem& problem, const Vector& dual);

}  // namespace specbundle::sdp
