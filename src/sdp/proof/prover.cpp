#include "sdp/proof/prover.hpp"

#include <cmath>

#include "base/thread_scope.hpp"
#include "sdp/measure.hpp"

namespace specbundle::sdp {
namespace {

using eigen_oracle::Verdict;
using Summands = std::vector<eigen_oracle::Weighted<SymmetricMatrix>>;

// About ten seconds and two gigabytes. Beyond these a factorisation would dominate any solve that needs it.
constexpr double kMaxFlops = 4e11;
constexpr double kMaxFactorEntries = 2e8;
constexpr Index kMaxLanczosSteps = 50000;

Summands weighted_rows(const Problem& problem, const Vector& dual) {
  Summands summands;
  summands.reserve(problem.rows.size() + 2);
  for (Index row = 0; row < dual.size(); ++row) summands.push_back({dual[row], &problem.rows[row].matrix});
  return summands;
}

SymmetricMatrix diagonal_matrix(const Vector& diagonal) {
  SymmetricMatrix matrix;
  for (int i = 0; i < diagonal.size(); ++i) matrix.entries.push_back({i, i, diagonal[i]});
  return matrix;
}

/// At least b'y + extra, both exactly and as computed in double.
double rounded_up_objective(const Problem& problem, const Vector& dual, long double extra) {
  const Vector rhs = right_hand_sides(problem);
  long double sum = extra;
  long double size = extra;
  for (Index row = 0; row < dual.size(); ++row) {
    const long double term = static_cast<long double>(rhs[row]) * dual[row];
    sum += term;
    size += std::abs(term);
  }
  if (size == 0) return 0;
  sum += size * static_cast<long double>(dual.size() + 4) * std::numeric_limits<long double>::epsilon();
  return std::max(std::nextafter(static_cast<double>(sum), kInfinity), rhs.dot(dual));
}

/// sum |y_i| |A_i| on the diagonal.
Vector diagonal_sizes(const Problem& problem, const Vector& dual) {
  Vector sizes = Vector::Zero(order(problem));
  for (Index row = 0; row < dual.size(); ++row) {
    const SymmetricMatrix& matrix = problem.rows[row].matrix;
    for (const Entry& entry : matrix.entries) {
      if (entry.row == entry.col) sizes[entry.row] += std::abs(dual[row] * entry.value);
    }
    for (const RankOne& term : matrix.rank_ones) {
      sizes.segment(term.first, term.vector.size()) += std::abs(dual[row] * term.weight) * term.vector.cwiseAbs2();
    }
  }
  return sizes;
}

double largest_part(const Row& row) {
  double largest = std::abs(row.rhs) * 1e-300;
  for (const Entry& entry : row.matrix.entries) largest = std::max(largest, std::abs(entry.value));
  for (const RankOne& term : row.matrix.rank_ones)
    largest = std::max(largest, std::abs(term.weight) * term.vector.squaredNorm());
  for (const Operator& op : row.matrix.operators) largest = std::max(largest, op.norm_bound);
  return largest;
}

/// Off the diagonal, a sum that cancels to rounding error counts as zero.
bool is_nearly_psd(const Problem& problem, const Vector& ray, double tolerance) {
  constexpr double kRelativeChange = 1e-12;
  const SymmetricMatrix allowance =
      diagonal_matrix((kRelativeChange * diagonal_sizes(problem, ray)).cwiseMin(tolerance / 2));
  Summands summands = weighted_rows(problem, ray);
  summands.push_back({1, &allowance});
  eigen_oracle::Enclosure sum = eigen_oracle::enclose(order(problem), summands);
  for (std::size_t k = 0; k < sum.errors.size(); ++k) {
    if (std::abs(sum.sparse.values[k]) <= 100 * sum.errors[k] && sum.errors[k] < 1e-6 * tolerance)
      sum.sparse.values[k] = sum.errors[k] = 0;
  }
  return eigen_oracle::CholeskyProver(kMaxFlops, kMaxFactorEntries).prove(std::move(sum)) == Verdict::proved;
}

}  // namespace

bool has_feasible_signs(const Problem& problem, const Vector& dual) {
  for (Index row = 0; row < dual.size(); ++row) {
    const Sense sense = problem.rows[row].sense;
    if ((sense == Sense::at_most && dual[row] < 0) || (sense == Sense::at_least && dual[row] > 0)) return false;
  }
  return dual.allFinite();
}

Prover::Prover(const Problem& problem, const Options& options)
    // Its own stream of random numbers: the failure probability needs a start vector that is independent of y.
    : problem_(problem),
      options_(options),
      random_(~options.seed),
      uses_lanczos_(options.proof == Proof::lanczos),
      cholesky_(options.proof == Proof::cholesky ? kInfinity : kMaxFlops,
                options.proof == Proof::cholesky ? kInfinity : kMaxFactorEntries) {}

eigen_oracle::Enclosure Prover::slack_matrix(const Vector& dual, double shift) const {
  const SymmetricMatrix identity = diagonal_matrix(Vector::Ones(shift != 0 ? order(problem_) : 0));
  Summands summands = weighted_rows(problem_, dual);
  summands.push_back({-1, &problem_.objective});
  summands.push_back({shift, &identity});
  return eigen_oracle::enclose(order(problem_), summands);
}

void Prover::start_analysis() {
  if (uses_lanczos_) return;
  can_factor_ = std::async(std::launch::async, [this] {
    const ThreadScope threads(1);
    return cholesky_.can_afford(slack_matrix(Vector::Ones(std::ssize(problem_.rows)), 0));
  });
}

bool Prover::is_analysing() const {
  return can_factor_.valid() && can_factor_.wait_for(std::chrono::seconds(0)) != std::future_status::ready;
}

void Prover::wait_for_analysis() {
  if (can_factor_.valid()) uses_lanczos_ = !can_factor_.get();
}

bool Prover::uses_lanczos() {
  wait_for_analysis();
  return uses_lanczos_;
}

std::optional<BoundKind> Prover::prove_psd(const Vector& dual, double shift, bool tight) {
  if ((uses_lanczos() && tight) || !has_feasible_signs(problem_, dual)) return {};

  if (!uses_lanczos_) {
    const Verdict verdict = cholesky_.prove(slack_matrix(dual, shift));
    if (verdict == Verdict::proved) return BoundKind::certified;
    if (verdict == Verdict::not_proved) return {};
    uses_lanczos_ = true;
    if (tight) return {};
  }
  // The shares 1 / (k (k + 1)) of all runs add up to 1.
  ++lanczos_runs_;
  const double chance = options_.failure_probability / (lanczos_runs_ * (lanczos_runs_ + 1));
  if (eigen_oracle::prove_by_lanczos(slack_matrix(dual, shift), chance, kMaxLanczosSteps, random_) != Verdict::proved)
    return {};
  return BoundKind::probabilistic;
}

std::optional<ProvedBound> Prover::prove(const Vector& dual, bool tight) {
  const std::optional<BoundKind> kind = prove_psd(dual, 0, tight);
  if (!kind) return {};
  return ProvedBound{rounded_up_objective(problem_, dual, 0), *kind};
}

std::optional<ProvedBound> Prover::prove_given_trace(const Vector& dual, double shift, double trace) {
  if (!(shift >= 0) || !prove_psd(dual, shift, false)) return {};
  return ProvedBound{rounded_up_objective(problem_, dual, static_cast<long double>(shift) * trace),
                     BoundKind::conditional};
}

std::optional<Vector> prove_infeasible(const Problem& problem, const Vector& dual, double tolerance) {
  if (!has_feasible_signs(problem, dual)) return {};
  const Vector rhs = right_hand_sides(problem);
  Vector sizes(dual.size());
  for (Index row = 0; row < dual.size(); ++row) sizes[row] = std::abs(dual[row]) * largest_part(problem.rows[row]);
  // An iterate is a point plus a long step along the ray. Multipliers that stayed small belong to the point.
  Index last_count = -1;
  for (const double cut : {0.0, 1e-13, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3}) {
    Vector ray = (sizes.array() >= cut * sizes.lpNorm<Eigen::Infinity>()).select(dual, 0.0);
    if (std::exchange(last_count, (ray.array() != 0).count()) == (ray.array() != 0).count()) continue;
    const double objective = rhs.dot(ray);
    if (!(objective < -1e-9 * rhs.cwiseAbs().dot(ray.cwiseAbs()))) continue;
    ray /= -objective;
    if (is_nearly_psd(problem, ray, tolerance)) return ray;
  }
  return {};
}

}  // namespace specbundle::sdp
