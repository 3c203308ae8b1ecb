#include "graph/exact/linear_node.hpp"

#include <numeric>

#include "base/statement.hpp"
#include "base/stop_scope.hpp"
#include "graph/exact/integer_graph.hpp"
#include "graph/exact/simplex.hpp"
#include "graph/node/patience.hpp"
#include "graph/odd_cycles.hpp"
#include "graph/rounding.hpp"

namespace specbundle::graph {
namespace {

// A degenerate program can stand still for several rounds, and then fall again.
constexpr Patience kLinearRootPatience{20, 200, 10};
constexpr Patience kLinearNodePatience{6, 20, 4};
constexpr double kIntegral = 1e-6;
// The search for cycles goes this many arcs far from each source. It grows while it finds few.
constexpr Index kLeastReach = 64;
constexpr Index kReachGrowth = 4;
constexpr Index kSourcesPerCycle = 10;
constexpr double kCycleToll = 1e-4;

/// Whether the row says that a cut takes an even number of the edges of some closed walks.
bool is_odd_cycle(const Graph& graph, const proof::LinearRow& row) {
  std::vector<int> ends, edges;
  Index cut = 0;
  for (const auto [edge, sign] : row.coefficients) {
    ends.insert(ends.end(), {graph.edges[edge].u, graph.edges[edge].v});
    edges.push_back(edge);
    cut += sign > 0 ? 1 : 0;
  }
  std::ranges::sort(ends);
  std::ranges::sort(edges);
  for (std::size_t k = 0; k < ends.size(); k += 2) {
    if (ends[k] != ends[k + 1]) return false;
  }
  return cut % 2 == 1 && row.rhs == real(cut - 1) && std::ranges::adjacent_find(edges) == edges.end();
}

void append(proof::LinearRow& row, int edge, bool is_cut) {
  row.coefficients.push_back({edge, is_cut ? 1.0 : -1.0});
  row.rhs += is_cut ? 1 : 0;
}

// A warm start is a 0, which no NodePoint begins with, then the rows, and then the basis.
std::string pack(const Simplex& simplex) {
  search::ByteWriter out;
  out.count(0);
  out.count(simplex.program().rows.size());
  for (const proof::LinearRow& row : simplex.program().rows) {
    out.count(row.coefficients.size());
    for (const auto [edge, sign] : row.coefficients) out.count(2 * edge + (sign > 0 ? 1 : 0));
  }
  out.bytes += simplex.basis();
  return std::move(out.bytes);
}

Simplex unpack(const NodeContext& context, const search::Node& node) {
  const Graph& graph = context.piece.graph;
  const std::size_t edges = graph.edges.size();
  proof::UnitProgram program{weights_of(graph.edges), std::vector<double>(edges, 0), std::vector<double>(edges, 1)};
  if (!node.start) return {std::move(program), context.scale, {}};
  search::ByteReader in(std::string_view(*node.start).substr(1));
  program.rows.resize(in.length(), {{}, -1});
  for (proof::LinearRow& row : program.rows) {
    for (Index left = in.length(); left > 0; --left) {
      const Index member = in.count(2 * edges - 1);
      append(row, static_cast<int>(member / 2), member % 2 == 1);
    }
    search::ByteReader::expect(is_odd_cycle(graph, row));
  }
  const std::string_view basis = in.take(edges + program.rows.size());
  return {std::move(program), context.scale, basis};
}

/// The same graph, with the number of each edge as its weight.
Graph numbered(Graph graph) {
  for (double number = 0; Edge & edge : graph.edges) edge.weight = number++;
  return graph;
}

class LinearNode {
 public:
  LinearNode(const NodeContext& context, search::Node& node)
      : context_(context),
        graph_(context.piece.graph),
        node_(node),
        merges_(node.merges),
        contraction_(graph_.vertices, merges_),
        arcs_(numbered(graph_), graph_.vertices),
        simplex_(unpack(context, node)) {
    fix_merged_edges();
  }

  std::optional<search::Branching> solve(double most_work) {
    const bool branches = tighten(most_work);
    node_.proof += std::exchange(best_statement_, {});
    return branches ? branch() : std::nullopt;
  }

