// X is taken as R R' + D, where the diagonal D is as large as the tolerance allows. Gauss-Newton steps on R then bring
// the rows so close that a small change of D does the rest, and leaves it psd. When asked, dearer steps follow.
#include "pipeline/attain.hpp"

#include <unordered_map>

#include "base/arithmetic.hpp"
#include "base/dense.hpp"
#include "base/entries.hpp"
#include "base/forecast.hpp"
#include "base/rounded.hpp"
#include "base/steps.hpp"
#include "base/stop_scope.hpp"
#include "base/thread_scope.hpp"
#include "base/work.hpp"
#include "pipeline/affine_scaling.hpp"
#include "pipeline/finish.hpp"
#include "pipeline/row_misses.hpp"
#include "proof/faces.hpp"
#include "proof/measure.hpp"

namespace specbundle::pipeline {
namespace {

// Without being asked: this share of the solve's work, and what a solve of no work takes to start.
constexpr double kAttainShare = 0.17;
constexpr double kStartUpWork = 3e5;
// What D costs the objective, in tolerances: at first, and when asked to try harder.
constexpr std::array kLosses = {0.25, 3.0};
// Where an index costs little, its margin is at most this share of its diagonal entry, or of that share of the mean
// one.
constexpr double kLargestMargin = 1e-3;
// Of X's largest entry: the margin of every index in a last try.
constexpr double kThinMargin = 1e-11;
// The change that is left to D, as a share of D: at first, and when asked to try harder.
constexpr std::array kRests = {0.03, 1e-4};
// From this share of the work that is left, the steps end once their pace promises twice all of it.
constexpr double kShortestTrial = 0.15;
constexpr int kMostNewtonSteps = 8;
constexpr int kMostConjugateSteps = 1000;
constexpr double kMostExpandedEntries = 2e7;

/// With slacks for inequalities and entries for rank-one terms. Nothing where it needs neither.
std::optional<Problem> in_plain_equalities(const Problem& problem, const std::vector<Row>& cuts) {
  const auto is_plain = [](const Row& row) { return row.sense == Sense::equal && row.matrix.rank_ones.empty(); };
  if (cuts.empty() && std::ranges::all_of(problem.rows, is_plain)) return {};
  Problem plain{problem.blocks, problem.objective, problem.rows};
  plain.rows.insert(plain.rows.end(), cuts.begin(), cuts.end());
  auto slack = static_cast<int>(order(problem));
  for (Row& row : plain.rows) {
    if (!row.matrix.rank_ones.empty())
      row.matrix.relative_error = inflated(row.matrix.relative_error + 3 * kUnitRoundoff);
    for (const auto& [weight, vector, first] : std::exchange(row.matrix.rank_ones, {})) {
      for (int j = 0; j < vector.size(); ++j) {
        for (int i = 0; i <= j && vector[j] != 0; ++i) {
          const Entry entry{static_cast<int>(first + i), static_cast<int>(first + j), weight * vector[i] * vector[j]};
          if (vector[i] != 0) row.matrix.entries.push_back(entry);
          if (vector[i] != 0 && !(std::abs(entry.value) > kLengthLostToUnderflow &&
                                  std::abs(weight * vector[i]) > kLengthLostToUnderflow))
            row.matrix.errors.push_back({entry.row, entry.col, kLengthLostToUnderflow});
        }
      }
    }
    if (row.sense == Sense::equal) continue;
    row.matrix.entries.push_back({slack, slack, std::exchange(row.sense, Sense::equal) == Sense::at_most ? 1.0 : -1.0});
    ++slack;
  }
  if (slack > order(problem)) plain.blocks.push_back(order(problem) - slack);
  return plain;
}

/// Of the rows, with rank-one terms multiplied out. Infinite with an operator.
double entries_of(const Problem& problem) {
  double count = problem.objective.operators.empty() ? 0 : kInfinity;
  for (const Row& row : problem.rows) {
    count += row.matrix.operators.empty() ? real(std::ssize(row.matrix.entries)) : kInfinity;
    for (const RankOne& term : row.matrix.rank_ones) count += std::pow(term.vector.size(), 2) / 2;
  }
  return count;
}

/// Whether the row looks semidefinite by its minors of order 2, is not diagonal, and has the side 0. Then X is singular
/// in a way that no diagonal D can follow.
bool seems_to_force_a_face(const Row& row) {
  if (row.rhs != 0) return false;
  std::unordered_map<int, double> diagonal;
  for (const auto& [i, j, value] : row.matrix.entries) {
    if (i == j) diagonal[i] += value;
  }
  if (diagonal.empty() || diagonal.size() == row.matrix.entries.size()) return false;
  const double first = diagonal.begin()->second;
  return std::ranges::all_of(row.matrix.entries, [&](const Entry& entry) {
    const double one = diagonal[entry.row], other = diagonal[entry.col];
    return one * first > 0 && entry.value * entry.value <= (1 + kCancelled) * one * other;
  });
}

class InnerPointSearch {
 public:
  InnerPointSearch(const Problem& plain, const Result& result, const Options& options, double most_work)
      : problem_(plain),
        result_(result),
        options_(options),
        budget_(options_to_attain(options, result)),
        work_left_(most_work),
        is_zero_(order(plain)) {
    for (const proof::Face::Wave& wave : proof::find_face(plain).waves) {
      for (const int index : wave.indices) is_zero_[index] = true;
    }
    // A slack is what its row leaves.
    start_ = result.factor;
    start_.conservativeResizeLike(Factor::Zero(order(plain), std::max<Index>(start_.cols(), 1)));
    for (const Row& row : plain.rows) {
      if (row.matrix.entries.empty() || row.matrix.entries.back().row < result.factor.rows()) continue;
      const Entry& slack = row.matrix.entries.back();
      start_(slack.row, 0) =
          std::sqrt(std::max(0.0, slack.value * (row.rhs - proof::inner_product(row.matrix, start_))));
    }
  }

