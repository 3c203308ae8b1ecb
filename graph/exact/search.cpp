#include "graph/exact/search.hpp"

#include <algorithm>

#include "base/arithmetic.hpp"
#include "base/blas_buffers.hpp"
#include "base/dense.hpp"
#include "base/require.hpp"
#include "base/stop_scope.hpp"
#include "base/stopwatch.hpp"
#include "base/thread_scope.hpp"
#include "graph/exact/decomposition.hpp"
#include "graph/exact/encoding.hpp"
#include "graph/exact/forest.hpp"
#include "graph/exact/subproblem.hpp"
#include "graph/rounding.hpp"
#include "proof/orientation.hpp"
#include "proof/validate.hpp"

namespace specbundle::graph {
namespace {

// A node without a warm start is dear, so its worker goes on into its subtree.
constexpr Index kNodesPerColdTask = 64;
constexpr double kEstimateShare = 0.01;  // of the time, at most, goes into estimates of the time left

// However short the limit, this is enough to reduce a small problem, and so to resume and save its search.
constexpr double kLeastSetUpSeconds = 0.2;

/// The pieces, and their trees if the search resumes.
struct SetUp {
  Decomposition decomposition;
  std::optional<std::vector<Subtree>> resumed;
  /// By a stop. Another run may then have other pieces, so nothing is saved.
  bool is_cut_short;
};

class Search {
 public:
  Search(const Graph& graph, Goal goal, const Origin& origin, const Options& options, const SearchOptions& search,
         Workers& workers)
      : graph_(graph),
        goal_(goal),
        orientation_(goal == Goal::largest_cut ? specbundle::Goal::maximise : specbundle::Goal::minimise,
                     origin.constant),
        options_(options),
        search_(search),
        workers_(workers),
        set_up_(set_up(origin.step)),
        forest_(pieces(), first_subtrees(std::move(set_up_.resumed))),
        solved_before_(forest_.solved()),
        started_(stopwatch_.seconds()) {
    workers_.start(pieces());
  }
  ~Search() {
    workers_.cancel();
    workers_.finish();
  }
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;

  SearchResult run() {
    report(0);
    std::optional<Status> stop;
    while (forest_.open() > 0 && !(stop = reason_to_stop())) {
      hand_out();
      collect();
      if (stopwatch_.seconds() - last_saved_ >= options_.checkpoint_seconds) save();
    }
    workers_.cancel();
    if (forest_.tasks_out() > 0) save();  // A worker may have died, and then the wait does not end.
    while (forest_.tasks_out() > 0) collect();
    save();
    return result(stop);
  }

 private:
  [[nodiscard]] const Decomposition& decomposition() const { return set_up_.decomposition; }
  [[nodiscard]] const std::vector<Piece>& pieces() const { return decomposition().pieces(); }
  [[nodiscard]] bool is_cancelled() const { return options_.cancel != nullptr && *options_.cancel; }
  [[nodiscard]] double seconds_left() const { return options_.time_limit - stopwatch_.seconds(); }

  [[nodiscard]] bool must_stop() const { return is_cancelled() || seconds_left() <= 0; }
  [[nodiscard]] double own_bound() const { return orientation_.own_bound(decomposition().bound(forest_.bound())); }

  [[nodiscard]] SetUp set_up(double step) const {
    bool is_cut_short = false;
    const StopScope stops([&] { return is_cut_short = must_stop() && stopwatch_.seconds() > kLeastSetUpSeconds; });
    SetUp result{{graph_, goal_ == Goal::smallest_bisection, options_.tolerance, step}, {}, is_cut_short};
    if (search_.resume.empty()) return result;
    result.resumed = decode_checkpoint(search_.resume, result.decomposition.pieces());
    if (result.resumed || is_cut_short) return result;
    // A checkpoint may also be of the same decimals, rounded as any other weights are.
    if (step > 0) return set_up(0);
    throw BadCheckpoint("the checkpoint belongs to another problem");
  }

  /// The roots, or else the checkpoint's trees, with the best cuts that heuristics find.
  [[nodiscard]] std::vector<Subtree> first_subtrees(std::optional<std::vector<Subtree>> resumed) const {
    const bool is_fresh = !resumed;
    std::vector<Subtree> subtrees = std::move(resumed).value_or(std::vector<Subtree>());
    double edges = 0;
    for (const Piece& piece : pieces()) edges += real(std::ssize(piece.graph.edges));
    for (Index k = 0; const Piece& piece : pieces()) {
      if (is_fresh) {
        double gains = 0;
        for (const Edge& edge : piece.graph.edges) gains += std::max(0.0, piece.sign() * edge.weight);
        subtrees.push_back({.piece = k, .best = {{}, -kInfinity}, .open = {{gains}}});
      }
      Cut cut = first_cut(piece, search_.improve_seconds * real(std::ssize(piece.graph.edges)) / std::max(edges, 1.0));
      if (cut.weight > subtrees[k].best.weight) subtrees[k].best = std::move(cut);
      ++k;
    }
    return subtrees;
  }

  [[nodiscard]] Cut first_cut(const Piece& piece, double improve_seconds) const {
    if (piece.graph.vertices <= kLargestEnumerated) return Subproblem(piece, {}).enumerate();
    Cut cut = round_factor(piece.graph, Factor::Zero(piece.graph.vertices, 1),
                           {.balanced = piece.balanced,
                            .seed = options_.seed,
                            .attempts = 0,
                            .work = 0,
                            .thorough = true,
                            .improve_seconds = improve_seconds,
                            .should_stop = [&] { return must_stop(); }});
    cut.weight *= piece.sign();
    return cut;
  }

