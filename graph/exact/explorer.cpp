#include "graph/exact/explorer.hpp"

#include <algorithm>

#include "base/arithmetic.hpp"
#include "base/stopwatch.hpp"
#include "base/thread_scope.hpp"
#include "graph/exact/lagrangian.hpp"
#include "graph/exact/node_prover.hpp"
#include "graph/exact/separation.hpp"
#include "graph/rounding.hpp"
#include "specbundle/solver.hpp"

namespace specbundle::graph {
namespace {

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

/// The pair of rows to branch on, with their likelier relation.
Merge choose_branch(const Subproblem& subproblem, const NodePoint& point) {
  const Matrix factor = point.factor();
  const Matrix x = dense::product(factor, factor.transpose());
  Vector weights = subproblem.objective.cwiseProduct(x).colwise().sum().cwiseAbs();
  const int rule = TUNE(RULE, 1);
  if (rule == 2) weights = subproblem.objective.colwise().norm();
  if (rule == 3 || rule == 4) {
    if (rule == 3) weights.setZero();
    Vector extra = Vector::Zero(point.order());
    for (const Inequality& inequality : point.inequalities)
      for (const Member member : inequality.members()) extra[row_of(member)] += inequality.multiplier;
    weights += extra * (rule == 3 ? 1 : TUNE(MIX, 1) * weights.sum() / (extra.sum() + 1e-30));
  }
  if (rule == 5) weights = weights.cwiseProduct(x.colwise().squaredNorm().transpose());
  if (rule == 6) weights = weights.cwiseQuotient(x.colwise().squaredNorm().transpose());
  Merge best{0, 1};
  double best_score = -1;
  for (std::uint16_t drop = 1; drop < point.order(); ++drop) {
    for (std::uint16_t keep = 0; keep < (rule == 0 ? 1 : drop); ++keep) {
      const double score = std::pow(1.001 - std::abs(x(keep, drop)), TUNE(BP, 1)) * (rule == 0 ? 1 : weights[keep] * weights[drop]);
      if (score <= best_score) continue;
      best_score = score;
      best = {keep, drop, x(keep, drop) < 0};
    }
  }
  return best;
}

class Explorer {
 public:
  Explorer(const Piece& piece, Task& task, const std::function<bool()>& is_cancelled)
      : piece_(piece),
        task_(task),
        subtree_(task.subtree),
        is_cancelled_(is_cancelled),
        scale_(scale_of(piece.graph)),
        random_(task.seed) {}

  void run() {
    while (!subtree_.open.empty() && subtree_.solved < task_.most_nodes && !should_stop()) {
      Node node = std::move(subtree_.open.back());
      subtree_.open.pop_back();
      if (node.bound < threshold()) {
        close(node);
      } else {
        ++subtree_.solved;
        piece_.graph.vertices > kLargestBranched ? relax(node) : solve(node);
      }
    }
  }

 private:
  [[nodiscard]] bool should_stop() const { return is_cancelled_() || stopwatch_.seconds() > task_.most_seconds; }
  [[nodiscard]] double threshold() const { return piece_.threshold(subtree_.best.weight); }

  void close(const Node& node) { subtree_.closed = std::max(subtree_.closed, piece_.round_down(node.bound)); }

  void offer(Cut cut) {
    if (cut.weight > subtree_.best.weight) subtree_.best = std::move(cut);
  }

  void round(const Factor& factor, Index attempts) {
    Cut cut = round_factor(piece_.graph, factor, {.balanced = piece_.balanced, .seed = random_(), .attempts = attempts});
    cut.weight *= piece_.sign();
    offer(std::move(cut));
  }

  /// Leaves a node that was cut short to a later run.
  void put_back(Node& node) {
    --subtree_.solved;
    subtree_.open.push_back(std::move(node));
  }

