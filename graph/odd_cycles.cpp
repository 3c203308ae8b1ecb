// An edge is (1 - X(i,j)) / 2 long with the sign -1, and (1 + X(i,j)) / 2 with +1. A violated inequality is then a
// closed walk shorter than 1 with an odd number of the second kind, which Dijkstra's method finds on two copies of the
// vertices.
#include "graph/odd_cycles.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <queue>
#include <set>

#include "base/dense.hpp"
#include "base/rounded.hpp"
#include "base/stop_scope.hpp"

namespace specbundle::graph {
namespace {

// A round looks at each arc about this often.
constexpr Index kScansPerArc = 50;
constexpr Index kCyclesPerSource = 3;
constexpr double kToll = 1e-3;

class CycleSearch {
 public:
  CycleSearch(const Adjacency& graph, std::span<const double> products, const CycleLimits& limits)
      : graph_(graph), products_(products), limits_(limits), labels_(2 * graph.order()) {}

  /// Adds short cycles near `source`, each with its violation over the root of its length. Returns the arcs that it has
  /// scanned.
  Index from(int source, std::vector<std::pair<double, Cycle>>& found) {
    for (const int node : std::exchange(reached_, {})) labels_[node] = {};
    Queue queue;
    reach(2 * source, {0, -1, 0}, queue);
    Index scans = 1;
    for (Index cycles = 0; !queue.empty() && cycles < kCyclesPerSource;) {
      const auto [length, node] = queue.top();
      queue.pop();
      if (length > labels_[node].length) continue;
      if (const Label& twin = labels_[node ^ 1]; twin.length <= length && twin.length + length < 1) {
        found.push_back(cycle_at(node));
        ++cycles;
        continue;
      }
      if (std::ssize(graph_[node / 2]) > limits_.reach - scans) continue;
      for (Index k = graph_.first_arc(node / 2); const auto& arc : graph_[node / 2]) {
        const double product = std::clamp(products_[k++], -1.0, 1.0);
        const int same = 2 * arc.head + node % 2;
        reach(same, {length + (1 - product) / 2 + limits_.toll, node, product}, queue);
        if (limits_.parts == 2 || node % 2 == 0)
          reach(same ^ 1, {length + (1 + product) / 2 + limits_.toll, node, product}, queue);
      }
      scans += std::ssize(graph_[node / 2]);
    }
    return scans;
  }

 private:
  struct Label {
    double length = kInfinity;
    int before = -1;
    double product = 0;
  };
  using Queue = std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>>;

  void reach(int node, const Label& label, Queue& queue) {
    Label& own = labels_[node];
    // Of a cycle's two halves, the longer one ends with the edge across its middle.
    if (!(label.length < std::min(own.length, 1.0)) || (label.before >= 0 && labels_[label.before].length > 0.5))
      return;
    if (own.length == kInfinity) reached_.push_back(node);
    own = label;
    queue.emplace(label.length, node);
  }

  /// The paths to both copies of a vertex, without their common start.
  [[nodiscard]] std::pair<double, Cycle> cycle_at(int node) const {
    Cycle cycle;
    double violation = 2;
    for (std::array ends = {node, node ^ 1}; ends[0] != ends[1];) {
      int& end = ends[labels_[ends[0]].length > labels_[ends[1]].length ? 0 : 1];
      const Label& label = labels_[end];
      const int sign = (end ^ label.before) % 2 == 1 ? 1 : -1;
      cycle.push_back({std::min(end, label.before) / 2, std::max(end, label.before) / 2, sign});
      violation -= 1 + sign * label.product;
      end = label.before;
    }
    std::ranges::sort(cycle);
    return {violation / std::sqrt(real(std::ssize(cycle))), std::move(cycle)};
  }

  const Adjacency& graph_;
  std::span<const double> products_;
  const CycleLimits& limits_;
  std::vector<Label> labels_;  // for 2 v and 2 v + 1
  std::vector<int> reached_;
};

}  // namespace

std::vector<Cycle> short_cycles(const Adjacency& graph, std::span<const double> products, std::span<const int> sources,
                                const CycleLimits& limits) {
  CycleSearch search(graph, products, limits);
  std::vector<std::pair<double, Cycle>> found;
  for (Index scans = 0; const int source : sources) {
    if ((scans += search.from(source, found)) > limits.total_reach || StopScope::is_due()) break;
  }
  std::ranges::sort(found, std::greater<>());
  std::set<Cycle> taken;
  std::vector<Cycle> cycles;
  for (auto& [depth, cycle] : found) {
    if (std::ssize(cycles) == limits.most_cycles || depth <= kHalfDigits) break;
    if (taken.insert(cycle).second) cycles.push_back(std::move(cycle));
  }
  return cycles;
}

std::vector<Row> violated_cycles(const Adjacency& graph, const Factor& factor, int parts, Index limit) {
  Random random(std::bit_cast<std::uint64_t>(factor(0, 0)));  // New sources each round, the same in each run.
  std::vector<int> sources(graph.order());
  std::iota(sources.begin(), sources.end(), 0);
  std::ranges::shuffle(sources, random);
  std::vector<double> products;
  for (int u = 0; u < graph.order(); ++u) {
    for (const auto& arc : graph[u]) products.push_back(factor.row(u).dot(factor.row(arc.head)));
  }
  const CycleLimits limits{
      .parts = parts, .toll = kToll, .total_reach = kScansPerArc * graph.arcs(), .most_cycles = limit};
  std::vector<Row> rows;
  for (const Cycle& cycle : short_cycles(graph, products, sources, limits)) {
    Row& row = rows.emplace_back(Row{{}, Sense::at_least, 2 - real(std::ssize(cycle))});
    for (const auto& [low, high, sign] : cycle) row.matrix.entries.push_back({low, high, 0.5 * sign});
  }
  return rows;
}

bool is_cycle_inequality(const Row& cut, int parts) {
  const SymmetricMatrix& matrix = cut.matrix;
  if (cut.sense != Sense::at_least || !matrix.rank_ones.empty() || !matrix.operators.empty()) return false;
  std::vector<int> ends;
  Index positive = 0;
  for (const auto& [row, col, value] : matrix.entries) {
    if (std::abs(value) != (row == col ? 1 : 0.5)) return false;
    positive += value > 0 ? 1 : 0;
    ends.insert(ends.end(), {row, col});
  }
  std::ranges::sort(ends);
  for (std::size_t k = 0; k < ends.size(); k += 2) {
    if (ends[k] != ends[k + 1]) return false;
  }
  return (parts == 2 ? positive % 2 : positive) == 1 && cut.rhs <= 2 - real(std::ssize(matrix.entries));
}

}  // namespace specbundle::graph
