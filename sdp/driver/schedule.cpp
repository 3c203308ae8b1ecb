#include "sdp/driver/schedule.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/entries.hpp"
#include "sdp/interior_point/newton_cost.hpp"

namespace specbundle::sdp {
namespace {

// Of a typical solve.
constexpr double kNewtonSteps = 20;
constexpr double kProjections = 400;
// The interior-point model's cost is predictable and that of the others is not. They get a trial where they typically
// need under this share of its work. Of the two, the cheaper goes first.
constexpr double kTrialShare = 0.5;
constexpr double kLongestTrial = 1.5;
// The error of the splitting model stays level and then falls at once, so an early forecast misjudges it.
constexpr double kShortestSplittingTrial = 0.6;
// From a point that is further from optimal, its balance of X and Z can swing for ever.
constexpr double kWorstSplittingStart = 1e-3;
// Of the work of the other models. Where there is no symmetry, the search for it ends far sooner.
constexpr double kSymmetryShare = 0.2;
// Below this a second thread costs more than it saves.
constexpr double kThreadedWork = 1e8;
// Cuts make the interior-point model dearer round by round, so it takes them only below this.
constexpr double kNewtonWorkWithCuts = 4e8;

// L-BFGS wins while its eight arrays stay in a core's own cache, or near it. Sweeps are less sure with a null vector,
// and beyond the precision of floats they only give L-BFGS its start. There they wait until the shared cache is full.
constexpr double kOwnCacheBytes = 4e6;
constexpr double kSharedCacheBytes = 32e6;
constexpr double kSweepPrecision = 5e-7;

/// Infinite if it would not fit in memory.
double newton_work(const NewtonCost& cost) { return cost.bytes <= kMaxBytes ? kNewtonSteps * cost.work : kInfinity; }

/// Likewise. A A' has an entry for each two rows that share a place.
double splitting_work(const Reduced& problem) {
  constexpr double kBytesInBlock = 200;  // for each of its entries
  double bytes = 0;
  for (Index block = 0; block < problem.blocks(); ++block)
    bytes += kBytesInBlock * std::pow(problem.block_order(block), 2);
  if (bytes > kMaxBytes) return kInfinity;
  const Places places = number_places(problem.rows.entries, problem.order());
  Vector users = Vector::Constant(places.count, real(std::ssize(problem.terms)));
  for (const int place : places.of_entry) ++users[place];
  double products = users.squaredNorm();
  for (const ImplicitTerm& term : problem.terms) {
    bytes += 20 * std::pow(term.size, 2);
    products += std::pow(term.size, 2) * real(std::ssize(problem.terms));
  }
  const double gram_entries = std::min(products, std::pow(problem.rows.size(), 2));
  if (bytes + 40 * gram_entries > kMaxBytes) return kInfinity;
  return 3 * products +
         kProjections * (projection_work(problem) + gram_entries + 4 * real(std::ssize(places.of_entry)));
}

double low_rank_work(const Reduced& problem, double tolerance) {
  const bool only_unit_rows = problem.unit_rows == problem.rows.size();
  // Typical counts. With penalised rows the gradients grow as the square of the digits, and Newton steps far less.
  const double gradients = only_unit_rows ? 400 : 50 * std::pow(std::clamp(-std::log10(tolerance), 3.0, 9.0), 2);
  const double rank = std::max(16.0, std::sqrt(real(problem.rows.size() - problem.unit_rows)) / 2);
  const double entries = real(std::ssize(problem.rows.entries));
  const double nonzeros = 2 * real(std::ssize(problem.objective)) + 3 * entries;
  return gradients * (3000 + 100 * real(problem.blocks()) + 5 * entries + problem.term_work(rank) +
                      (nonzeros + 20 * real(problem.order())) * rank / 20);
}

/// The blocks share the columns of R, so only the largest counts.
bool caps_rank(const Reduced& problem, const Options& options) {
  for (Index block = 0; block < problem.blocks(); ++block) {
    if (problem.block_order(block) > options.max_rank) return true;
  }
  return false;
}

bool suits_sweeps(const Reduced& problem, const Options& options) {
  const auto& spaces = problem.null_spaces;
  const bool simple_null_space = spaces.empty() || (problem.blocks() == 1 && spaces.at(0).cols() == 1);
  const bool only_unit_equalities = problem.fixes_only_diagonal && problem.terms.empty() && simple_null_space;
  const double search_bytes = 8 * sizeof(float) * real(problem.order()) * 2 * std::log(real(problem.order() + 2));
  const double cache_bytes =
      spaces.empty() && options.tolerance >= kSweepPrecision ? kOwnCacheBytes : kSharedCacheBytes;
  return only_unit_equalities && options.refine && !options.separator && search_bytes > cache_bytes;
}

}  // namespace

std::vector<Stage> make_schedule(const Reduced& problem, const Options& options) {
  const auto threads_for = [&](double work) { return work > kThreadedWork ? options.threads : 1; };
  const double low_rank = low_rank_work(problem, options.tolerance);
  const bool wants_low_rank = options.model == BlockModel::low_rank || !options.refine || caps_rank(problem, options);
  // A search on unit rows alone is over before an analysis of the pattern would be, and cuts would change the pattern.
  const bool has_other_rows = problem.unit_rows < problem.rows.size() && !problem.fixes_only_diagonal;
  const bool is_open =
      options.model == BlockModel::automatic && !wants_low_rank && has_other_rows && !options.separator;
  const double splitting = is_open ? splitting_work(problem) : kInfinity;
  double newton = newton_work(is_open ? cheapest_form(problem, kSymmetryShare * std::min(low_rank, splitting)).cost
                                      : newton_cost(problem));

  const Stage newton_stage{make_interior_point_model, kInfinity, threads_for(newton), false, false};
  if (options.model == BlockModel::interior_point || problem.order() == 0) return {newton_stage};
  if (options.model == BlockModel::splitting) return {{make_splitting_model, kInfinity, threads_for(splitting)}};
  const bool cuts_suit_low_rank = options.separator && problem.trace.derived();
  if (wants_low_rank || (cuts_suit_low_rank && newton > kNewtonWorkWithCuts)) newton = kInfinity;
  // Null rows leave no interior, which costs the interior-point model accuracy.
  const double last_rival = cuts_suit_low_rank            ? kInfinity
                            : problem.null_spaces.empty() ? newton
                                                          : std::max(newton, 6 * low_rank);
  const bool tries_splitting = splitting < kTrialShare * last_rival;

  std::vector<Stage> stages;
  const auto add_splitting = [&](double rival) {
    stages.push_back({.make_model = make_splitting_model,
                      .rival = rival,
                      .threads = threads_for(splitting),
                      .shortest_trial = kShortestSplittingTrial,
                      .worst_start = kWorstSplittingStart});
  };
  // With no interior-point model to end it, the splitting one would keep the low-rank one from ever getting its trial.
  const bool low_rank_waits = tries_splitting && splitting <= low_rank && last_rival == kInfinity;
  if (low_rank_waits) add_splitting(low_rank);
  if (low_rank_waits || low_rank < std::min(kTrialShare * last_rival, splitting)) {
    const double rival = low_rank_waits ? low_rank : std::min(last_rival, splitting);
    if (suits_sweeps(problem, options)) stages.push_back({make_sweep_model, rival, threads_for(low_rank), true});
    stages.push_back({options.refine ? make_low_rank_model : make_bundle_model, rival, threads_for(low_rank)});
  }
  if (tries_splitting) add_splitting(last_rival);
  if (newton < kInfinity) {
    stages.push_back(newton_stage);
    // Where rounding errors stop the Newton steps short, a search can often finish from their point.
    if (is_open) stages.push_back({make_low_rank_model, newton, threads_for(low_rank)});
    return stages;
  }
  if (tries_splitting) stages.push_back({make_low_rank_model, kInfinity, threads_for(low_rank)});
  // Only Kiwiel's own steps are sure to converge, however slowly.
  if (options.refine)
    stages.push_back({.make_model = make_bundle_model, .threads = threads_for(low_rank), .needs_spare_columns = true});
  return stages;
}

const char* name_of(const Stage& stage) {
  static const std::map<ModelMaker*, const char*> names = {{make_bundle_model, "bundle model"},
                                                           {make_low_rank_model, "low-rank model"},
                                                           {make_sweep_model, "sweep model"},
                                                           {make_splitting_model, "splitting model"},
                                                           {make_interior_point_model, "interior-point model"}};
  return names.at(stage.make_model);
}

Stage lightest_stage() { return {make_low_rank_model}; }

bool yields_to_rival(const Stage& stage, double spent, double remaining) {
  return spent >= kLongestTrial * stage.rival ||
         (spent >= stage.shortest_trial * stage.rival && remaining > stage.rival);
}

double work_for_bound(const Stage& stage, double spent) {
  constexpr double kLeastWork = 1e8;    // A small problem may take a tenth of a second for its bound.
  constexpr double kLongestSearch = 3;  // times the solve, as the dual may have no interior
  return std::clamp(stage.shortest_trial * stage.rival, kLeastWork, kLongestSearch * std::max(spent, kLeastWork));
}

bool deserves_bound(const Result& result, const Stage& stage, double spent) {
  return result.status == Status::optimal && result.bound_kind == BoundKind::none && stage.rival <= 2 * spent;
}

Result better_of(Result stalled, Result next) {
  if (next.status == Status::optimal || next.infeasibility_proved) return next;
  if (stalled.status == Status::optimal) return stalled;
  const Status status = stalled.status = next.status;
  if (status != Status::stalled && status != Status::time_limit && status != Status::interrupted &&
      status != Status::iteration_limit)
    return next;
  // A stalled run may be nearly optimal without a bound, which is worth more than an early bound.
  const bool by_bound =
      next.bound != stalled.bound && (status != Status::stalled || std::isfinite(next.bound + stalled.bound));
  const bool is_better = by_bound ? next.bound < stalled.bound : largest(next.errors) <= largest(stalled.errors);
  return is_better ? std::move(next) : std::move(stalled);
}

}  // namespace specbundle::sdp
