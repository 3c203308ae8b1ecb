// The model whose subspace is found by Burer and Monteiro's search on a factor.
#include <algorithm>
#include <cmath>

#include "base/rounded.hpp"
#include "base/work.hpp"
#include "sdp/engine/bundle_method.hpp"
#include "sdp/low_rank/polish.hpp"
#include "sdp/low_rank/search.hpp"

namespace specbundle::sdp {
namespace {

// The rank starts at this times the logarithm of the rows, and grows by the Lanczos vectors that lie too high.
constexpr double kFirstRankFactor = 2;
// It may grow in so many rounds in a row only because y is still far off.
constexpr Index kFirstGrowths = 3;
// Of the heaviest column's weight. A lighter column is on its way to zero.
constexpr double kIdleWeight = 1e-5;

// A round of the search. Beyond the most steps, the oracle's vectors help more. The least repay a restart of L-BFGS.
constexpr Index kMaxSteps = 200;
constexpr Index kMinSteps = 30;
// After a round shorter than this, the search can bear a longer step.
constexpr Index kEasyRound = 50;
// The fall of the residual in a round. With multipliers to update, more accuracy would be spent on the wrong problem.
constexpr double kPenalisedReduction = 0.2;
// With unit rows alone the problem stays the same, so a round aims at the goal, within these limits.
constexpr double kFirstResidual = 1e-3;
constexpr double kLeastReduction = 0.3;
constexpr double kLargestReduction = 0.03;

// The stepsize changes by this factor, to keep the eigenvalue's error near kErrorRatio times the primal error.
constexpr double kStepsizeFactor = 1.5;
constexpr double kErrorRatio = 10;
constexpr double kErrorRatioWithCuts = 3;
// With cuts, a step that raises the oracle's value by this many of the centre's gaps is a null step.
constexpr double kHarmfulGaps = 10;
// While an X is held, for at most so many rounds, the stepsize falls faster.
constexpr Index kLongestHold = 15;
constexpr double kHeldStepsizeFactor = 3;

// The quadratic SDP gains a factor of 10 to 100, so it is solved only when the errors are within these many goals.
constexpr double kPolishEigenvalue = 100;
constexpr double kPolishPrimal = 30;

/// Of one step of the search, which visits this many places of X and of Z.
double step_work(const Reduced& problem, double places, double rank) {
  double work = gradient_work(real(problem.order()), places, rank);
  for (const ImplicitTerm& term : problem.terms) work += 200 + real(term.size) * rank / 4;
  return work + 5 * real(std::ssize(problem.rows.entries) - problem.unit_rows);
}

double typical_work(const Reduced& problem, const Options& options, double rank) {
  const Index penalised = problem.rows.size() - problem.unit_rows;
  // Typical counts. With penalised rows the gradients grow as the square of the digits, and Newton steps far less.
  const double steps = penalised == 0 ? 400 : 50 * std::pow(std::clamp(-std::log10(options.tolerance), 3.0, 9.0), 2);
  const double places = 2 * real(std::ssize(problem.objective)) + 3 * real(std::ssize(problem.rows.entries));
  const double oracle = 1000 + 100 * real(problem.blocks());
  return steps * (step_work(problem, places, rank) + oracle);
}

double low_rank_work(const Reduced& problem, const Options& options, double /*rivals*/) {
  const double rank = std::max(16.0, std::sqrt(real(problem.rows.size() - problem.unit_rows)) / 2);
  return typical_work(problem, options, rank);
}

class LowRankModel final : public BundleMethod {
 public:
  LowRankModel(const Context& context, SpectralOracle& oracle, Factor start) : BundleMethod(context, oracle) {
    const Reduced& problem = context.problem();
    if (start.size() > 0 && start.squaredNorm() > 0) {
      factor_.matrix = std::move(start);
      factor_.align(problem, context.options.max_rank);
      factor_.resize(usable_columns(factor_.largest_rank(kIdleWeight) + 2));
      shake_ = 1e-3;
    } else {
      const auto columns = static_cast<Index>(kFirstRankFactor * std::log(real(problem.rows.size() + 2)));
      factor_.matrix =
          dense::gaussian(problem.order(), usable_columns(std::min(columns, problem.order())), context.random);
      factor_.matrix *= std::sqrt(problem.trace.value / (problem.trace.fixed ? 1 : 2)) / factor_.matrix.norm();
      factor_.align(problem);
    }
    image_ = context.map().image(factor_.matrix);
  }

