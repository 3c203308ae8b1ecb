// Indices in unlike units, such as metres beside nanometres, let a point that is far from feasible in the small ones
// pass for optimal. They show in the data: scales for the indices and the rows then bring all entries near 1. The
// scales are fitted to the entries' logarithms by least squares, after Curtis and Reid.
#include <cmath>

#include "base/rounded.hpp"
#include "base/stop_scope.hpp"
#include "sdp/presolve/reductions.hpp"

namespace specbundle::sdp {
namespace {

// In binary digits, as a root mean square. Entries that differ less within their matrices do no harm.
constexpr double kLeastSpread = 4;
// The scales must explain most of the spread, or else it is in the problem's nature.
constexpr double kMostLeft = 0.5;
constexpr int kMaxFittingSteps = 100;

/// The binary logarithms of the entries of C and the rows. A right-hand side is on the diagonal, after the last index.
MatrixList logarithms(const Reduced& reduced) {
  const auto last = static_cast<int>(reduced.order());
  MatrixList logs;
  for (Index row = ImplicitTerm::kObjective; row < reduced.rows.size(); ++row) {
    const auto add = [&](const Entry& entry) {
      // The matrices have norms near 1, so a smaller entry may be a rounded 0.
      if (std::abs(entry.value) > kCancelled)
        logs.entries.push_back({entry.row, entry.col, std::log2(std::abs(entry.value))});
    };
    std::ranges::for_each(row < 0 ? reduced.objective : reduced.rows[row], add);
    if (row >= 0) add({last, last, reduced.rhs[row]});
    logs.starts.push_back(std::ssize(logs.entries));
  }
  return logs;
}

struct Misfit {
  double squares = 0;
  Vector gradient;
};

/// Of `weight` times the logarithms plus the exponents of their indices, from the mean of each matrix.
Misfit misfit(const MatrixList& logs, double weight, const Vector& exponents) {
  Misfit result{0, Vector::Zero(exponents.size())};
  const auto scaled = [&](const Entry& at) { return weight * at.value + exponents[at.row] + exponents[at.col]; };
  for (Index k = 0; k < logs.size(); ++k) {
    double mean = 0;
    for (const Entry& entry : logs[k]) mean += scaled(entry) / real(std::ssize(logs[k]));
    for (const Entry& entry : logs[k]) {
      const double rest = scaled(entry) - mean;
      result.squares += rest * rest;
      result.gradient[entry.row] += rest;
      result.gradient[entry.col] += rest;
    }
  }
  return result;
}

/// By conjugate gradients, from the gradient at 0.
Vector fitted_exponents(const MatrixList& logs, Vector gradient) {
  Vector counts = Vector::Ones(gradient.size());
  for (const Entry& entry : logs.entries) {
    ++counts[entry.row];
    ++counts[entry.col];
  }
  Vector exponents = Vector::Zero(gradient.size());
  Vector direction = exponents;
  double previous = 1;
  for (int step = 0; step < kMaxFittingSteps; ++step) {
    StopScope::poll();
    const Vector wanted = gradient.cwiseQuotient(counts);
    if (wanted.lpNorm<Eigen::Infinity>() < 1e-3) break;
    const double product = wanted.dot(gradient);
    direction = product / std::exchange(previous, product) * direction - wanted;
    const Misfit along = misfit(logs, 0, direction);
    exponents += product / along.squares * direction;
    gradient += product / along.squares * along.gradient;
  }
  return exponents;
}

}  // namespace

void equilibrate_units(Reduced& reduced, const PresolveSettings& settings) {
  // With a known trace the rows set the scale of X, and every y has a proof.
  if (settings.expect_cuts || reduced.trace.derived() || !reduced.terms.empty() || reduced.order() == 0) return;
  const MatrixList logs = logarithms(reduced);
  const Misfit before = misfit(logs, 1, Vector::Zero(reduced.order() + 1));
  if (before.squares <= kLeastSpread * kLeastSpread * real(std::ssize(logs.entries))) return;
  const Vector exponents = fitted_exponents(logs, before.gradient);
  if (!(misfit(logs, 1, exponents).squares < kMostLeft * kMostLeft * before.squares)) return;
  const auto own = exponents.head(reduced.order()).array();
  const Vector scales = (own - own.minCoeff()).round().unaryExpr([](double exponent) { return std::exp2(exponent); });
  if (!(scales.maxCoeff() * kCancelled < 1)) return;
  // No scale is below 1, so the user's Z is no further from psd than ours.
  reduced.rescale({.rows = Vector::Ones(reduced.rows.size()), .indices = scales});
  normalise(reduced, settings);
}

}  // namespace specbundle::sdp