  std::optional<proof::InnerPoint> run(Solve solve) && {
    const bool is_asked = options_.attain == Attain::always;
    const double scaling_flops = is_asked ? flops_of_affine_scaling(problem_) : kInfinity;
    const bool can_scale = std::isfinite(scaling_flops);
    if (solve == nullptr) work_of_polish_ = kLittleWork + kAttainShare * result_.work;
    // Where the polish succeeds, it mostly does so for less than half a step of the scaling.
    if (can_scale) work_of_polish_ = 10 * kStartUpWork + scaling_flops / kFlopsPerWork / 2;
    for (const double loss : std::span(kLosses).first(is_asked ? 2 : 1)) {
      set_margins(loss);
      if (can_scale && loss > kLosses[0]) break;
      if (try_from(is_asked ? Factor(start_) : std::move(start_))) return std::move(best_);
    }
    if (!is_asked || result_.status != Status::optimal) return std::move(best_);
    if (can_scale) {
      const auto accepts = [&](Factor factor) { return proves(std::move(factor)) && is_good(); };
      const Vector room = margins_;
      scale_affinely(problem_, start_, room, margins_, budget_, accepts);
      if (best_) return std::move(best_);
      // A thin interior may hold only a small D, and an even one asks least of the rows' accuracy.
      margins_ = kThinMargin * start_.rowwise().squaredNorm().maxCoeff() * room.cwiseSign();
      scale_affinely(problem_, start_, room, margins_, budget_, accepts);
      return std::move(best_);
    }
    if (solve == nullptr) return std::move(best_);
    Problem moved = problem_;
    for (Row& row : moved.rows) row.rhs -= on_margins(row);
    Point start{result_.dual, start_};
    for (const double share : {1e-2, 1e-4}) {
      Result finer = budget_.run({.tolerance = std::max(share * options_.tolerance, kCancelled),
                                  .threads = options_.threads,
                                  .seed = options_.seed},
                                 [&](const Options& own) { return solve(start, moved, own); });
      if (is_ray(finer) || try_from(finer.factor) || finer.status != Status::optimal) break;
      start = {std::move(finer.dual), std::move(finer.factor)};
    }
    return std::move(best_);
  }

 private:
  [[nodiscard]] double allowed_gap() const {
    const double size =
        1 + proof::size_of_objectives(result_.primal_objective, result_.dual_objective, options_.offset);
    return std::max(options_.tolerance * size, std::abs(result_.dual_objective - result_.primal_objective));
  }

