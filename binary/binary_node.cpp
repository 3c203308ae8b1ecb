#include "binary/binary_node.hpp"

#include "base/require.hpp"
#include "binary/lifted_rows.hpp"
#include "binary/propagator.hpp"
#include "graph/node/branching.hpp"
#include "graph/node/node_solver.hpp"
#include "graph/node/separation.hpp"

namespace specbundle::binary {
namespace {

// A node that loses this share of its rows to reduced costs is solved again before it branches.
constexpr double kShareWorthResolving = 0.2;
constexpr double kRoundingFlips = 2;  // for each variable
// A dive follows a direction that leans up to this far from that of variable 0, towards a random one.
constexpr double kLargestLean = 1.5;
constexpr double kLeastPull = 0.05;  // in units of the scale

/// The point of a node, in the caller's variables.
class PointView final : public NodeView {
 public:
  PointView(const Contraction& contraction, const Factor& factor) : contraction_(contraction), factor_(factor) {}

  [[nodiscard]] Contraction::Place place(int variable) const {
    require(variable >= 0 && variable + 1 < contraction_.variables(),
            "a callback named a variable outside the problem");
    return contraction_[variable + 1];
  }
  [[nodiscard]] bool is_fixed(int variable) const override { return place(variable).row == 0; }
  [[nodiscard]] double product(int first, int second) const override {
    const Contraction::Place one = place(first), other = place(second), origin;
    return (1 - entry(origin, one) - entry(origin, other) + entry(one, other)) / 4;
  }

 private:
  [[nodiscard]] double entry(Contraction::Place one, Contraction::Place other) const {
    return one.sign() * other.sign() * (one.row == other.row ? 1 : factor_.row(one.row).dot(factor_.row(other.row)));
  }

  const Contraction& contraction_;
  const Factor& factor_;
};

class BinaryNode {
 public:
  BinaryNode(const BinaryPiece& piece, search::Node& node, search::Visit& visit)
      : piece_(piece),
        node_(node),
        visit_(visit),
        merges_(node.merges),
        known_merges_(merges_.size()),
        point_(graph::start_of(node, piece.variables() - static_cast<int>(merges_.size()))) {}

  std::optional<search::Branching> solve() {
    for (bool is_settled = false;;) {
      if (!probe()) return close();
      graph::NodeSdp sdp = graph::cut_sdp(piece_.cut_form(), 1, probed_->contraction);
      if (order() <= graph::kLargestEnumerated) return enumerate(sdp);
      if (is_settled) return branch(sdp, point_.factor());
      LiftedRows lifted(*probed_, sdp);
      const auto round = [this](const Factor& factor) { offer_near(factor); };
      if (order() > graph::kLargestDense) {
        const auto factor = graph::tighten_large(node_, sdp, lifted.plain_rows(), piece_.pruning, visit_, round);
        return factor ? branch(sdp, *factor) : std::nullopt;
      }
      lifted.renew(point_);
      graph::NodeSolver solver(sdp, piece_.scale(), piece_.pruning, visit_,
                               {round, [&](graph::NodePoint& point) { separate(point, lifted); }});
      if (!solver.tighten(node_, point_)) return {};
      search::Ties ties = solver.tie_by_reduced_costs();
      if (ties.contradict()) return close();
      const std::vector<Merge> merges = ties.merges();
      if (merges.empty()) return branch(sdp, point_.factor());
      is_settled = real(std::ssize(merges)) < kShareWorthResolving * order();
      merges_.insert(merges_.end(), merges.begin(), merges.end());
    }
  }

 private:
  [[nodiscard]] int order() const { return probed_->contraction.order(); }

  std::nullopt_t close() {
    node_.bound = -kInfinity;
    return std::nullopt;
  }

  /// Brings the rows and the point up to date with the merges. False if the node is infeasible.
  bool probe() {
    probed_ = Probed::of(piece_.rows(), piece_.variables(), merges_, visit_.is_certified ? &node_.proof : nullptr);
    const auto added = std::span(merges_).subspan(std::exchange(known_merges_, merges_.size()));
    if (probed_ && point_.order() > 0 && !added.empty()) point_.apply({point_.order(), added});
    // A merge can weaken what a quadratic row forces, so the checker may not find an inherited equation again.
    if (visit_.is_certified && !std::ranges::all_of(piece_.rows(), &WholeRow::is_linear)) {
      for (graph::Inequality& inequality : point_.inequalities) {
        inequality.is_equation = false;
        inequality.multiplier = std::max(inequality.multiplier, 0.0F);
      }
    }
    return probed_.has_value();
  }

  std::nullopt_t enumerate(const graph::NodeSdp& sdp) {
    const Matrix objective = graph::DenseSdp(sdp).objective;
    std::vector<std::pair<int, int>> choices;
    for (int row = 1; row < order(); ++row) choices.emplace_back(row, 0);
    Propagator(probed_->rows, order()).dive(choices, std::numeric_limits<Index>::max(), [&](const std::vector<int>& x) {
      double value = sdp.constant.value;
      for (int col = 1; col < order(); ++col) {
        for (int row = 0; row < col; ++row) value += (2 - 4 * (x[row] ^ x[col])) * objective(row, col);
      }
      if (value > visit_.best.value) visit_.offer(piece_.solution_of(probed_->contraction.expand(x)));
      return true;
    });
    visit_.close_by_cases(node_);
    return std::nullopt;
  }

