#include "graph/exact/integer_graph.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/rounded.hpp"

namespace specbundle::graph {
namespace {

constexpr double kLargestTotal = 0x1p48;
constexpr double kSmallestUnit = 0x1p-1000;
constexpr int kMostDecimals = 9;

/// Exact for any doubles, as fmod is.
double common_divisor(double a, double b) {
  while (b != 0) a = std::exchange(b, std::fmod(a, b));
  return std::abs(a);
}

struct RoundedEdge {
  int u, v;
  Rounded weight;
};

std::vector<RoundedEdge> simple_edges(const Graph& graph) {
  std::vector<Edge> edges;
  for (const auto& [u, v, weight] : graph.edges) {
    if (u != v) edges.push_back({std::min(u, v), std::max(u, v), weight});
  }
  const auto ends = [](const Edge& edge) { return std::pair(edge.u, edge.v); };
  std::ranges::stable_sort(edges, {}, ends);
  const double share = graph.relative_error;
  std::vector<RoundedEdge> merged;
  for (auto next = edges.begin(); next != edges.end();) {
    const Edge first = *next;
    Sum sum;
    for (; next != edges.end() && ends(*next) == ends(first); ++next)
      sum.add({next->weight, share > 0 ? inflated(share * std::abs(next->weight)) + kUnderflow : 0});
    merged.push_back({first.u, first.v, sum.total()});
  }
  return merged;
}

/// The largest power of ten, from 10^-`fewest` down, of which all values are multiples as far as doubles tell. 0 if
/// none.
double decimal_unit(std::span<const double> values, double total, int fewest) {
  for (int decimals = fewest; decimals <= kMostDecimals; ++decimals) {
    const double power = std::round(std::pow(10, decimals));
    const auto is_whole = [&](double value) {
      const double scaled = value * power;
      return std::abs(scaled - std::round(scaled)) <= 4 * kUnitRoundoff * std::abs(scaled);
    };
    if (total * power <= kLargestTotal && std::ranges::all_of(values, is_whole)) return 1 / power;
  }
  return 0;
}

/// What the weights are multiples of, exactly or as decimals. 0 if those multiples would be too large.
double natural_unit(const std::vector<Edge>& edges, double total) {
  double divisor = 0;
  for (const Edge& edge : edges) divisor = common_divisor(edge.weight, divisor);
  return total <= kLargestTotal * divisor ? divisor : decimal_unit(weights_of(edges), total, 1);
}

}  // namespace

std::vector<double> weights_of(const std::vector<Edge>& edges) {
  std::vector<double> weights(edges.size());
  std::ranges::transform(edges, weights.begin(), &Edge::weight);
  return weights;
}

double decimal_step(std::span<const double> values, double relative_error, double absolute_error) {
  constexpr double kReadingError = 8 * kUnitRoundoff;
  double total = 0;
  for (const double value : values) total += std::abs(value);
  return relative_error <= kReadingError && absolute_error <= kReadingError * total ? decimal_unit(values, total, 0)
                                                                                    : 0;
}

double spread_of(std::vector<double> values) {
  for (double& value : values) value = std::abs(value);
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  if (values.empty()) return 0;
  std::adjacent_difference(values.begin(), values.end(), values.begin());
  const auto median = values.begin() + (std::ssize(values) - 1) / 2;
  std::ranges::nth_element(values, median);
  return *median * static_cast<double>(values.size());
}

IntegerGraph to_integers(const Graph& graph, double sign, double known_weight, double step) {
  const std::vector<RoundedEdge> simple = simple_edges(graph);
  const auto gain = [&](const Rounded& weight) { return Rounded{sign * weight.value, weight.error}.upper(); };
  double reach = std::max(0.0, -sign * known_weight);
  for (const RoundedEdge& edge : simple) reach += std::max(0.0, gain(edge.weight)) + edge.weight.error;
  // A cut with an edge that costs more than this reach is worse than the known one. Such an edge must not coarsen the
  // unit.
  std::vector<Edge> edges, barred;
  double error = graph.absolute_error;
  double total = 0;
  for (const auto& [u, v, weight] : simple) {
    const bool is_barred = gain(weight) < -2 * reach;
    (is_barred ? barred : edges).push_back({u, v, weight.value});
    error += is_barred ? 0 : weight.error;
    total += is_barred ? 2 * reach : std::abs(weight.value);
  }
  double unit = natural_unit(edges, total);
  if (unit == 0 && total <= kLargestTotal * step) unit = step;  // Sums that cancel no longer look like decimals.
  if (unit < kSmallestUnit) unit = std::ldexp(2.0, std::ilogb(std::max(total / kLargestTotal, kSmallestUnit)));
  // Room for the halves that eliminating a vertex of degree 3 makes.
  double spread = 1;
  while (spread < 0x1p20 && 2 * spread * total <= kLargestTotal * unit && unit / spread > kSmallestUnit) spread *= 2;
  double whole_reach = std::ceil(std::max(0.0, -sign * known_weight) / unit) * spread;
  for (Edge& edge : edges) {
    const double multiple = std::round(edge.weight / unit);
    Sum lost;
    lost.add({edge.weight});
    lost.add_product({-multiple}, {unit});
    error += std::abs(lost.total().value) + lost.total().error;
    edge.weight = multiple * spread;
    whole_reach += std::max(0.0, sign * edge.weight);
  }
  for (const Edge& edge : barred) edges.push_back({edge.u, edge.v, -sign * std::max(2 * whole_reach, 1.0)});
  std::erase_if(edges, [](const Edge& edge) { return edge.weight == 0; });
  return {{graph.vertices, std::move(edges)}, unit / spread, inflated(error)};
}

// With two parts, a cut's weight is the sum of the degrees on one side, less twice the edges inside it.
double cut_divisor(const Graph& graph, int parts) {
  std::vector<double> degrees(graph.vertices);
  double divisor = 0;
  for (const auto& [u, v, weight] : graph.edges) {
    degrees[u] += weight;
    degrees[v] += weight;
    divisor = common_divisor(parts == 2 ? 2 * weight : weight, divisor);
  }
  for (const double degree : degrees) divisor = common_divisor(degree, divisor);
  return std::max(divisor, 1.0);
}

}  // namespace specbundle::graph
