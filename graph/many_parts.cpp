#include "graph/many_parts.hpp"

#include <queue>

#include "base/dense.hpp"
#include "base/stopwatch.hpp"
#include "graph/adjacency.hpp"

namespace specbundle::graph {
namespace {

struct Cooling {
  /// In typical gains.
  double first_temperature;
  int sweeps;
};
constexpr Cooling kFromScratch{0.4, 300};
constexpr Cooling kFromRounding{0.1, 20};
constexpr double kLastHeat = 0.02;
constexpr int kMostDescents = 20;  // only against cycling by rounding errors

class PartSearch {
 public:
  PartSearch(const Graph& graph, const RoundingRequest& request)
      : graph_(graph), request_(request), arcs_(graph, graph.vertices), random_(request.seed), inside_(request.parts) {
    for (int v = 0; v < graph.vertices; ++v) {
      double squares = 0;
      for (const auto& arc : arcs_[v]) squares += arc.weight * arc.weight;
      typical_gain_ += std::sqrt(squares) / graph.vertices;
    }
  }

  Cut run(const Factor& factor) {
    if (request_.attempts > 0) improve(rounded(factor), kFromRounding);
    for (const Stopwatch improving; request_.thorough;) {
      improve(std::vector<int>(graph_.vertices), kFromScratch);
      if (improving.seconds() >= request_.improve_seconds || is_stopped()) break;
    }
    return std::move(best_);
  }

 private:
  [[nodiscard]] bool is_stopped() const { return request_.should_stop && request_.should_stop(); }

  /// Grows the parts from one vertex, along the edges that X leaves clearest. Each vertex goes where X puts it among
  /// its neighbours, and else among all earlier vertices.
  std::vector<int> rounded(const Factor& factor) {
    const double middle = middle_entry(request_.parts);
    std::vector<int> part(graph_.vertices, -1);
    Factor centres = Factor::Zero(request_.parts, factor.cols());
    std::priority_queue<std::pair<double, int>> next;
    for (int v = 0; v < graph_.vertices; ++v) next.emplace(-std::exponential_distribution()(random_), v);
    for (double placed = 1; !next.empty();) {
      const int v = next.top().second;
      next.pop();
      if (part[v] >= 0) continue;
      for (int k = 0; k < request_.parts; ++k) inside_[k] = centres.row(k).dot(factor.row(v)) / placed;
      for (const auto& arc : arcs_[v]) {
        const double pull = factor.row(v).dot(factor.row(arc.head)) - middle;
        if (part[arc.head] >= 0) inside_[part[arc.head]] += pull;
        if (part[arc.head] < 0) next.emplace(std::abs(pull + middle), arc.head);
      }
      part[v] = static_cast<int>(std::ranges::max_element(inside_) - inside_.begin());
      centres.row(part[v]) += factor.row(v);
      ++placed;
    }
    return part;
  }

  /// Moves each vertex to its best part, as the noise of this temperature distorts it. Returns whether any moved.
  bool sweep(std::vector<int>& part, double temperature) {
    bool has_moved = false;
    for (int v = 0; v < graph_.vertices; ++v) {
      std::ranges::fill(inside_, 0);
      for (const auto& arc : arcs_[v]) inside_[part[arc.head]] += arc.weight;
      if (temperature > 0)
        inside_[random_() % inside_.size()] -= temperature * std::exponential_distribution()(random_);
      const auto best = std::ranges::min_element(inside_);
      if (!(*best < inside_[part[v]])) continue;
      part[v] = static_cast<int>(best - inside_.begin());
      has_moved = true;
    }
    return has_moved;
  }

  void descend_and_offer(std::vector<int>& part) {
    for (int count = 0; count < kMostDescents && sweep(part, 0);) ++count;
    const double weight = cut_weight(graph_, part);
    if (best_.part.empty() || weight > best_.weight) best_ = {part, weight};
  }

  void improve(std::vector<int> part, Cooling cooling) {
    descend_and_offer(part);
    for (int k = 0; k < cooling.sweeps && !is_stopped(); ++k)
      sweep(part, typical_gain_ * std::lerp(cooling.first_temperature, kLastHeat, real(k) / cooling.sweeps));
    descend_and_offer(part);
  }

  const Graph& graph_;
  const RoundingRequest& request_;
  Adjacency arcs_;
  Random random_;
  double typical_gain_ = 0;
  std::vector<double> inside_;  // for each part
  Cut best_;
};

}  // namespace

Cut round_to_parts(const Graph& graph, const Factor& factor, const RoundingRequest& request) {
  if (request.balanced || request.parts == 2) return round_factor(graph, factor, request);
  return PartSearch(graph, request).run(factor);
}

}  // namespace specbundle::graph
