// The one gate through which every bound passes. It sees only the user's problem and the y that will be returned, so
// no error in presolve, scaling or the bundle method can make a bound false.
#pragma once

#include <future>
#include <optional>

#include "eigen_oracle/certificate.hpp"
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

  /// Optional: starts a thread on the part of a proof that needs no y, for a y without zeros. The problem must stay as
  /// it is until that has ended.
  void start_analysis();
  [[nodiscard]] bool is_analysing() const;
  void wait_for_analysis();

  /// Tries to prove that Z(dual) is psd and that the multipliers of inequalities have their signs.
  /// With `tight`, the margin is too small for Lanczos, so only Cholesky is tried.
  std::optional<ProvedBound> prove(const Vector& dual, bool tight = false);

  /// Tries to prove that Z(dual) + shift I is psd, which bounds the objective over X of trace at most `trace`.
  std::optional<ProvedBound> prove_given_trace(const Vector& dual, double shift, double trace);

  /// Whether proofs are by Lanczos, whose cost grows as the margin shrinks.
  bool uses_lanczos();

 private:
  [[nodiscard]] eigen_oracle::Enclosure slack_matrix(const Vector& dual, double shift) const;
  std::optional<BoundKind> prove_psd(const Vector& dual, double shift, bool tight);

  const Problem& problem_;
  const Options& options_;
  Random random_;
  bool uses_lanczos_;
  eigen_oracle::CholeskyProver cholesky_;
  double lanczos_runs_ = 0;
  std::future<bool> can_factor_;  // Last, because its destructor waits for the thread that uses the others.
};

/// A proof of primal infeasibility near `dual`, scaled to b'y = -1. The sum of y_i A_i must be psd within `tolerance`,
/// and also within 1e-12 of the sizes of its own diagonal terms: a problem whose solutions are only huge fails that.
std::optional<Vector> prove_infeasible(const Problem& problem, const Vector& dual, double tolerance);

/// Whether `dual` has the signs that the inequalities ask for.
bool has_feasible_signs(const Problem& problem, const Vector& dual);

}  // namespace specbundle::sdp
