// If sum y_i A_i + shift I is psd, every feasible X has  b'y >= <sum y_i A_i, X> >= -shift trace X.
#include <cmath>

#include "base/arithmetic.hpp"
#include "base/rounded.hpp"
#include "base/stop_scope.hpp"
#include "proof/measure.hpp"
#include "proof/prover.hpp"
#include "proof/ray.hpp"

namespace specbundle::proof {
namespace {

/// sum |y_i| |A_i| on the diagonal.
Vector diagonal_sizes(const Problem& problem, const Vector& dual) {
  Vector sizes = Vector::Zero(order(problem));
  for (const auto& [weight, matrix, radius] : weighted_rows(problem, dual)) {
    for (const Entry& entry : matrix->entries)
      sizes[entry.row] += entry.row == entry.col ? std::abs(weight * entry.value) : 0;
    for (const RankOne& term : matrix->rank_ones)
      sizes.segment(term.first, term.vector.size()) += std::abs(weight * term.weight) * term.vector.cwiseAbs2();
  }
  return sizes;
}

double largest_part(const Row& row) {
  double largest = std::abs(row.rhs) * 1e-300;
  for (const Entry& entry : row.matrix.entries) largest = std::max(largest, std::abs(entry.value));
  for (const RankOne& term : row.matrix.rank_ones)
    largest = std::max(largest, std::abs(term.weight) * term.vector.squaredNorm());
  return largest;
}

/// Not a proof: a sum that cancels to rounding error counts as zero.
bool is_nearly_psd(const Problem& problem, const Vector& ray, double tolerance) {
  const Vector allowance = (kCancelled * diagonal_sizes(problem, ray)).cwiseMin(tolerance / 2);
  Enclosure sum = enclose(order(problem), weighted_rows(problem, ray));
  for (Index i = 0; i < allowance.size(); ++i) sum.sparse.diagonal(i) += allowance[i];
  for (std::size_t k = 0; k < sum.errors.size(); ++k) {
    if (std::abs(sum.sparse.values[k]) <= 400 * sum.errors[k] && sum.errors[k] < 1e-6 * tolerance)
      sum.sparse.values[k] = sum.errors[k] = 0;
  }
  return CholeskyProver().prove(std::move(sum)) == Verdict::proved;
}

double with_bits(double value, int bits) {
  int exponent = 0;
  const double fraction = std::frexp(value, &exponent);
  return std::ldexp(std::round(std::ldexp(fraction, bits)), exponent - bits);
}

/// Rows that contradict each other cancel exactly only with multipliers in simple ratios, and with exact products.
Vector with_few_bits(const Problem& problem, const Vector& ray) {
  const double unit = (ray.array() != 0).select(ray.cwiseAbs(), kInfinity).minCoeff();
  const Vector ratios = ray.unaryExpr([&](double value) { return with_bits(value / unit, 10); });
  return ratios * with_bits(-1 / dual_objective(problem, ratios).value, 32);
}

/// The least trace of a feasible X that this shift shows, or 0.
double least_trace(const Problem& problem, const Vector& ray, double shift) {
  const double depth = -dual_objective(problem, ray).upper();
  if (!has_feasible_signs(problem, ray) || !(depth > 0)) return 0;
  if (CholeskyProver().prove(enclose(order(problem), weighted_rows(problem, ray), shift)) != Verdict::proved) return 0;
  return shift == 0 ? kInfinity : std::min(depth / inflated(shift), std::numeric_limits<double>::max());
}

/// With free variables, no doubles need make the sum psd. An exact ray nearby serves as well.
bool is_near_proof(const Problem& problem, const Vector& ray, const FreeVariables& free) {
  std::optional<NearbyPoint> nearby = enclose_nearby(problem, ray, free, 0);
  return nearby && (dual_objective(problem, ray) + nearby->change).upper() < 0 &&
         CholeskyProver().prove(std::move(nearby->slack)) == Verdict::proved;
}

}  // namespace

std::optional<Ray> Ray::against_primal(const Problem& problem, const Vector& dual, double tolerance) {
  const StandardArithmetic arithmetic;
  require_standard_arithmetic();
  const StopScope uninterrupted;
  if (!has_feasible_signs(problem, dual)) return {};
  const Vector rhs = right_hand_sides(problem);
  const Vector sizes = Vector::NullaryExpr(
      dual.size(), [&](Index row) { return std::abs(dual[row]) * largest_part(problem.rows[row]); });
  const Factor none = Factor::Zero(order(problem), 1);
  FreeVariables free(problem);
  free.drop_costs();
  std::optional<Vector> nearly;
  // An iterate is a point plus a long step along the ray. Multipliers that stayed small belong to the point.
  Index last_count = -1;
  for (const double cut : {0.0, 1e-13, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3}) {
    Vector ray = (sizes.array() >= cut * sizes.lpNorm<Eigen::Infinity>()).select(dual, 0.0);
    if (std::exchange(last_count, (ray.array() != 0).count()) == (ray.array() != 0).count()) continue;
    const double objective = rhs.dot(ray);
    if (!(objective < -1e-9 * rhs.cwiseAbs().dot(ray.cwiseAbs()))) continue;
    ray /= -objective;
    if (!is_nearly_psd(problem, ray, tolerance)) continue;
    for (const Vector& candidate : {ray, with_few_bits(problem, ray)}) {
      if (least_trace(problem, candidate, 0) > 0) return Ray(candidate, none, kInfinity);
    }
    if (const Vector moved = free.corrected(ray); !free.indices().empty() && is_near_proof(problem, moved, free))
      return Ray(moved, none, kInfinity);
    if (!nearly) nearly = ray;
  }
  if (!nearly) return {};
  double shift = 1e-16 * sizes.maxCoeff() * nearly->norm() / dual.norm() + 1e-280;
  for (int attempt = 0; attempt < 12; ++attempt, shift *= 8) {
    if (const double trace = least_trace(problem, *nearly, shift); trace > 0) return Ray(*nearly, none, trace);
  }
  return Ray(*nearly, none, 0);
}

}  // namespace specbundle::proof