 private:
  bool tighten(double most_work) {
    const auto is_over = [&] { return context_.visit.should_stop() || simplex_.work() > most_work; };
    const Patience& patience = node_.merges.empty() ? kLinearRootPatience : kLinearNodePatience;
    for (std::vector<double> values;; values.push_back(proved_.bound.value())) {
      simplex_.solve(is_over);
      proved_ = proof::prove_linear(simplex_.program(), simplex_.multipliers());
      if (node_.tighten(proved_.bound) && context_.visit.is_certified) best_statement_ = statement();
      const std::vector<int> part = round();
      const double excess = node_.bound - context_.threshold();
      if (excess < 0 || context_.visit.should_stop() || !tie_by_reduced_costs()) return false;
      // However wide the gap is, a branching settles only one edge.
      if (is_over() || patience.is_spent(values, proved_.bound.value(), std::min(excess, context_.scale))) break;
      std::vector<proof::LinearRow> rows = separate(part);
      if (rows.empty()) break;
      simplex_.drop_slack_rows();
      simplex_.add(std::move(rows));
    }
    simplex_.drop_slack_rows();
    return true;
  }

  /// On the bound of the last solution.
  [[nodiscard]] std::string statement() const {
    std::string text = "bound 1\n";
    for (auto row = simplex_.program().rows.begin(); const double multiplier : simplex_.multipliers()) {
      const std::vector<Coefficient>& edges = row++->coefficients;
      if (!(multiplier > 0)) continue;
      Statement cycle(text, "cycle");
      cycle << multiplier << edges.size();
      for (const auto [edge, sign] : edges) state_tie(merge_of(edge, sign > 0), cycle);
    }
    return text + "plain\n";
  }

  static void state_tie(Merge merge, Statement& statement) {
    statement << merge.keep << 2 * merge.drop + (merge.opposite ? 1 : 0);
  }

  [[nodiscard]] bool is_free(Index edge) const {
    return simplex_.program().lower[edge] < simplex_.program().upper[edge];
  }

  void fix_merged_edges() {
    for (int edge = 0; const auto& [u, v, weight] : graph_.edges) {
      if (is_free(edge) && contraction_[u].row == contraction_[v].row)
        simplex_.fix(edge, contraction_[u].opposite != contraction_[v].opposite ? 1 : 0);
      ++edge;
    }
  }

  /// Ties the ends of an edge so that it is cut, or not.
  [[nodiscard]] Merge merge_of(Index edge, bool is_cut) const {
    const Contraction::Place one = contraction_[graph_.edges[edge].u], other = contraction_[graph_.edges[edge].v];
    return {std::min(one.row, other.row), std::max(one.row, other.row), is_cut != (one.opposite != other.opposite)};
  }

  /// The cut that agrees with a spanning tree of the clearest edges. Local search starts from it.
  std::vector<int> round() {
    const std::span<const double> x = simplex_.values();
    std::vector<std::pair<double, int>> edges;
    for (int edge = 0; edge < std::ssize(x); ++edge) {
      const double tie_break = kIntegral * std::min(1.0, std::abs(proved_.reduced_costs[edge]) / context_.scale / 8);
      edges.emplace_back(-std::abs(x[edge] - 0.5) - tie_break, edge);
    }
    std::ranges::sort(edges);
    search::Ties tree(graph_.vertices);
    for (const auto& [key, edge] : edges) tree.add(graph_.edges[edge].u, graph_.edges[edge].v, x[edge] > 0.5);
    std::vector<int> part(graph_.vertices);
    Factor signs(graph_.vertices, 1);
    for (int v = 0; v < graph_.vertices; ++v) {
      part[v] = tree.root(v).opposite ? 1 : 0;
      signs(v, 0) = 1 - 2 * part[v];
    }
    context_.visit.offer(
        context_.piece.solution_of(round_factor(graph_, signs, {.seed = context_.visit.random(), .attempts = 1})));
    return part;
  }

  /// False if that closes the node.
  bool tie_by_reduced_costs() {
    search::Ties ties(contraction_.order());
    std::vector<Merge> found;
    for (Index edge = 0; const double cost : proved_.reduced_costs) {
      const bool is_dear = is_free(edge) && std::abs(cost) > proved_.bound.value() - context_.threshold();
      const double other_end = is_dear ? (proved_.bound + proof::Bound::counted({-std::abs(cost)})).value() : kInfinity;
      if (other_end < context_.threshold()) {
        const auto [keep, drop, opposite] = found.emplace_back(merge_of(edge, cost > 0));
        ties.add(keep, drop, opposite);
        context_.visit.drop(other_end, context_.pruning);
      }
      ++edge;
    }
    if (!found.empty() && context_.visit.is_certified) {
      const std::string own = statement();
      node_.proof += best_statement_ == own ? own : best_statement_ + own;
      best_statement_.clear();
      Statement fix(node_.proof, "fix");
      fix << found.size();
      for (const Merge merge : found) state_tie(merge, fix);
    }
    if (ties.contradict()) {
      node_.bound = -kInfinity;
      return false;
    }
    const std::vector<Merge> merges = ties.merges();
    if (merges.empty()) return true;
    merges_.insert(merges_.end(), merges.begin(), merges.end());
    contraction_ = Contraction(graph_.vertices, merges_);
    fix_merged_edges();
    return true;
  }

