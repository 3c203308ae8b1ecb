#include "graph/exact/node_solver.hpp"

#include <algorithm>

#include "base/abandonable.hpp"
#include "base/rounded.hpp"
#include "graph/exact/branching.hpp"
#include "graph/exact/lagrangian.hpp"
#include "graph/exact/node_problem.hpp"
#include "graph/exact/node_prover.hpp"
#include "graph/exact/separation.hpp"
#include "graph/rounding.hpp"

namespace specbundle::graph {
namespace {

using search::Node;

// A round takes a few steps, updates the multipliers, and separates. Many short rounds beat a few long ones.
constexpr int kStepsPerRound = 8;
constexpr int kMostNodeRounds = 100;  // also of the general solver, where that takes a node over
constexpr int kRoundsPerAlignment = 8;

// A large penalty lowers the value fast, and a small one lets the proved bound catch up with it. So the penalty rises
// while the value is above the threshold and falls below it, fastest when the value is so far below that the node has
// all the inequalities that it needs.
constexpr float kLargestPenalty = 0.6F;
constexpr float kLeastPenalty = 0.004F;
constexpr float kPenaltyRise = 1.7F;
constexpr float kPenaltyFall = 0.9F;
constexpr double kAmpleMargin = 0.17;  // in units of the scale
// A last round before branching, for a tighter bound and a calmer warm start.
constexpr int kPolishingSteps = 16;
constexpr float kPolishingPenalty = 0.1F;

// Relative to the scale times the order. A node's own solver works in floats, and the general one in doubles.
template <typename Real>
constexpr double kBoundError = 32 * std::numeric_limits<Real>::epsilon();
constexpr double kNearlyOneCut = 0.9;  // the least size of an entry of X

/// When to give up on pruning a node, and branch.
struct Patience {
  /// The pace is the fall of the value in a round, over the last so many.
  static constexpr int kPaceRounds = 2;

  /// From the values of the earlier rounds, the latest, and its excess over the threshold.
  [[nodiscard]] bool is_spent(const std::vector<double>& values, double value, double excess) const {
    if (std::ssize(values) < least_rounds) return false;
    const double pace = (*std::max_element(values.end() - kPaceRounds, values.end()) - value) / kPaceRounds;
    return excess > most_rounds_ahead * pace;
  }

  int least_rounds;
  double most_rounds_ahead;
};
// The root gets more, as all nodes inherit its inequalities.
constexpr Patience kRootPatience{8, 40};
constexpr Patience kNodePatience{3, 6};

/// The typical length of a row of C.
double scale_of(const Graph& graph) {
  std::vector<double> squares(graph.vertices);
  for (const auto& [u, v, weight] : graph.edges) {
    squares[u] += weight * weight;
    squares[v] += weight * weight;
  }
  double sum = 0;
  for (const double square : squares) sum += std::sqrt(square);
  return std::max(sum, 1.0) / (4 * graph.vertices);
}

class NodeSolver {
 public:
  NodeSolver(const Piece& piece, const search::Pruning& pruning, search::Visit& visit)
      : piece_(piece), pruning_(pruning), visit_(visit), scale_(scale_of(piece.graph)), random_(visit.random) {}

  /// For a piece that is too large to branch on.
  void relax(Node& node) {
    const Result result =
        visit_.solve(piece_.balanced ? bisect_problem(piece_.graph) : maxcut_problem(piece_.graph), {});
    node.tighten(proof::Bound(result));
    if (!visit_.should_stop()) round(result.factor);
  }

  std::optional<search::Branching> solve(Node& node) {
    const Subproblem subproblem(piece_, node.merges);
    if (!subproblem.is_feasible() || subproblem.order() <= kLargestEnumerated) {
      if (subproblem.is_feasible()) visit_.offer(subproblem.enumerate());
      node.bound = -kInfinity;
      return {};
    }
    NodePoint point = node.start ? NodePoint::unpack(*node.start, subproblem.order() + 1)
                                 : NodePoint::random(subproblem.order(), random_);
    if (node.start) point.apply(node.merges.back());
    const double inherited = node.bound;
    tighten(node, subproblem, point);
    if (is_tied(node.bound) && !is_tied(inherited) && !visit_.should_stop()) break_ties(node, subproblem, point);
    if (node.bound < threshold() || visit_.should_stop()) return {};
    return search::Branching{choose_branch(subproblem, point), point.pack()};
  }

