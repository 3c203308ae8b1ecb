#include "graph/exact/whole_program.hpp"

#include "base/arithmetic.hpp"
#include "base/require.hpp"
#include "base/stop_scope.hpp"
#include "base/thread_scope.hpp"
#include "search/encoding.hpp"
#include "search/search.hpp"

namespace specbundle::graph {
namespace {

// No search can undo the rounding of the weights. It may cost this many tolerances of their spread.
constexpr double kToleratedRounding = 1e3;

/// The pieces, and their trees if the search resumes.
struct SetUp {
  std::unique_ptr<WholeProgram> program;
  std::optional<std::vector<search::Subtree>> resumed = {};
  /// By a stop. Another run may then have other pieces, so nothing is saved.
  bool is_cut_short = false;
};

SetUp set_up(const ProgramSource& source, const std::string& checkpoint, const Budget& budget) {
  SetUp result;
  const StopScope stops([&] { return result.is_cut_short = budget.ends_set_up(); });
  for (const auto& make : source.makers) {
    result.program = make();
    if (!checkpoint.empty()) result.resumed = search::decode_checkpoint(checkpoint, result.program->pieces());
    if (checkpoint.empty() || result.resumed || result.is_cut_short) return result;
  }
  throw ForeignCheckpoint();
}

}  // namespace

WholeProgram::WholeProgram(const Graph& graph, double sign, double known_weight, double step, double tolerance)
    : integers_(to_integers(graph, sign, known_weight, step)), tolerance_(tolerance), step_(step) {
  if (integers_.error > 0) spread_ = spread_of(weights_of(graph.edges));
}

void WholeProgram::set_pieces(search::Pieces pieces) {
  pieces_ = std::move(pieces);
  Index size = 0;
  for (const auto& piece : pieces_) size += piece->size();
  const double share = std::min(slack() / integers_.unit, 0x1p50) / real(std::max<Index>(size, 1));
  for (const auto& piece : pieces_) piece->pruning.tolerance = share * real(piece->size());
}

void WholeProgram::state_weights(const Graph& whole, double sign, const std::function<int(int)>& name) {
  Statement(statements_, "weights") << integers_.unit << whole.edges.size();
  for (const auto& [u, v, weight] : whole.edges) Statement(statements_, "") << name(u) << name(v) << sign * weight;
}

double WholeProgram::slack() const {
  if (integers_.error == 0 || integers_.error < step_ / 4) return 0;
  // The other half is left for the rounding of the weights.
  return tolerance_ / 2 * std::min(1.0, spread_);
}

bool WholeProgram::is_closed(double open_sum, double gap, double size) const {
  if (integers_.error == 0) return open_sum == 0;
  if (gap < step_ / 2) return true;
  return integers_.unit * open_sum <= 2 * slack() &&
         gap <= tolerance_ * std::min(1 + size, kToleratedRounding * spread_);
}

double WholeProgram::bound(double sum) const {
  return printable_bound((Rounded{integers_.unit} * Rounded{constant_ + sum} + Rounded{0, integers_.error}).upper());
}

SearchResult search_program(const ProgramSource& source, const SearchCall& call) {
  Budget budget(call.options);
  require(call.search.improve_seconds >= 0, "the time for improving must not be negative");
  const StandardArithmetic arithmetic;
  const ThreadScope scope(1);
  auto [program, resumed, is_cut_short] = set_up(source, call.search.resume, budget);
  const std::vector<int>& start = call.search.start;
  const proof::Orientation& orientation = source.orientation;
  if (call.is_certified() && call.search.resume.empty()) {
    std::string opening;
    source.naming.state_problem(opening);
    call.search.on_certificate(opening + "round\n" + program->statements());
  }
  // A resumed search that was stopped before it had its trees adds nothing to them.
  const bool states_nodes = call.is_certified() && (call.search.resume.empty() || resumed);
  const search::Outcome found =
      program->is_infeasible() ? search::Outcome{.is_infeasible = true}
                               : search::run({*program, orientation, call.options, call.search, call.workers, budget,
                                              std::move(resumed), !is_cut_short && call.exact,
                                              start.empty() ? std::vector<search::Solution>() : program->split(start),
                                              call.exact, states_nodes});

  SearchResult result{.bound_kind = BoundKind::certified, .nodes = found.nodes, .seconds = budget.seconds()};
  const bool has_solution =
      !found.is_infeasible && std::ranges::none_of(found.best, [](const auto& best) { return best.sides.empty(); });
  if (has_solution) result.solution = program->joined(found.best);
  if (std::string ending; call.is_certified()) {
    source.naming.state_solution(result.solution, ending);
    call.search.on_certificate(ending);
  }
  if (found.is_infeasible) {
    result.status = Status::primal_infeasible;
    result.value = result.bound = -orientation.sign() * kInfinity;
    return result;
  }
  const double value = has_solution ? source.value(result.solution) : -kInfinity;
  const double bound = program->bound(found.bound);
  if (bound < value - kCancelled * std::abs(value)) throw std::logic_error("a solution of the search beats its bound");
  result.value = orientation.own_value(value);
  result.bound = orientation.own_bound(std::max(bound, value));
  result.open_nodes = found.open_nodes;
  const bool is_closed = has_solution && program->is_closed(found.bound - found.value, bound - value,
                                                            std::abs(result.value + call.options.offset));
  result.status = found.stop.value_or(is_closed ? Status::optimal : call.exact ? Status::stalled : Status::bounded);
  if (result.status == Status::stalled)
    result.remark =
        "the rounding of the weights, or the tolerance of an earlier run, leaves a wider gap than the tolerance";
  return result;
}

}  // namespace specbundle::graph
