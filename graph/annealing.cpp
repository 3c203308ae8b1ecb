#include "graph/annealing.hpp"

#include <array>
#include <cmath>

#include "base/hash.hpp"
#include "base/parallel.hpp"

namespace specbundle::graph {
namespace {

// In typical gains. It starts just below where a random graph melts, so that what the relaxation found is not lost.
constexpr double kFirstTemperature = 0.3;
constexpr double kLastTemperature = 0.06;
constexpr int kMaxDescents = 20;  // only against cycling by rounding errors

constexpr std::uint32_t kQuantiles = 4096;  // Their table fits in the first-level cache.

/// A move that loses is taken if the loss is below the temperature times one of these (Metropolis's rule).
const std::array<float, kQuantiles>& exponential_quantiles() {
  static const auto kTable = [] {
    std::array<float, kQuantiles> table = {};
    for (std::uint32_t k = 0; k < kQuantiles; ++k) table[k] = static_cast<float>(-std::log((k + 0.5) / kQuantiles));
    return table;
  }();
  return kTable;
}

}  // namespace

Annealing::Annealing(const Adjacency& graph)
    : colouring_(colour_greedily(
          graph.order(), [&](Index vertex) { return graph[vertex]; }, &Adjacency::Arc::head)),
      arcs_(graph.arcs()),
      sides_(graph.order()) {
  double largest = 1e-300;
  starts_.reserve(graph.order() + 1);
  for (const int vertex : colouring_.vertices) starts_.push_back(starts_.back() + std::ssize(graph[vertex]));
  for (Index vertex = 0; vertex < graph.order(); ++vertex) {
    for (const auto& arc : graph[vertex]) largest = std::max(largest, std::abs(arc.weight));
  }
  const double gains = parallel::sum_pieces(graph.order(), parallel::kPiece, [&](Index first, Index end) {
    double sum = 0;
    for (Index v = first; v < end; ++v) {
      double squares = 0;
      for (Index k = starts_[v]; const auto& [head, weight] : graph[colouring_.vertices[v]]) {
        arcs_[k] = {colouring_.place[head], static_cast<float>(weight / largest)};
        squares += std::pow(arcs_[k++].weight, 2);
      }
      sum += std::sqrt(squares);
    }
    return sum;
  });
  const auto linked = std::ranges::count_if(colouring_.vertices, [&](int vertex) { return !graph[vertex].empty(); });
  typical_gain_ = static_cast<float>(gains / real(std::max<Index>(linked, 1)));
}

double Annealing::sweep(float temperature, std::uint32_t seed) {
  const auto visit = [&, losses = exponential_quantiles().data()](Index first, Index end) {
    const Index* const starts = starts_.data();
    const Arc* const arcs = arcs_.data();
    std::int8_t* const sides = sides_.data();
    double growth = 0;
    for (Index v = first; v < end; ++v) {
      float field = 0;
      for (Index k = starts[v]; k < starts[v + 1]; ++k)
        field += arcs[k].weight * static_cast<float>(sides[arcs[k].head]);
      const float gain = field * static_cast<float>(sides[v]);
      const int moves = gain > -temperature * losses[hashed(seed, static_cast<std::uint32_t>(v)) % kQuantiles] ? 1 : 0;
      sides[v] = static_cast<std::int8_t>(sides[v] * (1 - 2 * moves));
      growth += gain * static_cast<float>(moves);
    }
    return growth;
  };
  double growth = 0;
  for (std::size_t colour = 0; colour + 1 < colouring_.starts.size(); ++colour) {
    const Index begin = colouring_.starts[colour];
    growth += parallel::sum_pieces(colouring_.starts[colour + 1] - begin, parallel::kPiece,
                                   [&](Index first, Index end) { return visit(begin + first, begin + end); });
  }
  return growth;
}

double Annealing::descend() {
  double growth = 0;
  for (int count = 0; count < kMaxDescents; ++count) {
    const double step = sweep(0, 0);
    if (step == 0) break;
    growth += step;
  }
  return growth;
}

void Annealing::improve(std::vector<int>& part, Index sweeps, Random& random,
                        const std::function<bool()>& should_stop) {
  std::ranges::transform(colouring_.vertices, sides_.begin(), [&](int vertex) { return 2 * part[vertex] - 1; });
  descend();
  std::vector<std::int8_t> nearest = sides_;
  double growth = 0;
  for (Index k = 0; k < sweeps && !(should_stop && should_stop()); ++k) {
    const double temperature = std::lerp(kFirstTemperature, kLastTemperature, real(k + 1) / real(sweeps));
    growth += sweep(static_cast<float>(temperature) * typical_gain_, static_cast<std::uint32_t>(random()));
  }
  if (growth + descend() < 0) sides_ = std::move(nearest);
  std::ranges::transform(colouring_.place, part.begin(), [&](int place) { return sides_[place] > 0 ? 1 : 0; });
}

}  // namespace specbundle::graph
