#include "sdp/driver/schedule.hpp"

#include <algorithm>

namespace specbundle::sdp {
namespace {

// An engine gets a trial where it typically needs under this share of the sure work.
constexpr double kTrialShare = 0.5;
// A trial ends at this multiple of its rival's work.
constexpr double kLongestTrial = 1.5;
// At a high rank the splitting needs few of its typical steps, and the low-rank model's rank has further to grow.
constexpr double kHighRankShare = 0.15;
// A solve that would otherwise end stalled, or without a bound, is worth a few seconds more on a slim chance.
constexpr double kLastTry = 50 * kLittleWork;

/// The blocks share the columns of R, so only the largest counts.
bool caps_rank(const Reduced& problem, const Options& options) {
  for (Index block = 0; block < problem.blocks(); ++block) {
    if (problem.block_order(block) > options.max_rank) return true;
  }
  return false;
}

Costs costs_of(const Reduced& problem, const Options& options) {
  Costs costs{kSweeps.work(problem, options, kInfinity), kLowRankModel.work(problem, options, kInfinity)};
  if (options.model == BlockModel::low_rank || caps_rank(problem, options)) return costs;
  costs.splitting = kSplitting.work(problem, options, costs.low_rank);
  costs.sure = costs.interior_point =
      kInteriorPointModel.work(problem, options, std::min(costs.low_rank, costs.splitting));
  if (costs.interior_point < kLastTry) costs.precise = kPreciseModel.work(problem, options, 0);
  // Null rows leave no interior, which costs the interior-point model accuracy.
  if (!problem.null_spaces.empty()) costs.sure = std::max(costs.sure, 6 * costs.low_rank);
  // Cuts make it dearer round by round. So where a known trace lets the low-rank model take them, it is no rival.
  if (options.separator && problem.trace.derived()) {
    costs.sure = kInfinity;
    if (costs.interior_point > 4 * kLittleWork) costs.interior_point = kInfinity;
  }
  return costs;
}

}  // namespace

std::vector<Stage> make_schedule(const Costs& costs) {
  const auto& [sweeps, low_rank, splitting, interior_point, sure, precise] = costs;
  // With nothing sure to end it, the splitting would keep the low-rank model from ever getting its trial.
  const bool splitting_leads = sure == kInfinity && splitting <= low_rank;
  const double trial = splitting_leads ? kInfinity : std::min(kTrialShare * sure, splitting);
  const double rival = splitting_leads ? low_rank : std::min(sure, splitting);
  const bool splits = splitting < kTrialShare * sure;
  const double grown = splits ? kHighRankShare * splitting : kInfinity;
  const auto only_if = [](bool condition) { return condition ? kInfinity : 0; };
  struct Turn {
    Stage stage;
    double ceiling;
  };
  // clang-format off
  const std::vector<Turn> turns = {
    // The engine           its work        its rival        runs if its work is below
    {{&kSplitting,          splitting,      low_rank},       only_if(splitting_leads)},
    {{&kSweeps,             sweeps,         rival},          trial},
    {{&kLowRankModel,       low_rank,       rival, grown},   trial},
    {{&kSplitting,          splitting,      sure},           only_if(splits)},
    {{&kInteriorPointModel, interior_point, kInfinity},      kInfinity},
    // Where rounding errors stop those two short, a search can often finish from their point.
    {{&kLowRankModel,       low_rank,       interior_point}, only_if(std::min(splitting, interior_point) < kInfinity)},
    // Where that fails too, more digits often do not.
    {{&kPreciseModel,       precise,        kLastTry},       kLastTry},
    // Only Kiwiel's own steps are sure to converge, however slowly.
    {{&kBundleModel,        kLittleWork,    kInfinity},      only_if(interior_point == kInfinity)},
  };
  // clang-format on
  std::vector<Stage> stages;
  for (const auto& [stage, ceiling] : turns) {
    if (stage.work < ceiling) stages.push_back(stage);
  }
  return stages;
}

std::vector<Stage> make_schedule(const Reduced& problem, const Options& options) {
  const auto alone = [&](const EngineKind& engine) {
    return std::vector<Stage>{{&engine, engine.work(problem, options, 0)}};
  };
  if (options.model == BlockModel::interior_point || problem.order() == 0) return alone(kInteriorPointModel);
  if (options.model == BlockModel::splitting) return alone(kSplitting);
  if (asks_for_bundle_model(options)) return {{&kBundleModel, kLittleWork}};
  return make_schedule(costs_of(problem, options));
}

int Stage::threads(int most) const { return work >= kLittleWork ? most : 1; }

bool Stage::yields(const Forecast& forecast, double grown_work) const {
  if (grown_work > high_rank_rival) return true;
  constexpr double kLeastTrial = 0.1;  // The first steps may swing far.
  const double spent = forecast.spent();
  if (spent >= kLeastTrial * rival && forecast.diverges()) return true;
  return spent >= kLongestTrial * rival || (spent >= engine->shortest_trial * rival && forecast.remaining() > rival);
}

double Stage::work_for_bound(double spent, bool is_doubtful) const {
  if (is_doubtful && spent > kLastTry) return 0;
  constexpr double kLongestSearch = 3;  // times the solve, as the dual may have no interior
  return std::clamp(engine->shortest_trial * rival, kLittleWork, kLongestSearch * std::max(spent, kLittleWork));
}

}  // namespace specbundle::sdp