  /// Fixes the clearest variables first, within the node's rows. Then it walks on within the piece's.
  void offer_near(const Factor& factor) {
    const double lean = std::uniform_real_distribution(0.0, kLargestLean)(visit_.random);
    Factor direction = lean * dense::gaussian(1, factor.cols(), visit_.random);
    direction += (1 - direction.row(0).dot(factor.row(0))) * factor.row(0);
    std::vector<double> heights(order());
    std::vector<std::pair<int, int>> choices;
    std::vector<int> start(order());
    for (int row = 1; row < order(); ++row) {
      heights[row] = factor.row(row).dot(direction.row(0));
      choices.emplace_back(row, start[row] = heights[row] < 0 ? 1 : 0);
    }
    std::ranges::sort(choices, {}, [&](const auto& choice) { return -std::abs(heights[choice.first]); });
    Propagator(probed_->rows, order()).dive(choices, order(), [&](const auto& x) { return (start = x).empty(); });
    const auto should_stop = [&] { return visit_.should_stop(); };
    if (auto x =
            piece_.tabu_search().walk(probed_->contraction.expand(start), kRoundingFlips, visit_.random, should_stop))
      visit_.offer(piece_.solution_of(std::move(*x)));
    if (piece_.guidance() != nullptr && piece_.guidance()->heuristic) ask_for_solution(factor);
  }

  void ask_for_solution(const Factor& factor) {
    std::optional<std::vector<int>> x = piece_.guidance()->heuristic(PointView(probed_->contraction, factor));
    if (!x) return;
    x->insert(x->begin(), 0);
    require(
        std::ssize(*x) == piece_.variables() && std::ranges::all_of(*x, [](int one) { return one == 0 || one == 1; }),
        "the heuristic must give 0 or 1 for each variable");
    visit_.offer(piece_.solution_of(std::move(*x)));
  }

  void separate(graph::NodePoint& point, LiftedRows& lifted) {
    if (piece_.guidance() != nullptr && piece_.guidance()->cuts && !visit_.is_certified) {
      const Factor factor = point.factor();
      for (const BinaryRow& cut : piece_.guidance()->cuts(PointView(probed_->contraction, factor)))
        lifted.add(WholeRow::of(cut, piece_.variables() - 1).contracted(probed_->contraction));
    }
    lifted.separate(point);
    graph::separate(point, visit_.random);
  }

  [[nodiscard]] std::optional<Merge> asked_branching(const Factor& factor) const {
    if (piece_.guidance() == nullptr || !piece_.guidance()->branch) return {};
    const PointView view(probed_->contraction, factor);
    const std::optional<BinaryBranch> asked = piece_.guidance()->branch(view);
    if (!asked) return {};
    const int one = view.place(asked->first).row, other = asked->second ? view.place(*asked->second).row : 0;
    if (one == other) return {};
    return Merge{std::min(one, other), std::max(one, other), factor.row(one).dot(factor.row(other)) < 0};
  }

  /// A variable that the point leaves unclear, and on which the inequalities and the objective pull hard.
  [[nodiscard]] Merge own_branching(const graph::NodeSdp& sdp, const Factor& factor) const {
    Vector weights = Vector::Zero(order()), pulls = Vector::Constant(order(), kLeastPull);
    for (const auto& [row, col, value] : sdp.objective) {
      const double share = value * factor.row(row).dot(factor.row(col)) / piece_.scale();
      weights[row] += share;
      weights[col] += share;
    }
    for (const graph::Inequality& inequality : point_.inequalities) {
      for (const graph::Member member : inequality.members())
        pulls[graph::row_of(member)] += std::abs(inequality.multiplier);
    }
    Merge best{0, 1};
    double best_score = -1;
    for (int row = 1; row < order(); ++row) {
      const double entry = factor.row(0).dot(factor.row(row));
      const double score = graph::doubt_of(entry) * pulls[row] * (kLeastPull + std::abs(weights[row]));
      if (score > best_score) std::tie(best, best_score) = std::pair(Merge{0, row, entry < 0}, score);
    }
    return best;
  }

  std::optional<search::Branching> branch(const graph::NodeSdp& sdp, const Factor& factor) {
    const std::optional<Merge> asked = asked_branching(factor);
    const Merge merge = asked ? *asked : own_branching(sdp, factor);
    node_.merges = std::move(merges_);
    return search::Branching{merge, point_.order() > 0 ? point_.pack() : ""};
  }

  const BinaryPiece& piece_;
  search::Node& node_;
  search::Visit& visit_;
  std::vector<Merge> merges_;  // The node gets them only if it branches, since its warm start is from before them.
  std::size_t known_merges_;   // to the point
  graph::NodePoint point_;
  std::optional<Probed> probed_;
};

}  // namespace

std::optional<search::Branching> solve_binary_node(const BinaryPiece& piece, search::Node& node, search::Visit& visit) {
  return BinaryNode(piece, node, visit).solve();
}

}  // namespace specbundle::binary