  [[nodiscard]] core::BundleSettings settings(double multiple) const override {
    const double natural = natural_stepsize(context_.problem());
    return {.stepsize = natural * multiple,
            .min_stepsize = 1e-4 * natural,
            .max_stepsize = 1e12 * natural,
            .raise_centre_value = true};
  }

  // The loop is told the value of X's own linearisation, a lower estimate whose error the search drives to zero. With
  // the Ritz value the centre would wait for accuracy that early steps do not need (Kiwiel, section 4.2).
  Answer evaluate(const Query& query) override {
    const Reduced& problem = context_.problem();
    const Standing& standing = context_.standing;
    const double own_value = linearisation(image_).at(query.point);
    if (outcome_.gradients == 0) return {.value = own_value};
    // What the oracle must decide is whether the bound is good enough to be proved.
    const double good_enough = std::max(image_.objective + standing.goal, standing.cutoff);
    const auto basis = [&](Index block) {
      return factor_.basis(problem, block, factor_.rank(block, idle_weight(block)));
    };
    OraclePlan plan{.basis = basis, .vectors = std::max(kNewVectors, rank() / 4), .accuracy = 0.1 * standing.goal};
    if (context_.options.early_stop) {
      plan.min_products = kLeastProducts;
      plan.max_products = (2 * kLeastProducts + outcome_.gradients / 4) << std::min(standing.failed_proofs, 4);
    }
    Answer answer = oracle_.evaluate(query.point, plan, good_enough, good_enough);
    if (is_harmful(answer.value)) return answer;
    answer.value = own_value;
    answer.upper_bound = std::min(answer.upper_bound, own_value);
    return answer;
  }

  void add(const Vector& /*point*/, const Answer& /*answer*/) override { has_fresh_vectors_ = outcome_.gradients > 0; }

  core::ProximalStep minimise(const core::Subproblem& subproblem) override {
    const Reduced& problem = context_.problem();
    const double work_before = context_.effort.work;
    hold_or_release(subproblem.stepsize);
    disturbed_ = std::exchange(has_fresh_vectors_, false) && take_fresh_vectors(subproblem.stepsize);
    if (shake_ > 0) shake(std::exchange(shake_, 0));
    const SearchRequest request = search_request(subproblem);
    outcome_ = search(context_.map(), request, factor_.matrix);
    if (outcome_.stuck) needs_double_ = true;
    context_.effort.gradients += outcome_.gradients;
    context_.effort.work += real(outcome_.gradients) * step_work(problem, context_.map().places(problem.unit_rows),
                                                                 real(rank() * (request.single_precision ? 1 : 2)));
    factor_.align(problem);
    image_ = context_.map().image(factor_.matrix);

    Vector trial = outcome_.dual;

    unpolished_work_ += context_.effort.work - work_before;
    const double expected = context_.standing.eigenvalue * outcome_.residual / last_residual_;
    if (!StopScope::is_due() && expected < kPolishEigenvalue && context_.standing.primal < kPolishPrimal) {
      if (auto better = polish(context_, factor_, image_, trial, polish_stepsize(subproblem.stepsize),
                               1e-7 * problem.trace.value, unpolished_work_)) {
        trial = std::move(*better);
        unpolished_work_ = 0;
      }
    }
    last_residual_ = outcome_.residual;
    return {linearisation(image_), std::move(trial)};
  }

  // A larger stepsize closes the primal residual faster and makes the search harder. Keep the two errors level.
  [[nodiscard]] std::optional<double> preferred_stepsize(double current) const override {
    const Standing& standing = context_.standing;
    if (!has_penalised_rows() || !std::isfinite(standing.primal)) return current;
    const bool was_easy = outcome_.gradients <= kEasyRound;
    const bool was_capped = outcome_.gradients >= kMaxSteps;
    const double ratio =
        standing.primal / standing.eigenvalue * (context_.options.separator ? kErrorRatioWithCuts : kErrorRatio);
    if (held_ && should_release()) return held_->stepsize;
    if (held_) return was_easy ? current : current / kHeldStepsizeFactor;
    if ((was_easy && standing.primal > 1 && may_hold()) || (ratio > 1 && !was_capped)) return current * kStepsizeFactor;
    return ratio < 1 && !was_easy ? current / kStepsizeFactor : current;
  }

