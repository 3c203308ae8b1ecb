// The one gate through which every bound passes. It sees only the caller's problem and the y that will be returned, so
// no error in presolve, scaling or the bundle method can make a bound false. docs/proof.md gives the argument.
#pragma once

#include <future>
#include <optional>

#include "base/stop_scope.hpp"
#include "proof/bound.hpp"
#include "proof/certificate.hpp"
#include "proof/free_variables.hpp"
#include "specbundle/options.hpp"

namespace specbundle::proof {

/// How far inside the cone Z is thought to be.
enum class Margin {
  wide,
  /// Too small for Lanczos, so only Cholesky is tried.
  tight,
  /// It cannot be widened, and may be near the rounding errors.
  faint
};

class Prover {
 public:
  /// Keeps references. `seconds_left` only chooses the method: Lanczos
  /// stands in for a factorisation that would take longer, and both give up after that time. Any thread may call it.
  Prover(
      const Problem& problem, const Options& options, std::function<double()> seconds_left = [] { return kInfinity; });

  /// Must follow each change of the problem's rows.
  void rows_changed() { free_.reset(); }
  const FreeVariables& free_variables();

  /// Optional: the part of a proof that needs no y, for a y without zeros. With `in_background` it runs on a thread of
  /// its own, and the problem must stay as it is until that has ended.
  void start_analysis(bool in_background);
  [[nodiscard]] bool is_analysing() const;
  void wait_for_analysis();

  /// Tries to prove that Z(dual) is psd and that the multipliers of inequalities have their signs. With free
  /// variables it proves that of a point near `dual`.
  Bound prove(const Vector& dual, Margin margin = Margin::wide);
  /// Tries to prove that Z(dual) + shift I is psd, which bounds the objective over X of trace at most `trace`.
  Bound prove_given_trace(const Vector& dual, double shift, double trace);

  /// Whether a proof would now be by Lanczos, whose cost grows as the margin shrinks.
  bool uses_lanczos();
  /// Rough guesses. That for a factorisation is 0 before any analysis, and infinite if it is out of reach.
  [[nodiscard]] double cholesky_seconds() const;
  [[nodiscard]] double lanczos_step_seconds() const;

 private:
  [[nodiscard]] Enclosure slack_matrix(const Vector& dual, double shift) const;
  [[nodiscard]] double cholesky_allowance() const;
  [[nodiscard]] StopScope within_allowance() const;
  Bound prove_enclosed(const Vector& dual, Margin margin);
  BoundKind prove_psd(const Vector& dual, double shift, Margin margin);
  [[nodiscard]] Bound bound_of(const Vector& dual, Rounded extra, BoundKind kind) const;

  const Problem& problem_;
  const Options& options_;
  std::function<double()> seconds_left_;
  CholeskyProver cholesky_;
  std::optional<FreeVariables> free_;
  double chances_ = 0;
  std::future<void> analysis_;  // Last, because its destructor waits for the thread that uses the others.
};

/// Whether a clock or a signal can end the work.
inline bool has_limits(const Options& options) { return options.cancel != nullptr || options.time_limit < kInfinity; }

/// y_i and A_i.
std::vector<Weighted<SymmetricMatrix>> weighted_rows(const Problem& problem, const Vector& dual);
/// b'y
Rounded dual_objective(const Problem& problem, const Vector& dual);
/// Whether `dual` is finite and has the signs that the inequalities ask for.
bool has_feasible_signs(const Problem& problem, const Vector& dual);

/// An exact point near y that meets the equalities of the free variables, and keeps its signs.
struct NearbyPoint {
  Enclosure slack;  ///< its  sum y_i A_i - objective_weight C
  Rounded change;   ///< of b'y
  double radius = 0;
};
/// Nothing unless it is proved to exist.
std::optional<NearbyPoint> enclose_nearby(const Problem& problem, const Vector& dual, const FreeVariables& free,
                                          double objective_weight);

/// Throws std::runtime_error unless this thread computes as the proofs assume.
void require_standard_arithmetic();

}  // namespace specbundle::proof
