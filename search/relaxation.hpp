// All that a search needs to know of a binary program. Any thread may call these, and several at once.
#pragma once

#include <cmath>
#include <functional>
#include <optional>

#include "base/dense.hpp"
#include "pipeline/budget.hpp"
#include "search/bytes.hpp"
#include "search/node.hpp"

namespace specbundle::search {

/// Which bounds prune.
struct Pruning {
  /// Of the values of all solutions.
  double divisor = 1;
  /// A solution that is better by no more than this is not looked for.
  double tolerance = 0;

  /// The largest value that a solution below this bound can have.
  [[nodiscard]] double round_down(double bound) const {
    const double rest = std::fmod(bound, divisor);
    return std::isfinite(bound) ? bound - rest - (rest < 0 ? divisor : 0) : bound;
  }
  /// A bound below this prunes.
  [[nodiscard]] double threshold(double best) const { return round_down(best + tolerance) + divisor; }
};

/// What a relaxation has at hand while it works on a tree.
struct Visit {
  Solution& best;
  /// As in Subtree.
  double& closed;
  Random random;
  Budget budget;
  /// Only the thread that was given the visit may ask.
  const std::function<bool()>& is_cancelled;
  /// As in Relaxation. While the best value is below it, no solution is known.
  double least_value = -kInfinity;
  /// Each step that lowers a bound or ties variables then adds its statement to Node::proof, or is left out.
  bool is_certified = false;

  [[nodiscard]] bool should_stop() const { return is_cancelled() || budget.must_stop(); }
  /// By the general solver, within the visit's limits.
  Result solve(Problem problem, const Options& options);
  /// For a node whose solutions have all been offered.
  void close_by_cases(Node& node) const {
    node.bound = -kInfinity;
    if (is_certified) node.proof += "cases\n";
  }
  void offer(Solution solution) {
    if (solution.value > best.value) best = std::move(solution);
  }
  /// For solutions that are given up, as their proved bound prunes.
  void drop(double bound, const Pruning& pruning) { closed = std::max(closed, pruning.round_down(bound)); }
};

/// The two children are this merge and its opposite.
struct Branching {
  Merge merge;
  /// Empty for none.
  std::string start = {};
};

/// A piece of the program that has a tree of its own.
class Relaxation {
 public:
  virtual ~Relaxation() = default;

  [[nodiscard]] virtual int variables() const = 0;
  [[nodiscard]] virtual int parts() const { return 2; }
  /// Proved, and quick to find.
  [[nodiscard]] virtual double first_bound() const = 0;
  /// For a piece that may have no solution: none could have a lower value.
  [[nodiscard]] virtual double least_value() const { return -kInfinity; }
  /// By heuristics. It may have no sides.
  [[nodiscard]] virtual Solution first_solution(std::uint64_t seed, double improve_seconds,
                                                const std::function<bool()>& should_stop) const = 0;
  /// Its share of the time for those heuristics is in proportion to this.
  [[nodiscard]] virtual Index size() const = 0;
  /// Whether it is feasible, and has the value that it claims.
  [[nodiscard]] virtual bool admits(const Solution& solution) const = 0;

  /// Lowers the node's bound by proofs, and offers the solutions that it meets. A node whose solutions have all been
  /// offered gets minus infinity. Nothing if the node can be pruned or the visit must stop. With a branching, it may
  /// have added merges to the node that every wanted solution keeps.
  virtual std::optional<Branching> solve(Node& node, Visit& visit) const = 0;

  /// All that defines its nodes. A checkpoint's fingerprint hashes these bytes, so their layout must never change.
  virtual void write(ByteWriter& out) const = 0;

  Pruning pruning;
};

using Pieces = std::vector<std::unique_ptr<Relaxation>>;

/// A program whose optimum follows from the sum of its pieces' optima.
class Program {
 public:
  virtual ~Program() = default;

  [[nodiscard]] virtual const Pieces& pieces() const = 0;
  /// The program's own figures, as a maximum, from sums over the pieces.
  [[nodiscard]] virtual double value(double sum) const = 0;
  [[nodiscard]] virtual double bound(double sum) const = 0;
};

}  // namespace specbundle::search