  [[nodiscard]] Factor factor() const override { return held_ ? held_->factor : factor_.matrix; }
  [[nodiscard]] const Image& image() const override { return held_ ? held_->image : image_; }
  [[nodiscard]] double primal_trace() const override { return factor_.matrix.squaredNorm(); }
  [[nodiscard]] Index rank() const override { return factor_.matrix.cols(); }
  [[nodiscard]] Pace pace() const override {
    return {
        .patience = 100,
        .keeps_lowest = static_cast<bool>(context_.options.separator),
        .grown_work = growths_ > kFirstGrowths ? typical_work(context_.problem(), context_.options, real(rank())) : 0};
  }

  void data_changed() override {
    image_ = context_.map().image(factor_.matrix);
    held_.reset();
  }

 private:
  /// An X that meets the rows. A long step gets it there, but magnifies the search's errors in y. So it stands as the
  /// answer while short steps settle y.
  struct Held {
    Factor factor;
    Image image;
    double stepsize;
    Index rounds = 0;
  };

  /// Each rejection allows the next step more, since the centre's estimate may have been too low.
  bool is_harmful(double value) {
    if (!context_.options.separator || !context_.problem().trace.derived()) return false;
    const double gap = std::max(std::abs(centre_estimate_ - image_.objective), context_.standing.goal);
    if (value - centre_estimate_ > std::pow(kHarmfulGaps, ++trials_) * gap) return true;
    centre_estimate_ = value;
    trials_ = 0;
    return false;
  }

  /// The next cuts would make it infeasible.
  [[nodiscard]] bool may_hold() const { return has_penalised_rows() && !context_.options.separator; }

  [[nodiscard]] bool is_dual_settled() const {
    return (oracle_.lower_eigenvalue() - outcome_.level) * primal_trace() < context_.standing.goal / 2;
  }

  [[nodiscard]] bool should_release() const { return is_dual_settled() || held_->rounds >= kLongestHold; }

  void hold_or_release(double stepsize) {
    if (held_ && should_release()) {
      held_.reset();
    } else if (held_) {
      ++held_->rounds;
    } else if (may_hold() && context_.standing.primal <= 1 && !is_dual_settled()) {
      held_ = {factor_.matrix, image_, stepsize};
    }
  }

  [[nodiscard]] bool has_penalised_rows() const {
    return context_.problem().rows.size() > context_.problem().unit_rows;
  }

  /// At least `wanted`, and as many more as the kernels process at no extra cost.
  [[nodiscard]] Index usable_columns(Index wanted) const {
    const Index slack = context_.problem().trace.fixed ? 0 : 1;
    return std::min(kernels::padded(wanted + slack) - slack, context_.options.max_rank);
  }

  /// A column lighter than this is on its way to zero, and not near the top of the spectrum.
  [[nodiscard]] double idle_weight(Index block) const {
    const Vector& weights = factor_.weights(block);
    return weights.size() > 0 ? kIdleWeight * weights[0] : 0;
  }

  /// A long step would lift the eigenvalues outside R above those inside, so it is tied to the gap between them.
  [[nodiscard]] double polish_stepsize(double stepsize) const {
    const auto& blocks = oracle_.blocks();
    const auto largest = std::ranges::max_element(blocks, {}, [](const auto& block) { return block.vectors.rows(); });
    if (largest == blocks.end() || largest->values.size() == 0) return stepsize;
    const double gap = std::abs(outcome_.level - largest->values[0]);
    const double error = context_.standing.eigenvalue * context_.standing.goal / context_.problem().trace.value;
    return std::min(stepsize, std::max(gap, error) * natural_stepsize(context_.problem()));
  }

  /// Moves a warm start off any saddle, and gives length to rows that have none.
  void shake(double share) {
    const double size = share * std::sqrt(factor_.matrix.squaredNorm() / real(factor_.matrix.size()));
    factor_.matrix += size * dense::gaussian(factor_.matrix.rows(), rank(), context_.random);
  }