  /// D costs about <Z,D>, of which each index gets an equal share.
  void set_margins(double loss) {
    Vector costs = Vector::Zero(start_.rows());
    const auto add = [&](double weight, const SymmetricMatrix& matrix) {
      for (const auto& [row, col, value] : matrix.entries) costs[row] += row == col ? weight * value : 0;
      for (const RankOne& term : matrix.rank_ones)
        costs.segment(term.first, term.vector.size()) += weight * term.weight * term.vector.cwiseAbs2();
    };
    add(-1, problem_.objective);
    for (Index row = 0; row < result_.dual.size(); ++row) add(result_.dual[row], problem_.rows[row].matrix);
    const Vector diagonal = start_.rowwise().squaredNorm();
    const double mean = diagonal.mean() > 0 ? diagonal.mean() : 1;
    margins_ = (loss * allowed_gap() / real(costs.size()) * costs.cwiseAbs().cwiseInverse())
                   .cwiseMin(kLargestMargin * diagonal.cwiseMax(kLargestMargin * mean));
    for (Index index = 0; index < margins_.size(); ++index) margins_[index] *= is_zero_[index] ? 0 : 1;
  }

  [[nodiscard]] double on_margins(const Row& row) const {
    double sum = 0;
    for (const auto& [i, j, value] : row.matrix.entries) sum += i == j ? value * margins_[i] : 0;
    return sum;
  }

  bool proves(Factor factor) {
    std::optional<proof::InnerPoint> point =
        proof::prove_inner_point(problem_, std::move(factor), margins_, work_left_);
    if (!point) return false;
    if (!best_ || point->value > best_->value) best_ = std::move(point);
    return true;
  }

  /// Whether there is a point whose value is as good as the margins allow.
  [[nodiscard]] bool is_good() const {
    return best_ && best_->value >= result_.dual_objective - 2 * kLosses.back() * allowed_gap();
  }

  /// Whether it found such a point.
  bool try_from(Factor factor) {
    for (Index index = 0; index < factor.rows(); ++index) {
      if (is_zero_[index]) factor.row(index).setZero();
    }
    const bool is_asked = options_.attain == Attain::always;
    polished_ = 0;
    for (const double rest : std::span(kRests).first(is_asked ? 2 : 1)) {
      if (!has_work_left() || !polish(factor, rest) || budget_.is_cancelled()) break;
      if (proves(is_asked ? Factor(factor) : std::move(factor))) return is_good();
    }
    return false;
  }

  /// D A*(w) R, which is half the change of R that these multipliers ask for.
  [[nodiscard]] Factor change_for(const Vector& multipliers, const Factor& factor) const {
    Factor change = Factor::Zero(factor.rows(), factor.cols());
    for (Index k = 0; const Row& row : problem_.rows) {
      for (const double weight = multipliers[k++]; const auto& [i, j, value] : row.matrix.entries) {
        change.row(i) += weight * value * margins_[i] * factor.row(j);
        if (i != j) change.row(j) += weight * value * margins_[j] * factor.row(i);
      }
    }
    return change;
  }

  /// By conjugate gradients, the least changes of R and of D, each in the scale of D, that together cancel the
  /// residuals. Returns that of R. `sizes` has the squared lengths of the rows in that scale, and stands in for their
  /// Gram matrix.
  Factor newton_step(const Factor& factor, Vector residuals, const Vector& sizes, double rest) {
    const Vector squares = factor.rowwise().squaredNorm();
    Vector diagonal = sizes;
    for (Index k = 0; const Row& row : problem_.rows) {
      for (const auto& [i, j, value] : row.matrix.entries)
        diagonal[k] += (i == j ? 2 : 4) * value * value * (margins_[i] * squares[j] + margins_[j] * squares[i]);
      ++k;
    }
    Factor step = Factor::Zero(factor.rows(), factor.cols());
    Vector direction = Vector::Zero(sizes.size()), image(sizes.size());
    double last = 1;
    Forecast forecast;
    for (int count = 0; count < kMostConjugateSteps; ++count) {
      const double size = miss_of(residuals, sizes);
      if (size <= rest / 2 || !pays_for_pass(factor)) break;
      forecast.record(polished_, size / (rest / 2));
      if (polished_ > kStartUpWork + kShortestTrial * work_left_ && forecast.remaining() > 2 * work_left_)
        work_left_ = 0;
      const Vector scaled = residuals.cwiseQuotient(diagonal);
      direction = scaled + scaled.dot(residuals) / last * direction;
      last = scaled.dot(residuals);
      const Factor change = change_for(direction, factor);
      image = sizes.cwiseProduct(direction);
      for (Index k = 0; const Row& row : problem_.rows) {
        for (const auto& [i, j, value] : row.matrix.entries)
          image[k] += 4 * value * (factor.row(i).dot(change.row(j)) + (i == j ? 0 : factor.row(j).dot(change.row(i))));
        ++k;
      }
      const double length = last / direction.dot(image);
      step += 2 * length * change;
      residuals -= length * image;
    }
    return step;
  }

