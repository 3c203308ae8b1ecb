#include "search/search.hpp"

#include <algorithm>

#include "base/blas_buffers.hpp"
#include "search/encoding.hpp"
#include "search/forest.hpp"

namespace specbundle::search {
namespace {

// A node without a warm start is dear, so its worker goes on into its subtree.
constexpr Index kNodesPerColdTask = 64;
constexpr double kEstimateShare = 0.01;  // of the time, at most, goes into estimates of the time left

class Search {
 public:
  Search(Request& request, Workers& workers)
      : program_(request.program),
        orientation_(request.orientation),
        options_(request.options),
        search_(request.search),
        workers_(workers),
        budget_(request.budget),
        may_save_(request.may_save),
        may_branch_(request.may_branch),
        is_certified_(request.is_certified),
        forest_(pieces(), first_subtrees(std::move(request.resumed), request.starts)),
        started_(budget_.seconds()) {
    workers_.start(pieces());
  }
  ~Search() {
    workers_.cancel();
    workers_.finish();
  }
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;

  Outcome run() {
    report(0);
    std::optional<Status> stop;
    while (forest_.open() > 0 && !forest_.is_infeasible() && !(stop = reason_to_stop())) {
      hand_out();
      collect();
      budget_.checkpoint_if_due([this] { save(); });
    }
    workers_.cancel();
    if (forest_.tasks_out() > 0) save();  // A worker may have died, and then the wait does not end.
    while (forest_.tasks_out() > 0) collect();
    save();
    Outcome outcome{{}, forest_.is_infeasible(), forest_.value(), forest_.bound(), forest_.solved(), forest_.open(),
                    {}};
    for (Index piece = 0; piece < std::ssize(pieces()); ++piece) outcome.best.push_back(forest_.best(piece));
    if (forest_.open() > 0) outcome.stop = stop;
    return outcome;
  }

 private:
  [[nodiscard]] const Pieces& pieces() const { return program_.pieces(); }
  [[nodiscard]] double own_bound() const { return orientation_.own_bound(program_.bound(forest_.bound())); }

  /// The roots, or else the checkpoint's trees, with the best solutions that heuristics find.
  [[nodiscard]] std::vector<Subtree> first_subtrees(std::optional<std::vector<Subtree>> resumed,
                                                    const std::vector<Solution>& starts) const {
    const bool is_fresh = !resumed;
    std::vector<Subtree> subtrees = std::move(resumed).value_or(std::vector<Subtree>());
    Index size = 0;
    for (const auto& piece : pieces()) size += piece->size();
    for (Index k = 0; const auto& piece : pieces()) {
      if (is_fresh) subtrees.push_back({.piece = k, .open = {{piece->first_bound()}}});
      const double seconds = search_.improve_seconds * real(piece->size()) / real(std::max<Index>(size, 1));
      Solution found = piece->first_solution(options_.seed, seconds, [&] { return budget_.must_stop(); });
      if (!starts.empty() && starts[k].value > found.value) found = starts[k];
      if (found.value > subtrees[k].best.value) subtrees[k].best = std::move(found);
      ++k;
    }
    return subtrees;
  }

  [[nodiscard]] std::optional<Status> reason_to_stop() const {
    if (options_.cutoff && orientation_.sign() * (own_bound() - *options_.cutoff) <= 0) return Status::cutoff;
    return budget_.due();
  }

  void hand_out() {
    while (forest_.has_waiting() && forest_.tasks_out() < workers_.capacity()) {
      const Index allowed = budget_.iterations_left() - nodes_out_;
      if (allowed <= 0) return;
      // While nodes are scarce, children come back at once, so that idle workers get them.
      const Index wanted = std::clamp<Index>(forest_.open() / (2 * workers_.capacity()), 1,
                                             forest_.is_full() ? kNodesPerColdTask : workers_.nodes_per_task());
      Task task = forest_.take();
      nodes_out_ += task.most_nodes = std::min(wanted, allowed);
      task.most_seconds = budget_.seconds_left();
      task.seed = options_.seed + task.ticket;
      task.may_branch = may_branch_;
      task.is_certified = is_certified_;
      workers_.send(std::move(task));
    }
  }

  void collect() {
    std::optional<Task> task = workers_.receive();
    if (!task) return;
    nodes_out_ -= task->most_nodes;
    if (is_certified_) search_.on_certificate(task->subtree.proof);
    const Index before = forest_.solved();
    const Index parent = forest_.absorb(std::move(*task));
    budget_.spent.iterations += forest_.solved() - before;
    report(parent);
  }

  void report(Index parent) {
    if (!search_.on_progress) return;
    const double now = budget_.seconds();
    if (now >= next_estimate_ || forest_.open() == 0) {
      nodes_left_ = forest_.nodes_left();
      next_estimate_ = now + (budget_.seconds() - now) / kEstimateShare;
    }
    const double pace = (now - started_) / real(std::max<Index>(budget_.spent.iterations, 1));
    search_.on_progress(
        {.seconds = now,
         .value = orientation_.own_value(forest_.has_solution() ? program_.value(forest_.value()) : -kInfinity),
         .bound = own_bound(),
         .nodes = forest_.solved(),
         .open_nodes = forest_.open(),
         .seconds_left = std::isfinite(nodes_left_) ? nodes_left_ * pace : kInfinity,
         .parent = parent});
  }

  void save() {
    if (search_.on_checkpoint && may_save_) search_.on_checkpoint(encode_checkpoint(forest_.snapshot(), pieces()));
  }

  const Program& program_;
  const proof::Orientation& orientation_;
  const Options& options_;
  const SearchOptions& search_;
  Workers& workers_;
  Budget& budget_;
  bool may_save_, may_branch_, is_certified_;
  Forest forest_;
  double started_;
  Index nodes_out_ = 0;
  double next_estimate_ = 0;
  double nodes_left_ = kInfinity;
};

}  // namespace

Outcome run(Request request) {
  const auto threads = thread_workers(threads_with_blas_buffers(request.options.threads), request.options.cancel);
  return Search(request, request.workers != nullptr ? *request.workers : *threads).run();
}

}  // namespace specbundle::search
