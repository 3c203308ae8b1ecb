#include "graph/local_search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace specbundle::graph {

LocalSearch::LocalSearch(const Adjacency& graph, bool balanced)
    : graph_(graph), balanced_(balanced), gain_(graph.order()), place_(graph.order(), kLocked) {
  for (Index vertex = 0; vertex < graph.order(); ++vertex) {
    for (const auto& arc : graph[vertex]) noise_ += 1e-14 * std::abs(arc.weight);
  }
}

void LocalSearch::sift(std::vector<int>& heap, int place) {
  const int vertex = heap[place];
  const auto put = [&](int moved, int where) {
    heap[place] = moved;
    place_[moved] = std::exchange(place, where);
  };
  // Ties go to the vertex touched last, which keeps a run of moves in one region.
  while (place > 0 && gain_[heap[(place - 1) / 2]] <= gain_[vertex]) put(heap[(place - 1) / 2], (place - 1) / 2);
  for (int child = 2 * place + 1; child < std::ssize(heap); child = 2 * place + 1) {
    if (child + 1 < std::ssize(heap) && gain_[heap[child + 1]] > gain_[heap[child]]) ++child;
    if (gain_[heap[child]] <= gain_[vertex]) break;
    put(heap[child], child);
  }
  put(vertex, place);
}

int LocalSearch::take_best(int side) {
  std::vector<int>& heap = heaps_[side];
  const int best = heap.front();
  heap.front() = heap.back();
  heap.pop_back();
  if (!heap.empty()) sift(heap, 0);
  place_[best] = kLocked;
  return best;
}

void LocalSearch::fill_heaps(std::span<const int> members, std::array<int, 2> parts, const std::vector<int>& part) {
  for (const int vertex : members) {
    const int side = part[vertex] == parts[0] ? 0 : 1;
    double growth = 0;
    for (const auto& [head, weight] : graph_[vertex]) {
      growth += part[head] == parts[side] ? weight : part[head] == parts[1 - side] ? -weight : 0;
    }
    gain_[vertex] = balanced_ ? -growth : growth;
    heaps_[side].push_back(vertex);
    sift(heaps_[side], static_cast<int>(heaps_[side].size()) - 1);
    work_ += static_cast<double>(graph_[vertex].size()) / 4 + 2;
  }
}

bool LocalSearch::pass(std::span<const int> members, std::array<int, 2> parts, std::vector<int>& part,
                       Balance balance) {
  fill_heaps(members, parts, part);
  const std::size_t patience = 50 + members.size() / 10;
  const auto top = [&](int side) { return heaps_[side].empty() ? -kInfinity : gain_[heaps_[side].front()]; };
  const auto flip = [&](int vertex) { part[vertex] = parts[0] + parts[1] - part[vertex]; };
  moves_.clear();
  std::size_t best_length = 0;
  double best = noise_;
  double total = 0;
  const auto excess = [&] { return balanced_ ? std::max<Index>(0, std::abs(balance.surplus) - balance.slack) : 0; };
  for (Index least_excess = excess(); moves_.size() < best_length + patience;) {
    const int side = excess() > 0 ? (balance.surplus > 0 ? 1 : 0) : (top(1) > top(0) ? 1 : 0);
    if (heaps_[side].empty()) break;
    const int vertex = take_best(side);
    total += gain_[vertex];
    balance.surplus += Index{side == 0 ? 1 : -1} * (balance.sizes.empty() ? 1 : balance.sizes[vertex]);
    flip(vertex);
    moves_.push_back(vertex);
    for (const auto& [head, weight] : graph_[vertex]) {
      if (place_[head] == kLocked) continue;
      gain_[head] += (part[head] == part[vertex]) == balanced_ ? -2 * weight : 2 * weight;
      sift(heaps_[part[head] == parts[0] ? 0 : 1], place_[head]);
    }
    work_ += static_cast<double>(graph_[vertex].size()) + 4;
    if (excess() < least_excess || (excess() == least_excess && total > best)) {
      least_excess = excess();
      best = total + noise_;
      best_length = moves_.size();
    }
  }
  std::for_each(moves_.begin() + static_cast<Index>(best_length), moves_.end(), flip);
  for (std::vector<int>& heap : heaps_) {
    for (const int vertex : heap) place_[vertex] = kLocked;
    heap.clear();
  }
  return best_length > 0;
}

}  // namespace specbundle::graph