  /// For a piece that is too large to branch on.
  void relax(Node& node) {
    Problem problem = piece_.balanced ? bisect_problem(piece_.graph) : maxcut_problem(piece_.graph);
    std::atomic<bool> cancel = false;
    const Result result =
        specbundle::solve(std::move(problem), {.time_limit = std::max(0.0, task_.most_seconds - stopwatch_.seconds()),
                                               .on_progress = [&](const Progress&) { cancel = is_cancelled_(); },
                                               .cancel = &cancel});
    if (result.bound_kind == BoundKind::certified) node.bound = std::min(node.bound, result.bound);
    round(result.factor, 1);
    should_stop() ? put_back(node) : close(node);
  }

  void solve(Node& node) {
    const Subproblem subproblem(piece_, node.merges);
    if (!subproblem.is_feasible()) return;
    if (subproblem.order() <= kLargestEnumerated) return offer(subproblem.enumerate());
    NodePoint point = node.start ? NodePoint::unpack(*node.start, subproblem.order() + 1)
                                 : NodePoint::random(subproblem.order(), random_);
    if (node.start) point.apply(node.merges.back());
    tighten(node, subproblem, point);
    if (node.bound < threshold()) return close(node);
    should_stop() ? put_back(node) : branch(node, subproblem, point);
  }

  /// Lowers the node's bound until it prunes, or until branching promises more.
  void tighten(Node& node, const Subproblem& subproblem, NodePoint& point) {
    Lagrangian lagrangian(subproblem, scale_, point);
    const auto prover = [&] { return NodeProver(subproblem, scale_, point, lagrangian.balance_multiplier()); };
    const bool is_root = node.merges.empty();
    const int steps = TUNE(STEPS, 10);
    if (!node.start) lagrangian.iterate(3 * steps);
    std::vector<double> values;
    bool rounded = false;
    for (int count = 0; count < TUNE(ROUNDS, 100) && !should_stop(); ++count) {
      const double value = lagrangian.iterate(steps);
      values.push_back(value);
      if (TUNE(TRACE, 0) > 0)
        std::printf("%d %d value %.3f bound %.3f cuts %zu\n", int(node.merges.size()), count, value / piece_.divisor,
                    prover().best_bound(value + 20 * scale_) / piece_.divisor, point.inequalities.size());
      if (is_root && count % 4 == 3) round(subproblem.lift(point.factor()), 2);
      if (value < threshold()) {
        node.bound = std::min(node.bound, prover().bound_below(threshold()));
        if (node.bound < threshold()) return;
      } else if (const int span = TUNE(SPAN, 2); count >= span + TUNE(MINR, 1)) {
        const double pace = (values[count - span] - value) / span;
        if (value - threshold() > (is_root ? TUNE(RPAT, 100) : TUNE(PAT, 10)) * pace) break;
      }
      if (count < TUNE(SEPEND, 1000) && value > threshold() - TUNE(DEEP, 0.2) * scale_) separate(point, random_);
    }
    (void)rounded;
    std::erase_if(point.inequalities, [](const Inequality& inequality) { return inequality.multiplier == 0; });
    if (random_() % int(TUNE(RND, 1)) == 0) round(subproblem.lift(point.factor()), 1);
    if (is_root || TUNE(PROVE, 1) > 0) node.bound = std::min(node.bound, prover().best_bound(node.bound));
  }

  void branch(Node& node, const Subproblem& subproblem, const NodePoint& point) {
    node.start = std::make_shared<const std::string>(point.pack());
    node.merges.push_back(choose_branch(subproblem, point));
    for (int child = 0; child < 2; ++child) {
      node.merges.back().opposite = !node.merges.back().opposite;
      subtree_.open.push_back(node);
    }
  }

  const Piece& piece_;
  const Task& task_;
  Subtree& subtree_;
  const std::function<bool()>& is_cancelled_;
  double scale_;
  Random random_;
  Stopwatch stopwatch_;
};

}  // namespace

void explore(const Piece& piece, Task& task, const std::function<bool()>& is_cancelled) {
  const StandardArithmetic arithmetic;
  const ThreadScope threads(1);
  Explorer(piece, task, is_cancelled).run();
}

}  // namespace specbundle::graph
