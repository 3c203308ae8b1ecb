#include "graph/exact/elimination.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/stop_scope.hpp"

namespace specbundle::graph {

Elimination::Elimination(Graph& graph) : neighbours_(graph.vertices), is_waiting_(graph.vertices) {
  auto poll = [steps = 0]() mutable {
    if (++steps % 4096 == 0) StopScope::poll();
  };
  for (const auto& [u, v, weight] : graph.edges) {
    poll();
    add(u, v, weight);
  }
  for (; !waiting_.empty(); waiting_.pop_front()) {
    poll();
    const int vertex = waiting_.front();
    const Index degree = std::ssize(neighbours_[vertex]);
    // To look at a hub whenever a neighbour goes would take quadratic time.
    constexpr Index kLargestDegree = 1024;
    if (degree > 0 && degree <= kLargestDegree && !follow_heaviest(vertex) && degree == 3) replace_star(vertex);
    is_waiting_[vertex] = false;
  }
  graph.edges.clear();
  for (int u = 0; const std::map<int, double>& around : std::exchange(neighbours_, {})) {
    for (const auto& [v, weight] : around) {
      if (u < v) graph.edges.push_back({u, v, weight});
    }
    ++u;
  }
}

void Elimination::add(int u, int v, double weight) {
  for (const auto& [tail, head] : {std::pair(u, v), std::pair(v, u)}) {
    if ((neighbours_[tail][head] += weight) == 0) neighbours_[tail].erase(head);
    if (!is_waiting_[tail]) waiting_.push_back(tail);
    is_waiting_[tail] = true;
  }
}

void Elimination::remove(const Star& star) {
  for (const std::map<int, double>& around = neighbours_[star.centre]; !around.empty();)
    add(star.centre, around.begin()->first, -around.begin()->second);
  stars_.push_back(star);
}

bool Elimination::follow_heaviest(int vertex) {
  Adjacency::Arc heaviest{};
  double total = 0;
  for (const auto& [head, weight] : neighbours_[vertex]) {
    total += std::abs(weight);
    if (std::abs(weight) > std::abs(heaviest.weight)) heaviest = {head, weight};
  }
  if (2 * std::abs(heaviest.weight) < total) return false;
  // Opposite its leader, the vertex cuts just those edges that the leader would not.
  const bool opposite = heaviest.weight > 0;
  for (const auto& [head, weight] : neighbours_[vertex]) {
    constant_ += opposite ? weight : 0;
    if (head != heaviest.head) add(heaviest.head, head, opposite ? -weight : weight);
  }
  remove({vertex, {heaviest}});
  return true;
}

void Elimination::replace_star(int vertex) {
  Star star{vertex};
  double total = 0;
  for (int k = 0; const auto& [head, weight] : neighbours_[vertex]) {
    star.arcs[k++] = {head, weight};
    total += weight;
  }
  const double together = std::max(total, 0.0);
  std::array<double, 3> gains = {};  // over that, when neighbour k is alone on its side
  for (int k = 0; k < 3; ++k) gains[k] = std::max(star.arcs[k].weight, total - star.arcs[k].weight) - together;
  const double half = (gains[0] + gains[1] + gains[2]) / 2;
  if (half != std::floor(half)) return;
  for (int k = 0; k < 3; ++k) add(star.arcs[(k + 1) % 3].head, star.arcs[(k + 2) % 3].head, half - gains[k]);
  constant_ += together;
  remove(star);
}

void Elimination::state(const Naming& naming, std::string& text) const {
  for (const auto& [centre, arcs] : stars_) {
    if (arcs[1].weight != 0) Statement(text, "star") << naming(centre);
    if (arcs[1].weight == 0) Statement(text, "follow") << naming(centre) << naming(arcs[0].head);
  }
}

void Elimination::restore(std::vector<int>& part) const {
  std::for_each(stars_.rbegin(), stars_.rend(), [&](const Star& star) {
    double preference = 0;
    for (const auto& [head, weight] : star.arcs) preference += part[head] == 0 ? weight : -weight;
    part[star.centre] = preference > 0 ? 1 : 0;
  });
}

}  // namespace specbundle::graph
