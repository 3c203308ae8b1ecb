#include "sdp/driver/plan.hpp"

#include <algorithm>
#include <cmath>

#include "sdp/whole/schur_matrix.hpp"

namespace specbundle::sdp {
namespace {

constexpr double kFlopsPerWork = 45;
constexpr double kNewtonSteps = 20;
constexpr double kMaxWholeBytes = 4e9;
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
  const bool simple_null_space = spaces.empty() || (problem.blocks() == 1 && spaces.at(0).basis.cols() == 1);
  const bool only_unit_equalities = problem.fixes_only_diagonal && problem.terms.empty() && simple_null_space;
  const double search_bytes = 8 * sizeof(float) * real(problem.order()) * 2 * std::log(real(problem.order() + 2));
  const double cache_bytes =
      spaces.empty() && options.tolerance >= kSweepPrecision ? kOwnCacheBytes : kSharedCacheBytes;
  return only_unit_equalities && options.refine && !options.separator && search_bytes > cache_bytes;
}

}  // namespace

Plan make_plan(const Reduced& problem, const Options& options) {
  const WholeCost whole = whole_cost(problem);
  const double thin = thin_work(problem);
  Plan plan{.thin_threads = thin > kThreadedWork ? options.threads : 1,
            .whole_threads = whole.work > kThreadedWork ? options.threads : 1};
  const bool wants_thin = options.model == BlockModel::thin || !options.refine || options.max_rank < problem.order();
  if (options.model == BlockModel::whole || problem.order() == 0) {
    plan.whole = true;
    plan.thin_work = 0;
  } else if (!wants_thin && whole.bytes <= kMaxWholeBytes) {
    plan.whole = true;
    // Cuts would make the whole model dearer round by round. Its null rows have no interior, which costs it accuracy.
    const bool suits_thin = options.separator ? problem.trace.derived() : !problem.null_rows.empty();
    plan.thin_work = thin < kTrialShare * whole.work ? kTrialShare * whole.work : 0;
    if (suits_thin) plan.thin_work = options.separator ? kInfinity : std::max(plan.thin_work, 3 * thin);
    if (options.separator && suits_thin && whole.work > kThreadedWork) plan.whole = false;
  }
  plan.swept = plan.thin_work > 0 && suits_sweeps(problem, options);
  return plan;
}

}  // namespace specbundle::sdp
