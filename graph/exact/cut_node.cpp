#include "graph/exact/cut_node.hpp"

#include <bit>

#include "graph/exact/linear_node.hpp"
#include "graph/node/branching.hpp"
#include "graph/node/node_solver.hpp"
#include "graph/node/separation.hpp"
#include "graph/rounding.hpp"

namespace specbundle::graph {
namespace {

// Rough nanoseconds of a root: for the cube of its order, and by the linear program for the square of its edges.
constexpr double kSemidefiniteWork = 12;
constexpr double kLinearWork = 30;
// The linear program may have these shares of the other's work: before it, and after it has failed to prune.
constexpr double kLinearShare = 0.25;
constexpr double kSecondShare = 2;
// The semidefinite bound seldom leaves a smaller gap than this, in units of the scale times the order.
constexpr double kSmallGap = 0.01;
// The linear program's nodes are cheaper, so it wins with a gap that is this many times wider.
constexpr double kLinearHandicap = 2;
// A branching has been in vain if it closed less than this share of the gap, or of the scale.
constexpr double kLeastGain = 0.02;

/// Whether some of the sizes add up to half of all.
bool can_balance(const Form& balance) {
  std::size_t total = 0;
  for (const Coefficient& share : balance) total += static_cast<std::size_t>(std::abs(share.value));
  std::vector<char> is_sum(total / 2 + 1);
  is_sum[0] = 1;
  for (const Coefficient& share : balance) {
    const auto size = static_cast<std::size_t>(std::abs(share.value));
    for (std::size_t sum = total / 2; sum >= size && size > 0; --sum) is_sum[sum] |= is_sum[sum - size];
    if (is_sum.back() != 0) break;
  }
  return total % 2 == 0 && is_sum.back() != 0;
}

std::optional<search::Branching> solve_semidefinite(const NodeContext& context, const Contraction& contraction,
                                                    search::Node& node) {
  const Piece& piece = context.piece;
  search::Visit& visit = context.visit;
  const NodeSdp sdp = two_part_sdp(piece, contraction);
  const auto round = [&](const Factor& factor) {
    visit.offer(piece.solution_of(round_factor(piece.graph, contraction.expand(factor),
                                               {.balanced = piece.balanced, .seed = visit.random(), .attempts = 1})));
  };
  if (sdp.order > kLargestDense) {
    const std::optional<Factor> factor = tighten_large(node, sdp, {}, context.pruning, visit, round);
    if (!factor) return {};
    return search::Branching{choose_entry(sdp, *factor).value_or(Merge{0, 1})};
  }
  if (piece.balanced && !visit.is_certified && !can_balance(sdp.null_vectors[0])) {
    node.bound = -kInfinity;
    return {};
  }
  NodePoint point = start_of(node, sdp.order);
  NodeSolver solver(sdp, context.scale, context.pruning, visit,
                    {round, [&](NodePoint& own) { separate(own, visit.random); }});
  const double inherited = node.bound;
  if (!solver.tighten(node, point)) return {};
  const double least_gain = kLeastGain * std::max(inherited - context.threshold(), context.scale);
  if (piece.balanced && !node.merges.empty() && inherited - node.bound < least_gain)
    return search::Branching{choose_heaviest(solver.matrices()), point.pack()};
  return search::Branching{choose_pair(solver.matrices(), point.factor()), point.pack()};
}

/// No odd cycle forbids that each edge is cut by two thirds if it gains, and by one third if it loses.
double least_linear_bound(const Graph& graph) {
  double sum = 0;
  for (const Edge& edge : graph.edges) sum += (edge.weight > 0 ? 2 : 1) * edge.weight / 3;
  return sum;
}

/// `linear` is a copy of the node, which only the linear program works on. Returns the branching, and whether it is the
/// linear program's.
std::pair<std::optional<search::Branching>, bool> solve_by_both(const NodeContext& context,
                                                                const Contraction& contraction, double allowance,
                                                                search::Node& node, search::Node& linear) {
  std::optional<search::Branching> by_linear = solve_linear(context, linear, allowance);
  node.bound = linear.bound;
  const auto gap = [&](const search::Node& one) { return one.bound - context.threshold(); };
  if (!by_linear || gap(linear) <= kSmallGap * context.scale * contraction.order()) return {by_linear, true};
  std::optional<search::Branching> by_semidefinite = solve_semidefinite(context, contraction, node);
  if (!by_semidefinite) return {};
  linear.start = std::make_shared<const std::string>(std::move(by_linear->start));
  by_linear = solve_linear(context, linear, kSecondShare / kLinearShare * allowance);
  const bool is_linear = !by_linear || !(kLinearHandicap * gap(node) < gap(linear));
  node.bound = std::min(node.bound, linear.bound);
  return {is_linear ? by_linear : by_semidefinite, is_linear};
}

std::optional<search::Branching> solve_by_better(const NodeContext& context, const Contraction& contraction,
                                                 search::Node& node) {
  const Graph& graph = context.piece.graph;
  const double allowance = kLinearShare * kSemidefiniteWork * std::pow(contraction.order(), 3);
  if (kLinearWork * std::pow(graph.edges.size(), 2) > allowance || least_linear_bound(graph) >= context.threshold())
    return solve_semidefinite(context, contraction, node);
  search::Node linear = node;
  const std::string opening = node.proof;  // To name the node again undoes the ties.
  const auto [branching, is_linear] = solve_by_both(context, contraction, allowance, node, linear);
  node.proof += linear.proof + (is_linear ? "" : opening);
  if (branching && is_linear) node.merges = std::move(linear.merges);
  return branching;
}

}  // namespace

NodeSdp two_part_sdp(const Piece& piece, const Contraction& contraction) {
  NodeSdp sdp = cut_sdp(piece.graph, piece.sign(), contraction);
  if (piece.balanced) sdp.null_vectors = {piece.balance(contraction)};
  return sdp;
}

// In the order of the Gray code, so that each step flips one entry. The last entry stays, as -x is the same cut.
search::Solution enumerate_cuts(const Piece& piece, const Contraction& contraction) {
  const NodeSdp sdp = cut_sdp(piece.graph, piece.sign(), contraction);
  const Matrix objective = DenseSdp(sdp).objective;
  const Form balance = piece.balanced ? piece.balance(contraction) : Form();
  Vector x = Vector::Ones(sdp.order);
  double weight = sdp.constant.value + objective.sum();
  double surplus = 0;
  for (const Coefficient& share : balance) surplus += share.value;
  search::Solution best;
  for (unsigned step = 1;; ++step) {
    if (surplus == 0 && weight > best.value) {
      best = {std::vector<int>(sdp.order), weight};
      std::ranges::transform(x, best.sides.begin(), [](double sign) { return sign > 0 ? 0 : 1; });
    }
    const int flipped = std::countr_zero(step);
    if (flipped == sdp.order - 1) break;
    x[flipped] = -x[flipped];
    weight += 4 * x[flipped] * objective.col(flipped).dot(x);
    if (piece.balanced) surplus += 2 * x[flipped] * balance[flipped].value;
  }
  if (!best.sides.empty()) best.sides = contraction.expand(best.sides);
  return best;
}

std::optional<search::Branching> solve_cut_node(const NodeContext& context, search::Node& node) {
  const Contraction contraction(context.piece.graph.vertices, node.merges);
  if (contraction.order() <= kLargestEnumerated) {
    context.visit.offer(enumerate_cuts(context.piece, contraction));
    context.visit.close_by_cases(node);
    return {};
  }
  if (context.piece.balanced) return solve_semidefinite(context, contraction, node);
  if (!node.start) return solve_by_better(context, contraction, node);
  return is_linear_start(*node.start) ? solve_linear(context, node) : solve_semidefinite(context, contraction, node);
}

}  // namespace specbundle::graph
