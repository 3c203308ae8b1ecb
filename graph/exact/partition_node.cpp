#include "graph/exact/partition_node.hpp"

#include <cmath>
#include <map>
#include <set>

#include "graph/many_parts.hpp"
#include "graph/node/branching.hpp"
#include "graph/node/node_solver.hpp"
#include "graph/node/partition_separation.hpp"
#include "graph/rounding.hpp"

namespace specbundle::graph {
namespace {

constexpr int kLargestPartitioned = 7;  // by trying all 877 ways

class PartitionNode {
 public:
  PartitionNode(const NodeContext& context, search::Node& node)
      : context_(context),
        piece_(context.piece),
        node_(node),
        contraction_(piece_.graph.vertices, node.merges, piece_.parts),
        sizes_(piece_.balance(contraction_)),
        capacity_(std::floor(real(piece_.graph.vertices) / (piece_.balanced ? piece_.parts : 1))),
        apart_(contraction_.apart().begin(), contraction_.apart().end()) {}

  std::optional<search::Branching> solve() {
    const std::optional<Merge> open = order() > kLargestPartitioned ? first_open_pair() : std::nullopt;
    if (!open) {
      std::vector<int> part;
      std::vector<double> loads;
      enumerate(part, loads);
      context_.visit.close_by_cases(node_);
      return {};
    }
    const NodeSdp sdp = relaxation();
    const auto may_join = [this](int one, int other) { return is_open(one, other); };
    const auto round = [this](const Factor& factor) { offer_near(factor); };
    if (order() > kLargestDense) {
      const auto factor = tighten_large(node_, sdp, least_entries(sdp), context_.pruning, context_.visit, round);
      if (!factor) return {};
      return search::Branching{choose_entry(sdp, *factor, may_join).value_or(*open)};
    }
    NodePoint point = start_of(node_, order(), piece_.parts);
    NodeSolver solver(
        sdp, context_.scale, context_.pruning, context_.visit,
        {round, [this](NodePoint& own) { separate_partitions(own, piece_.parts, context_.visit.random); }});
    if (!solver.tighten(node_, point)) return {};
    return search::Branching{choose_pair(solver.matrices(), point.factor(), may_join), point.pack()};
  }

 private:
  [[nodiscard]] int order() const { return contraction_.order(); }
  [[nodiscard]] bool is_open(int keep, int drop) const {
    return sizes_[keep].value + sizes_[drop].value <= capacity_ && !apart_.contains({keep, drop});
  }

  [[nodiscard]] std::optional<Merge> first_open_pair() const {
    for (int drop = 1; drop < order(); ++drop) {
      for (int keep = 0; keep < drop; ++keep) {
        if (is_open(keep, drop)) return Merge{keep, drop};
      }
    }
    return {};
  }

  /// Gives the next row each part that is in use, and one new part.
  void enumerate(std::vector<int>& part, std::vector<double>& loads) {
    const auto row = static_cast<int>(part.size());
    if (row == order()) {
      std::vector<int> whole = contraction_.expand(part);
      const double weight = cut_weight(piece_.graph, whole);
      return context_.visit.offer(piece_.solution_of({std::move(whole), weight}));
    }
    const int used = static_cast<int>(loads.size());
    for (int choice = 0; choice < std::min(used + 1, piece_.parts); ++choice) {
      if (choice == used) loads.push_back(0);
      bool fits = loads[choice] + sizes_[row].value <= capacity_;
      for (int other = 0; other < row && fits; ++other) fits = part[other] != choice || is_open(other, row);
      if (!fits) continue;
      part.push_back(choice);
      loads[choice] += sizes_[row].value;
      enumerate(part, loads);
      loads[choice] -= sizes_[row].value;
      part.pop_back();
    }
    loads.resize(used);
  }

  /// An edge is cut by the share  (K - 1) / K (1 - X(i,j)).
  [[nodiscard]] NodeSdp relaxation() const {
    std::map<std::pair<int, int>, double> weights;
    for (const auto& [u, v, weight] : piece_.graph.edges) {
      const int one = contraction_[u].row, other = contraction_[v].row;
      if (one != other) weights[std::minmax(one, other)] += piece_.sign() * weight;
    }
    NodeSdp sdp{order(), piece_.parts};
    const Rounded share{1 - 1.0 / piece_.parts, 2 * kUnitRoundoff};
    Sum constant;
    for (const auto& [ends, weight] : weights) {
      const Rounded entry = share * Rounded{weight};
      sdp.objective.push_back({ends.first, ends.second, -entry.value});
      constant.add({entry.value, 2 * entry.error});
    }
    sdp.constant = constant.total();
    if (piece_.balanced) sdp.null_vectors = {sizes_};
    std::set<std::pair<int, int>> closed = apart_;
    for (int drop = 1; drop < order() && order() <= kLargestDense; ++drop) {
      for (int keep = 0; keep < drop; ++keep) {
        if (!is_open(keep, drop)) closed.emplace(keep, drop);
      }
    }
    for (const auto& [one, other] : closed) sdp.equations.push_back({{{{one, 1}, {other, 1}}}, 2});
    return sdp;
  }

  /// X(i,j) >= -1 / (K - 1), where the objective pulls it down.
  [[nodiscard]] static std::vector<NodeRow> least_entries(const NodeSdp& sdp) {
    std::vector<NodeRow> rows;
    for (const auto& [row, col, value] : sdp.objective) {
      if (value < 0) rows.push_back({{{row, col, sdp.parts - 1.0}, {row, row, 1}}});
    }
    return rows;
  }

  void offer_near(const Factor& factor) {
    const RoundingRequest request{
        .balanced = piece_.balanced, .parts = piece_.parts, .seed = context_.visit.random(), .attempts = 1};
    context_.visit.offer(piece_.solution_of(round_to_parts(piece_.graph, contraction_.expand(factor), request)));
  }

  const NodeContext& context_;
  const Piece& piece_;
  search::Node& node_;
  Contraction contraction_;
  Form sizes_;
  double capacity_;
  std::set<std::pair<int, int>> apart_;
};

}  // namespace

std::optional<search::Branching> solve_partition_node(const NodeContext& context, search::Node& node) {
  return PartitionNode(context, node).solve();
}

}  // namespace specbundle::graph
