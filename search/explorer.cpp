#include "search/explorer.hpp"

#include <algorithm>
#include <future>

#include "base/abandonable.hpp"
#include "base/arithmetic.hpp"
#include "base/statement.hpp"
#include "base/thread_scope.hpp"
#include "search/encoding.hpp"
#include "specbundle/solver.hpp"

namespace specbundle::search {
namespace {

void branch(Node node, Branching branching, std::vector<Node>& open) {
  node.start = branching.start.empty() ? nullptr : std::make_shared<const std::string>(std::move(branching.start));
  node.merges.push_back(branching.merge);
  for (int child = 0; child < 2; ++child) {
    node.merges.back().opposite = !node.merges.back().opposite;
    open.push_back(node);
  }
}

/// The last two open nodes are the children.
void state_branching(Subtree& subtree) {
  const std::vector<Merge>&one = subtree.open.end()[-1].merges, &other = subtree.open.end()[-2].merges;
  const auto [keep, drop, opposite] = one.back();
  Statement(subtree.proof, "branch") << keep << drop << name_of(opposite ? other : one)
                                     << name_of(opposite ? one : other);
}

}  // namespace

Result Visit::solve(Problem problem, const Options& options) {
  return budget.run(options, [&](Options own) {
    std::atomic<bool> cancel = false;
    own.cancel = &cancel;
    // Only this thread may ask whether the task is cancelled.
    auto solving = std::async(std::launch::async | std::launch::deferred,
                              [&] { return specbundle::solve(std::move(problem), own); });
    while (solving.wait_for(kPollInterval) == std::future_status::timeout) cancel = is_cancelled();
    return solving.get();
  });
}

void explore(const Relaxation& piece, Task& task, const std::function<bool()>& is_cancelled) {
  const StandardArithmetic arithmetic;
  const ThreadScope threads(1);
  Subtree& subtree = task.subtree;
  Visit visit{
      subtree.best, subtree.closed,      Random(task.seed), Budget({.time_limit = std::max(0.0, task.most_seconds)}),
      is_cancelled, piece.least_value(), task.is_certified};
  const auto prunes = [&](const Node& node) { return node.bound < piece.pruning.threshold(subtree.best.value); };
  while (!subtree.open.empty() && subtree.solved < task.most_nodes && !visit.should_stop()) {
    Node node = std::move(subtree.open.back());
    subtree.open.pop_back();
    const bool needs_solving = !prunes(node);
    const bool is_stated = needs_solving && task.is_certified;
    if (is_stated) Statement(node.proof, "node") << subtree.piece << name_of(node.merges);
    std::optional<Branching> branching = needs_solving ? piece.solve(node, visit) : std::nullopt;
    subtree.proof += std::exchange(node.proof, {});
    if (!branching && !prunes(node) && visit.should_stop()) {  // It is left to a later run.
      subtree.open.push_back(std::move(node));
      return;
    }
    subtree.solved += needs_solving ? 1 : 0;
    if (branching && task.may_branch) {
      branch(std::move(node), std::move(*branching), subtree.open);
      if (is_stated) state_branching(subtree);
    } else {
      visit.drop(node.bound, piece.pruning);
      if (is_stated) subtree.proof += "leaf\n";
    }
  }
}

}  // namespace specbundle::search
