#include "graph/node/node_solver.hpp"

#include <algorithm>

#include "graph/node/branching.hpp"
#include "graph/node/face_lagrangian.hpp"
#include "graph/node/node_problem.hpp"
#include "graph/node/patience.hpp"
#include "graph/node/sphere_lagrangian.hpp"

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
constexpr double kClearDoubt = 0.1;

// The root gets more, as all nodes inherit its inequalities.
constexpr Patience kRootPatience{8, 40};
constexpr Patience kNodePatience{3, 6};

// Without a solution the threshold is far away, and a node aims only this far, in units of the scale times the order.
constexpr double kBlindAim = 0.05;

constexpr double kLargeTolerance = 1e-5;

std::unique_ptr<Lagrangian> lagrangian_for(const DenseSdp& sdp, double scale, NodePoint& point) {
  if (sdp.nulls.cols() > 0) return std::make_unique<FaceLagrangian>(sdp, scale, point);
  return std::make_unique<SphereLagrangian>(sdp, scale, point);
}

/// By the general solver.
Result tighten_by_solving(Node& node, const NodeSdp& sdp, std::span<const NodeRow> rows,
                          std::span<const Inequality> inequalities, search::Visit& visit, double tolerance,
                          double cutoff) {
  Result result = visit.solve(node_problem(sdp, rows, inequalities),
                              {.tolerance = tolerance,
                               .iteration_limit = kMostNodeRounds,
                               .cutoff = cutoff - sdp.constant.value,
                               .proof = visit.is_certified ? Proof::cholesky : Proof::automatic});
  if (visit.is_certified && result.proved_without_ray) return result;
  const proof::Bound bound(result);
  if (node.tighten(bound.value() == -kInfinity ? bound : proof::Bound::counted(sdp.constant) + bound) &&
      visit.is_certified)
    state_solved(sdp, rows, inequalities, result, node.proof);
  return result;
}

}  // namespace

NodeSolver::NodeSolver(const NodeSdp& sdp, double scale, const search::Pruning& pruning, search::Visit& visit,
                       NodeHooks hooks)
    : sdp_(sdp), scale_(scale), pruning_(pruning), visit_(visit), hooks_(std::move(hooks)) {}

bool NodeSolver::tighten(Node& node, NodePoint& point) {
  const bool is_cold = point.order() == 0;
  if (is_cold) point = NodePoint::random(sdp_.order(), visit_.random);
  point.add_equations(sdp_.sparse.equations);
  const double inherited = node.bound;
  iterate(node, point, is_cold);
  if (is_tied(node.bound) && !is_tied(inherited) && !visit_.should_stop()) break_ties(node, point);
  return node.bound >= threshold() && !visit_.should_stop();
}

void NodeSolver::iterate(Node& node, NodePoint& point, bool is_cold) {
  const std::unique_ptr<Lagrangian> lagrangian = lagrangian_for(sdp_, scale_, point);
  const auto prover = [&]() -> NodeProver& { return prover_.emplace(sdp_, scale_, point, lagrangian->diagonal()); };
  const auto take = [&](const proof::Bound& bound) {
    if (node.tighten(bound) && visit_.is_certified) prover_.value().state(point, node.proof);
  };
  const auto prove_best = [&] { take(prover().best_bound(node.bound)); };
  const Lagrangian::Test should_stop = [&] { return visit_.should_stop(); };
  const bool is_root = node.merges.empty();
  float penalty = kLargestPenalty;
  if (is_cold) lagrangian->iterate(kStepsPerRound, penalty, should_stop);
  if (is_cold && is_root && !should_stop()) prove_best();
  std::vector<double> values;  // since the last that was below the threshold
  for (int count = 0; count < kMostNodeRounds && !should_stop(); ++count) {
    if (count % kRoundsPerAlignment == 0) lagrangian->align(visit_.random);
    const double value = lagrangian->iterate(kStepsPerRound, penalty, should_stop);
    if (should_stop() || !std::isfinite(value)) break;
    point.drop_idle();
    if (is_root) hooks_.round(point.factor());
    const double excess = value - threshold();
    if (excess < 0) {
      take(prover().bound_below(threshold()));
      if (node.bound < threshold()) return;
      values.clear();
    } else {
      const bool has_solution = visit_.best.value >= visit_.least_value;
      const double aim = has_solution ? excess : std::min(excess, kBlindAim * scale_ * sdp_.order());
      if ((is_root ? kRootPatience : kNodePatience).is_spent(values, value, aim)) break;
      values.push_back(value);
    }
    const bool is_ample = excess < -kAmpleMargin * scale_;
    penalty *= is_ample ? 1 / kPenaltyRise : excess < 0 ? kPenaltyFall : kPenaltyRise;
    penalty = std::clamp(penalty, kLeastPenalty, kLargestPenalty);
    if (!is_ample) hooks_.separate(point);
  }
  point.drop_idle();
  if (!should_stop()) {
    hooks_.round(point.factor());
    lagrangian->iterate(kPolishingSteps, kPolishingPenalty, should_stop);
  }
  prove_best();
}

search::Ties NodeSolver::tie_by_reduced_costs() {
  search::Ties ties(sdp_.order());
  if (prover_ && !visit_.is_certified) visit_.drop(prover_->tie_by_reduced_costs(threshold(), ties), pruning_);
  return ties;
}

/// Whether only the precision of floats may be keeping this bound from pruning.
bool NodeSolver::is_tied(double bound) const {
  return bound >= threshold() && bound - visit_.best.value < kBoundError<float> * scale_ * sdp_.order();
}

/// Such a node can hold countless solutions that are as good as the best, and branching would visit each of them.
void NodeSolver::break_ties(Node& node, const NodePoint& point) {
  const Factor factor = point.factor();
  const Vector first = factor * factor.row(0).transpose();
  const auto is_clear = [&](double entry) { return doubt_of(entry, sdp_.sparse.parts) < kClearDoubt; };
  if (std::ranges::all_of(first, is_clear)) return;
  const Rounded constant = sdp_.sparse.constant;
  const double room = threshold() - visit_.best.value;
  const double tolerance = room / 8 / (1 + std::abs(threshold() - constant.value));
  if (tolerance < kBoundError<double>) return;
  tighten_by_solving(node, sdp_.sparse, point.rows, point.inequalities, visit_, std::min(tolerance, kBoundError<float>),
                     threshold() - room / 8);
}

std::optional<Factor> tighten_large(Node& node, const NodeSdp& sdp, std::span<const NodeRow> rows,
                                    const search::Pruning& pruning, search::Visit& visit,
                                    const std::function<void(const Factor&)>& round) {
  const double cutoff = pruning.threshold(visit.best.value) - pruning.divisor / 8;
  Result result = tighten_by_solving(node, sdp, rows, {}, visit, kLargeTolerance, cutoff);
  if (visit.should_stop()) return {};
  if (result.factor.rows() != sdp.order || result.factor.cols() == 0) result.factor = Factor::Ones(sdp.order, 1);
  round(result.factor);
  if (node.bound < pruning.threshold(visit.best.value)) return {};
  return std::move(result.factor);
}

NodePoint start_of(const Node& node, int order, int parts) {
  if (!node.start) return {};
  const Merge last = node.merges.back();
  const int before = parts > 2 && last.opposite ? order : order + 1;
  NodePoint point = NodePoint::unpack(*node.start, before);
  point.apply(Contraction(before, std::span(&last, 1), parts));
  return point;
}

}  // namespace specbundle::graph