  [[nodiscard]] bool has_work_left() const { return work_left_ > 0 && polished_ < work_of_polish_; }

  bool pays_for_pass(const Factor& factor) {
    const double work = (real(factor.rows()) / 2 + entries_) * (10 + real(factor.cols()));
    work_left_ -= work;
    polished_ += work;
    return has_work_left() && !budget_.must_stop();
  }

  /// Whether a proof has a chance.
  bool polish(Factor& factor, double rest) {
    Vector sizes(problem_.rows.size()), moved(problem_.rows.size());
    for (Index k = 0; const Row& row : problem_.rows) {
      sizes[k] = squared_length(row, margins_);
      moved[k++] = on_margins(row);
    }
    const auto residuals_at = [&](const Factor& point) {
      return Vector(-proof::row_residuals(problem_, point) - moved);
    };
    Vector residuals = residuals_at(factor);
    for (int count = 0; count < kMostNewtonSteps && miss_of(residuals, sizes) > rest && has_work_left(); ++count) {
      Factor next = newton_step(factor, residuals, sizes, rest);
      next += factor;
      Vector next_residuals = residuals_at(next);
      if (!(miss_of(next_residuals, sizes) < miss_of(residuals, sizes))) break;
      factor = std::move(next);
      residuals = std::move(next_residuals);
    }
    return work_left_ > 0 && miss_of(residuals, sizes) < std::sqrt(real(factor.rows()));
  }

  const Problem& problem_;
  const Result& result_;
  const Options& options_;
  Budget budget_;
  double work_left_, entries_ = entries_of(problem_);
  double work_of_polish_ = kInfinity, polished_ = 0;  // the most for one start, and so far
  std::vector<bool> is_zero_;
  Factor start_;
  Vector margins_;
  std::optional<proof::InnerPoint> best_;
};

}  // namespace

double work_to_attain(const Options& options, const Result& result) {
  if (options.attain == Attain::never || options.separator || is_ray(result)) return 0;
  if (options.attain == Attain::always) return kInfinity;
  return result.status == Status::optimal ? kStartUpWork + kAttainShare * result.work : 0;
}

Options options_to_attain(const Options& options, const Result& result) {
  constexpr double kLongest = 10, kLeastSeconds = 4, kPastTheLimit = 0.1;
  const double left = std::max(options.time_limit - result.seconds, kPastTheLimit);
  return {.time_limit = std::min(left, kLeastSeconds + kLongest * result.seconds), .cancel = options.cancel};
}

std::optional<proof::InnerPoint> find_inner_point(const Problem& problem, const Result& result, const Options& options,
                                                  Solve solve) {
  const double allowed = work_to_attain(options, result);
  if (allowed == 0 || result.factor.rows() != order(problem) || order(problem) == 0) return {};
  // Beside the steps and the factorisations. What does not grow with R is little against any solve's uncounted set-up.
  const double entries = entries_of(problem), columns = real(result.factor.cols());
  const double work = (real(order(problem)) + real(std::ssize(problem.rows)) + entries) * 2 * columns +
                      real(std::ssize(problem.objective.entries)) * (20 + columns / 2);
  const bool is_large = 32 * real(result.factor.size()) + 200 * entries > kSpareBytes / 4;
  if (!(work < allowed) || entries > kMostExpandedEntries + real(std::ssize(problem.rows)) ||
      (is_large && allowed < kInfinity))
    return {};
  const StandardArithmetic arithmetic;
  const ThreadScope threads(1);
  const StopScope own_limits;
  const std::optional<Problem> plain = in_plain_equalities(problem, result.cuts);
  const Problem& own = plain ? *plain : problem;
  if (std::ranges::all_of(own.rows, [](const Row& row) { return row.rhs == 0; }))  // X = 0 is then as good as any.
    return proof::prove_inner_point(own, Factor::Zero(order(own), 1), Vector::Zero(order(own)), allowed - work);
  if (std::ranges::any_of(own.rows, seems_to_force_a_face)) return {};
  return InnerPointSearch(own, result, options, allowed - work).run(solve);
}

void attain(const Problem& problem, const Options& options, Solve solve, Result& result) {
  const Stopwatch stopwatch;
  const std::optional<proof::InnerPoint> point = find_inner_point(problem, result, options, solve);
  result.seconds += stopwatch.seconds();
  if (!point) return;
  std::tie(result.attained, result.attained_kind) = std::pair(point->value, BoundKind::certified);
  add_step({"feasible point", stopwatch.seconds()}, result.steps);
}

}  // namespace specbundle::pipeline