  SearchRequest search_request(const core::Subproblem& subproblem) {
    const Standing& standing = context_.standing;
    SearchRequest request{.centre = subproblem.centre, .stepsize = subproblem.stepsize, .max_steps = kMaxSteps};
    request.reduction = has_penalised_rows() ? kPenalisedReduction : kLeastReduction;
    if (has_penalised_rows()) {
      // Cuts from an earlier solve are nearly the right ones, so there too it is the bound that lags.
      const bool bound_lags = outcome_.gradients == 0 || standing.eigenvalue > kErrorRatioWithCuts * standing.primal;
      // Exchanging cuts costs about 40 steps, so while only the bound lags, rounds are long.
      request.min_steps = context_.options.separator && bound_lags ? kMaxSteps / 2 : kMinSteps;
    } else {
      request.min_steps = outcome_.gradients / 5;
      request.residual = outcome_.gradients > 0
                             ? outcome_.lowest_residual * std::clamp(0.5 / standing.gap, kLargestReduction, 0.5)
                             : kFirstResidual;
      if (disturbed_)
        request.residual =
            std::max(request.residual, 0.1 * standing.gap * standing.goal / context_.problem().trace.value);
    }
    const double curvature = outcome_.gradients > 0 ? outcome_.curvature.mean() : 1;
    const double target =
        std::min(request.residual, request.reduction * (outcome_.gradients > 0 ? outcome_.first_residual : 1));
    request.single_precision = !needs_double_ && target > kFloatNoise * curvature;
    return request;
  }

  /// The weight that one Newton step gives to a new column along `vector`, whose eigenvalue is `excess` too high.
  [[nodiscard]] double fresh_weight(Index block, const Vector& vector, double excess, double stepsize) const {
    const Reduced& problem = context_.problem();
    const Index first = problem.block_starts[block];
    double stiffness = has_penalised_rows() ? 0.25 * stepsize : 0;
    if (problem.unit_rows > 0) {
      stiffness += (vector.array().square().square() * outcome_.curvature.segment(first, vector.size()).array() /
                    problem.rhs.segment(first, vector.size()).array())
                       .sum();
    }
    const double share = 0.05 * problem.trace.value * real(vector.size()) / real(problem.order());
    return std::min(excess / std::max(stiffness, 1e-300), share);
  }

  /// Lanczos vectors above the level of R's own columns show that R is at a saddle or too narrow. They go into idle
  /// columns, or into new ones.
  bool take_fresh_vectors(double stepsize) {
    const Reduced& problem = context_.problem();
    struct Fresh {
      Index block;
      Index column;
      Factor columns;
    };
    std::vector<Fresh> fresh;
    const double significant = std::max(outcome_.residual, 0.2 * context_.standing.goal / problem.trace.value);
    Index needed = std::min(rank(), factor_.largest_rank(kHalfDigits) + 1);
    for (Index block = 0; block < problem.blocks(); ++block) {
      const eigen_oracle::EigenEstimate& estimate = oracle_.blocks()[block];
      Factor columns = estimate.vectors.leftCols((estimate.values.array() > outcome_.level + significant).count());
      if (columns.cols() == 0) continue;
      for (Index k = 0; k < columns.cols(); ++k) {
        columns.col(k) *= std::sqrt(fresh_weight(block, columns.col(k), estimate.values[k] - outcome_.level, stepsize));
      }
      const Index used = factor_.rank(block, std::min(idle_weight(block), columns.col(0).squaredNorm() / 10));
      needed = std::max(needed, std::min(used + columns.cols(), problem.block_order(block)));
      fresh.push_back({block, used, std::move(columns)});
    }
    growths_ = usable_columns(needed) > rank() ? growths_ + 1 : 0;
    factor_.resize(usable_columns(needed));
    for (const auto& [block, column, columns] : fresh) {
      if (column >= rank()) continue;
      // A short Lanczos run shows only the first of several missing directions. The search grows the rest from noise.
      auto idle = factor_.matrix.block(problem.block_starts[block], column, columns.rows(), rank() - column);
      idle += dense::gaussian(idle.rows(), idle.cols(), context_.random) *
              (columns.col(0).norm() / std::sqrt(real(idle.rows())));
      idle.leftCols(std::min(idle.cols(), columns.cols())) = columns.leftCols(std::min(idle.cols(), columns.cols()));
    }
    return !fresh.empty();
  }

  BlockFactor factor_;
  Image image_;
  std::optional<Held> held_;
  SearchOutcome outcome_;
  bool has_fresh_vectors_ = false;
  bool disturbed_ = false;
  bool needs_double_ = false;
  Index growths_ = 0;  // of the rank, in a row
  double shake_ = 0;
  double unpolished_work_ = 0;
  double last_residual_ = 1;
  double centre_estimate_ = kInfinity;  // the oracle's
  int trials_ = 0;                      // since the centre moved
};

}  // namespace

const EngineKind kLowRankModel{"low-rank model", make_engine<LowRankModel>, low_rank_work};

}  // namespace specbundle::sdp