 private:
  [[nodiscard]] double threshold() const { return pruning_.threshold(visit_.best.value); }

  void round(const Factor& factor) {
    visit_.offer(piece_.solution_of(
        round_factor(piece_.graph, factor, {.balanced = piece_.balanced, .seed = random_(), .attempts = 1})));
  }

  /// Lowers the node's bound until it prunes, or until branching promises more.
  void tighten(Node& node, const Subproblem& subproblem, NodePoint& point) {
    Lagrangian lagrangian(subproblem, scale_, point);
    const auto prover = [&] { return NodeProver(subproblem, scale_, point, lagrangian.balance_multiplier()); };
    const auto prove_best = [&] { node.tighten(prover().best_bound(node.bound)); };
    const Lagrangian::Test should_stop = [&] { return visit_.should_stop(); };
    const bool is_root = node.merges.empty();
    float penalty = kLargestPenalty;
    if (!node.start) lagrangian.iterate(kStepsPerRound, penalty, should_stop);
    if (is_root && !should_stop()) prove_best();
    std::vector<double> values;  // since the last that was below the threshold
    for (int count = 0; count < kMostNodeRounds && !should_stop(); ++count) {
      if (count % kRoundsPerAlignment == 0) lagrangian.align(random_);
      const double value = lagrangian.iterate(kStepsPerRound, penalty, should_stop);
      if (should_stop()) break;
      point.drop_idle();
      if (is_root) round(subproblem.expand(point.factor()));
      const double excess = value - threshold();
      if (excess < 0) {
        node.tighten(prover().bound_below(threshold()));
        if (node.bound < threshold()) return;
        values.clear();
      } else {
        if ((is_root ? kRootPatience : kNodePatience).is_spent(values, value, excess)) break;
        values.push_back(value);
      }
      const bool is_ample = excess < -kAmpleMargin * scale_;
      penalty *= is_ample ? 1 / kPenaltyRise : excess < 0 ? kPenaltyFall : kPenaltyRise;
      penalty = std::clamp(penalty, kLeastPenalty, kLargestPenalty);
      if (!is_ample) separate(point, random_);
    }
    point.drop_idle();
    if (!should_stop()) {
      round(subproblem.expand(point.factor()));
      lagrangian.iterate(kPolishingSteps, kPolishingPenalty, should_stop);
    }
    prove_best();
  }

  /// Whether only the precision of floats may be keeping this bound from pruning.
  [[nodiscard]] bool is_tied(double bound) const {
    return bound >= threshold() && bound - visit_.best.value < kBoundError<float> * scale_ * piece_.graph.vertices;
  }

  /// Such a node can hold countless cuts that are as good as the best, and branching would visit each of them.
  void break_ties(Node& node, const Subproblem& subproblem, const NodePoint& point) {
    const Factor factor = point.factor();
    if ((factor * factor.row(0).transpose()).cwiseAbs().minCoeff() > kNearlyOneCut) return;
    const double room = threshold() - visit_.best.value;
    const double tolerance = room / 8 / (1 + std::abs(threshold() - subproblem.constant));
    if (tolerance < kBoundError<double>) return;
    const Result result =
        visit_.solve(node_problem(subproblem, point), {.tolerance = std::min(tolerance, kBoundError<float>),
                                                       .iteration_limit = kMostNodeRounds,
                                                       .cutoff = threshold() - room / 8 - subproblem.constant});
    node.tighten(proof::Bound::counted({subproblem.constant}) + proof::Bound(result));
  }

  const Piece& piece_;
  const search::Pruning& pruning_;
  search::Visit& visit_;
  double scale_;
  Random& random_;
};

}  // namespace

std::optional<search::Branching> solve_node(const Piece& piece, const search::Pruning& pruning, Node& node,
                                            search::Visit& visit) {
  NodeSolver solver(piece, pruning, visit);
  if (piece.graph.vertices <= kLargestBranched) return solver.solve(node);
  solver.relax(node);
  return {};
}

}  // namespace specbundle::graph