  /// A violated cycle has an edge on which x differs from any given cut.
  [[nodiscard]] std::vector<int> sources_for(const std::vector<int>& part) const {
    std::vector<int> sources;
    for (Index edge = 0; const auto& [u, v, weight] : graph_.edges) {
      if (std::abs(simplex_.values()[edge++] - (part[u] ^ part[v])) > kIntegral)
        sources.push_back(arcs_[u].size() < arcs_[v].size() ? u : v);
    }
    std::ranges::sort(sources);
    sources.erase(std::unique(sources.begin(), sources.end()), sources.end());
    std::ranges::shuffle(sources, context_.visit.random);
    return sources;
  }

  std::vector<proof::LinearRow> separate(const std::vector<int>& part) {
    const StopScope stops([&] { return context_.visit.should_stop(); });
    std::vector<double> products;
    for (int u = 0; u < graph_.vertices; ++u) {
      for (const auto& arc : arcs_[u]) products.push_back(1 - 2 * simplex_.values()[static_cast<Index>(arc.weight)]);
    }
    const std::vector<int> sources = sources_for(part);
    std::vector<Cycle> cycles;
    for (reach_ = std::max(kLeastReach, reach_ / kReachGrowth);; reach_ *= kReachGrowth) {
      cycles = short_cycles(arcs_, products, sources,
                            {.toll = kCycleToll, .reach = reach_, .most_cycles = arcs_.arcs() / 2});
      if (kSourcesPerCycle * std::ssize(cycles) >= std::ssize(sources) || reach_ > 2 * arcs_.arcs()) break;
    }
    std::vector<proof::LinearRow> rows;
    for (const Cycle& cycle : cycles) {
      proof::LinearRow row{{}, -1};
      for (const auto& [low, high, sign] : cycle) {
        const auto [from, to] = arcs_[low].size() < arcs_[high].size() ? std::pair(low, high) : std::pair(high, low);
        append(row, static_cast<int>(std::ranges::find(arcs_[from], to, &Adjacency::Arc::head)->weight), sign > 0);
      }
      if (is_odd_cycle(graph_, row)) rows.push_back(std::move(row));
    }
    return rows;
  }

  /// On the heaviest of the most fractional edges. Without a free edge, all cuts of the node weigh the same.
  std::optional<search::Branching> branch() {
    if (context_.visit.should_stop()) return {};
    std::optional<Index> best;
    double best_score = -1;
    for (Index edge = 0; const double x : simplex_.values()) {
      const double score = (kIntegral + x * (1 - x)) * std::abs(graph_.edges[edge].weight);
      if (is_free(edge) && (!best || score > best_score)) std::tie(best, best_score) = std::pair(edge, score);
      ++edge;
    }
    if (best) {
      node_.merges = std::move(merges_);
      return search::Branching{merge_of(*best, simplex_.values()[*best] > 0.5), pack(simplex_)};
    }
    std::vector<int> part = contraction_.expand(std::vector<int>(contraction_.order()));
    const double weight = cut_weight(graph_, part);
    context_.visit.offer({std::move(part), weight});
    node_.bound = -kInfinity;
    if (context_.visit.is_certified) node_.proof += "bound 1 plain\n";
    return {};
  }

  const NodeContext& context_;
  const Graph& graph_;
  search::Node& node_;
  std::vector<Merge> merges_;  // The node gets them only if it branches, since its warm start is from before them.
  Contraction contraction_;
  Adjacency arcs_;  // Their weights are the numbers of their edges.
  Simplex simplex_;
  proof::LinearProof proved_;
  std::string best_statement_;  // It is held back, since a later round may replace it.
  Index reach_ = kLeastReach;
};

}  // namespace

bool is_linear_start(std::string_view start) { return start.starts_with('\0'); }

std::optional<search::Branching> solve_linear(const NodeContext& context, search::Node& node, double most_work) {
  return LinearNode(context, node).solve(most_work);
}

}  // namespace specbundle::graph
