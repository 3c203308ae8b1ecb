#include "sdp/driver/schedule.hpp"

#include <algorithm>
#include <cmath>

#include "sdp/whole/schur_matrix.hpp"

namespace specbundle::sdp {
namespace {

constexpr double kFlopsPerWork = 45;    // of BLAS, in a nanosecond
constexpr double kNewtonSteps = 20;     // of a typical solve
constexpr double kMaxWholeBytes = 4e9;  // what any laptop can spare
// The whole model's cost is predictable and the thin one's is not, so thin gets this share of it as a trial.
constexpr double kTrialShare = 0.5;
// Below this a second thread costs more than it saves.
constexpr double kThreadedWork = 4e8;

// L-BFGS wins while its eight arrays stay in a core's own cache, or near it. Sweeps are less sure with a null vector,
// and beyond the precision of floats they only give L-BFGS its start. There they wait until the shared cache is full.
constexpr double kOwnCacheBytes = 4e6;
constexpr double kSharedCacheBytes = 32e6;
constexpr double kSweepPrecision = 5e-7;

struct WholeCost {
  double work = 0;
  double bytes = 0;
};

WholeCost whole_cost(const Reduced& problem) {
  std::vector<double> rows_in(problem.blocks());
  std::vector<double> entries_in(problem.blocks());
  std::vector<Index> last_row(problem.blocks(), -1);
  const auto count = [&](Index row, Index index, double entries) {
    const Index block = problem.block_of(index);
    rows_in[block] += std::exchange(last_row[block], row) != row ? 1 : 0;
    entries_in[block] += entries;
  };
  for (Index row = 0; row < problem.rows.size(); ++row) {
    for (const Entry& entry : problem.rows[row]) count(row, entry.row, 1);
  }
  for (const ImplicitTerm& term : problem.terms) {
    if (term.row >= 0 && term.size > 1) entries_in[problem.block_of(term.first)] += real(term.size) / 2;
  }
  WholeCost cost;
  double clique_entries = 0;
  double clique_flops = 0;
  for (Index block = 0; block < problem.blocks(); ++block) {
    const double n = real(problem.block_order(block));
    const double rows = rows_in[block];
    cost.work += (n > 1 ? 8000 : 20) + n * n * (60 + 14 * n / kFlopsPerWork) + rows * (rows + entries_in[block] / 2);
    cost.bytes += 8 * 24 * n * n;
    clique_entries += rows * rows;
    clique_flops += rows * rows * rows;
  }
  const double m = real(problem.rows.size());
  const bool sparse = SchurMatrix::looks_sparse(problem.rows.size(), clique_entries);
  cost.work += sparse ? 20 * clique_entries + clique_flops / kFlopsPerWork : m * m * (3 + m / 3 / kFlopsPerWork);
  cost.bytes += sparse ? 60 * clique_entries : 16 * m * m;
  cost.work *= kNewtonSteps;
  return cost;
}

double thin_work(const Reduced& problem) {
  const bool only_unit_rows = problem.unit_rows == problem.rows.size();
  // Typical counts. Without a known trace the problem is seldom combinatorial, and often ill-conditioned.
  const double gradients = only_unit_rows ? 400 : problem.trace.derived() ? 2000 : 20000;
  const double rank = std::max(16.0, only_unit_rows ? 0 : std::sqrt(real(problem.rows.size() - problem.unit_rows)));
  const double entries = real(std::ssize(problem.rows.entries));
  const double nonzeros = 2 * real(std::ssize(problem.objective)) + 3 * entries;
  return gradients *
         (3000 + 100 * real(problem.blocks()) + 5 * entries + (nonzeros + 20 * real(problem.order())) * rank / 20);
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
  const WholeCost cost = whole_cost(problem);
  const double typical = thin_work(problem);
  const auto threads_for = [&](double work) { return work > kThreadedWork ? options.threads : 1; };
  const Stage whole{.make_model = make_whole_model,
                    .threads = threads_for(cost.work),
                    .uses_null_spaces = false,
                    .takes_over = false};
  if (options.model == BlockModel::whole || problem.order() == 0) return {whole};

  Stage thin{options.refine ? make_refined_model : make_classical_model, kInfinity, threads_for(typical)};
  const bool wants_thin = options.model == BlockModel::thin || !options.refine || options.max_rank < problem.order();
  // Cuts would make the whole model dearer round by round.
  const bool cuts_suit_thin = options.separator && problem.trace.derived();
  const bool has_whole = !wants_thin && cost.bytes <= kMaxWholeBytes && !(cuts_suit_thin && cost.work > kThreadedWork);
  if (has_whole && !cuts_suit_thin) {
    thin.work = typical < kTrialShare * cost.work ? kTrialShare * cost.work : 0;
    // Null rows leave no interior, which costs the whole model accuracy.
    if (!problem.null_spaces.empty()) thin.work = std::max(thin.work, 3 * typical);
    if (thin.work == 0) return {whole};
  }
  std::vector<Stage> stages;
  if (suits_sweeps(problem, options)) stages.push_back({make_swept_model, thin.work, thin.threads, true});
  stages.push_back(thin);
  if (has_whole) stages.push_back(whole);
  return stages;
}

Result better_of(Result stalled, Result next) {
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
