// Let u be a unit eigenvector whose eigenvalue l is at most the margin t, and c_k its products with the Lanczos
// vectors. The computed recurrence gives  (T - l I) c = -beta c_(m+1) e_m - g,  where each |g_k| is below the error of
// one step. While T - t I is positive definite, that bounds |c_1|, with no need for orthogonality. A random unit start
// has |c_1| < d with a chance below d sqrt(n). docs/proof.md has the details.
#include <cmath>

#include "base/plain_lanczos.hpp"
#include "proof/certificate.hpp"
#include "proof/lanczos_operator.hpp"

namespace specbundle::proof {
namespace {

// Roundings in a step apart from its product, and in the pivots of T, each of a number below the norm.
constexpr double kRoundingsInStep = 32;
// A first guess at how the inverse of T amplifies the errors of a run, for a norm of 1. It only sets the number of
// runs.
constexpr double kAmplification = 1e4;

enum class Run { excluded, not_excluded, lost_in_rounding };

/// Whether one run shows that a low eigenvector would have a component below `component` along its start.
Run exclude_low_eigenvalue(const LanczosOperator& matrix, double step_error, double component, const Vector& start,
                           const std::function<bool()>& may_go_on) {
  PlainLanczos lanczos([&](const Vector& in, Vector& out) { matrix.multiply(in, out); }, start);
  // With T - t I = L D L' and the signs of L dropped, these are the last entries of D, L^-1 e_1 and L^-1 (1, ..., 1).
  double pivot = 1;
  double decay = 1;
  double carried = 1;
  double below = 0;
  double from_errors = 16 * kUnitRoundoff;  // That of the start comes first.
  while (may_go_on()) {
    const PlainLanczos::Step step = lanczos.step();
    pivot = (step.diagonal - matrix.margin()) - below * (below / pivot);
    below = step.below;
    if (!(pivot > 0) || !std::isfinite(pivot + below)) return Run::not_excluded;
    from_errors += step_error * decay * carried / pivot;
    decay *= (below + kLengthLostToUnderflow) / pivot;
    carried = 1 + carried * below / pivot;
    if (inflated(decay + from_errors) <= component) return Run::excluded;
    if (from_errors >= component || below < kLengthLostToUnderflow) return Run::lost_in_rounding;
  }
  return Run::not_excluded;
}

}  // namespace

Verdict prove_by_lanczos(const Enclosure& matrix, double failure_probability, Random& random,
                         const std::function<bool(Index)>& may_go_on) {
  const Index order = matrix.sparse.order();
  if (order == 0) return Verdict::proved;
  if (!matrix.is_finite()) return Verdict::not_proved;
  const LanczosOperator lanczos_matrix(matrix);
  const double norm = lanczos_matrix.norm() + lanczos_matrix.margin();
  const double step_error =
      inflated(lanczos_matrix.product_error() + kRoundingsInStep * kUnitRoundoff * norm) + kLengthLostToUnderflow;

  // Rounding errors can hide a component as small as themselves, so a very small chance takes several runs.
  const double least_chance = std::sqrt(real(order)) * kAmplification * step_error / norm;
  if (!(least_chance < 0.5)) return Verdict::not_proved;
  const auto first_runs = static_cast<int>(std::ceil(std::log(failure_probability) / std::log(least_chance)));
  double chance = 0.9 * failure_probability;
  Index steps = 0;
  // Where the guess was too low, the next attempt has twice the runs. The attempts' chances add up to less than all.
  for (int runs = std::max(first_runs, 1); runs <= 16 * first_runs; chance /= 10, runs *= 2) {
    const double component = std::pow(chance, 1.0 / runs) / std::sqrt(real(order));
    Run outcome = Run::excluded;
    for (int run = 0; run < runs && outcome == Run::excluded; ++run) {
      outcome = exclude_low_eigenvalue(lanczos_matrix, step_error, component, dense::gaussian(order, 1, random).col(0),
                                       [&] { return may_go_on(steps++); });
    }
    if (outcome != Run::lost_in_rounding) return outcome == Run::excluded ? Verdict::proved : Verdict::not_proved;
  }
  return Verdict::not_proved;
}

}  // namespace specbundle::proof