  [[nodiscard]] std::optional<Status> reason_to_stop() const {
    if (options_.cutoff && orientation_.sign() * (own_bound() - *options_.cutoff) <= 0) return Status::cutoff;
    if (is_cancelled()) return Status::interrupted;
    if (seconds_left() <= 0) return Status::time_limit;
    if (forest_.solved() - solved_before_ >= options_.iteration_limit) return Status::iteration_limit;
    return {};
  }

  void hand_out() {
    while (forest_.has_waiting() && forest_.tasks_out() < workers_.capacity()) {
      const Index allowed = options_.iteration_limit - (forest_.solved() - solved_before_) - nodes_out_;
      if (allowed <= 0) return;
      // While nodes are scarce, children come back at once, so that idle workers get them.
      const Index wanted = std::clamp<Index>(forest_.open() / (2 * workers_.capacity()), 1,
                                             forest_.is_full() ? kNodesPerColdTask : workers_.nodes_per_task());
      Task task = forest_.take();
      nodes_out_ += task.most_nodes = std::min(wanted, allowed);
      task.most_seconds = seconds_left();
      task.seed = options_.seed + task.ticket;
      workers_.send(std::move(task));
    }
  }

  void collect() {
    std::optional<Task> task = workers_.receive();
    if (!task) return;
    nodes_out_ -= task->most_nodes;
    report(forest_.absorb(std::move(*task)));
  }

  void report(Index parent) {
    if (!search_.on_progress) return;
    const double now = stopwatch_.seconds();
    if (now >= next_estimate_ || forest_.open() == 0) {
      nodes_left_ = forest_.nodes_left();
      next_estimate_ = now + (stopwatch_.seconds() - now) / kEstimateShare;
    }
    const double pace = (now - started_) / real(std::max<Index>(forest_.solved() - solved_before_, 1));
    search_.on_progress({.seconds = now,
                         .value = orientation_.own_value(decomposition().value(forest_.value())),
                         .bound = own_bound(),
                         .nodes = forest_.solved(),
                         .open_nodes = forest_.open(),
                         .seconds_left = std::isfinite(nodes_left_) ? nodes_left_ * pace : kInfinity,
                         .parent = parent});
  }

  void save() {
    if (search_.on_checkpoint && !set_up_.is_cut_short)
      search_.on_checkpoint(encode_checkpoint(forest_.snapshot(), pieces()));
    last_saved_ = stopwatch_.seconds();
  }

  [[nodiscard]] SearchResult result(std::optional<Status> stop) const {
    SearchResult result{.solution = decomposition().part([&](Index k) -> const Cut& { return forest_.best(k); }),
                        .bound_kind = BoundKind::certified,
                        .nodes = forest_.solved(),
                        .open_nodes = forest_.open()};
    const double value = (goal_ == Goal::smallest_bisection ? -1 : 1) * cut_weight(graph_, result.solution);
    const double bound = decomposition().bound(forest_.bound());
    result.value = orientation_.own_value(value);
    result.bound = orientation_.own_bound(std::max(bound, value));
    const bool is_closed = decomposition().is_closed(forest_.bound() - forest_.value(), bound - value,
                                                     std::abs(result.value + options_.offset));
    result.status = stop && forest_.open() > 0 ? *stop : is_closed ? Status::optimal : Status::stalled;
    if (result.status == Status::stalled) result.remark = why_stalled();
    result.seconds = stopwatch_.seconds();
    return result;
  }

  [[nodiscard]] std::string why_stalled() const {
    if (std::ranges::any_of(pieces(), [](const Piece& piece) { return piece.graph.vertices > kLargestBranched; }))
      return "more than " + std::to_string(kLargestBranched) +
             " vertices are left after the reductions, too many to branch on";
    return "the rounding of the weights, or the tolerance of an earlier run, leaves a wider gap than the tolerance";
  }

  const Graph& graph_;
  Goal goal_;
  proof::Orientation orientation_;
  const Options& options_;
  const SearchOptions& search_;
  Workers& workers_;
  Stopwatch stopwatch_;
  SetUp set_up_;
  Forest forest_;
  Index solved_before_;
  double started_;
  Index nodes_out_ = 0;
  double last_saved_ = 0;
  double next_estimate_ = 0;
  double nodes_left_ = kInfinity;
};

}  // namespace

SearchResult search_cuts(const Graph& graph, Goal goal, const Options& options, const SearchOptions& search,
                         Workers* workers, std::optional<Origin> origin) {
  validate(graph);
  proof::validate(options);
  require(search.improve_seconds >= 0, "the time for improving must not be negative");
  const StandardArithmetic arithmetic;
  const ThreadScope scope(1);
  const std::unique_ptr<Workers> threads = thread_workers(threads_with_blas_buffers(options.threads), options.cancel);
  if (!origin) origin = {{}, decimal_step(weights_of(graph.edges), graph.relative_error, graph.absolute_error)};
  return Search(graph, goal, *origin, options, search, workers != nullptr ? *workers : *threads).run();
}

}  // namespace specbundle::graph

namespace specbundle {

SearchResult exact_maxcut(const Graph& graph, const Options& options, const SearchOptions& search) {
  return graph::search_cuts(graph, graph::Goal::largest_cut, options, search, nullptr);
}

SearchResult exact_bisect(const Graph& graph, const Options& options, const SearchOptions& search) {
  return graph::search_cuts(graph, graph::Goal::smallest_bisection, options, search, nullptr);
}

}  // namespace specbundle
