#include "binary/vertex_reductions.hpp"

#include <algorithm>
#include <deque>
#include <numeric>
#include <queue>
#include <utility>

#include "base/dense.hpp"
#include "base/rounded.hpp"

namespace specbundle::binary {
namespace {

// In neighbours looked at, for each arc. What the reductions have not reached by then stays open.
constexpr Index kWorkPerArc = 200;
constexpr Index kLeastReductionWork = 10'000'000;

Rounded weight_of(std::span<const int> vertices, const std::vector<double>& weights) {
  Sum sum;
  for (const int vertex : vertices) sum.add({weights[vertex]});
  return sum.total();
}

/// A kernel in the making. The vertices near a change are looked at again.
class Reducer {
 public:
  Reducer(Neighbours graph, const std::vector<double>& weights, std::vector<int> start)
      : kernel_{std::move(graph), std::vector<int>(weights.size(), Kernel::kOpen), std::move(start)},
        weights_(weights),
        is_waiting_(weights.size()) {
    for (int v = 0; v < std::ssize(weights); ++v) {
      work_left_ += kWorkPerArc * std::ssize(kernel_.graph[v]);
      if (weights[v] <= 0) settle(v, 0);
      wake(v);
    }
  }

  Kernel for_stable_sets() && {
    reduce([this](int v) {
      const std::vector<int> around = neighbours(v);
      if (weight_of(around, weights_).upper() <= weights_[v]) {
        for (const int other : around) replace(other, v);
        return settle(v, 1);
      }
      for (const int other : around) {
        if (weights_[other] <= weights_[v] && covers(other, v)) replace(other, v);
      }
    });
    fill_start();
    return std::move(kernel_);
  }

  Kernel for_cliques() && {
    const std::vector<int> known = greedy_clique();
    const double to_beat = weight_of(known, weights_).lower();
    const auto is_known = [&](int v) { return std::ranges::binary_search(known, v); };
    reduce([&](int v) {
      if (!is_known(v) && (weight_of(neighbours(v), weights_) + Rounded{weights_[v]}).upper() <= to_beat)
        return settle(v, 0);
      for (const int other : std::vector(neighbours(v))) {
        if (is_known(v) && is_known(other)) continue;
        std::vector<int> members = common(neighbours(v), other);
        members.insert(members.end(), {v, other});
        if (weight_of(members, weights_).upper() > to_beat) continue;
        for (const auto& [from, to] : {std::pair(v, other), std::pair(other, v)}) {
          std::erase(kernel_.graph[from], to);
          wake(from);
        }
      }
    });
    std::vector<int> given;
    for (int v = 0; v < std::ssize(kernel_.start); ++v) {
      if (kernel_.start[v] == 1) given.push_back(v);
    }
    kernel_.start.assign(weights_.size(), 0);
    for (const int v : weight_of(given, weights_).lower() > to_beat ? given : known) kernel_.start[v] = 1;
    return std::move(kernel_);
  }

 private:
  /// The open ones.
  const std::vector<int>& neighbours(int v) {
    work_left_ -= std::ssize(kernel_.graph[v]);
    std::erase_if(kernel_.graph[v], [&](int other) { return kernel_.values[other] != Kernel::kOpen; });
    return kernel_.graph[v];
  }

  [[nodiscard]] bool are_joined(int v, int other) const { return std::ranges::binary_search(kernel_.graph[v], other); }

  std::vector<int> common(const std::vector<int>& vertices, int v) {
    const bool is_shorter = vertices.size() < kernel_.graph[v].size();
    const std::vector<int>& shorter = is_shorter ? vertices : kernel_.graph[v];
    work_left_ -= std::ssize(shorter);
    std::vector<int> both;
    std::ranges::copy_if(shorter, std::back_inserter(both), [&](int other) {
      return std::ranges::binary_search(is_shorter ? kernel_.graph[v] : vertices, other);
    });
    return both;
  }

  /// Whether `wide` is joined to all other open neighbours of `narrow`.
  bool covers(int wide, int narrow) {
    return std::ranges::all_of(kernel_.graph[narrow], [&](int other) {
      --work_left_;
      return other == wide || kernel_.values[other] != Kernel::kOpen || are_joined(wide, other);
    });
  }

  void wake(int v) {
    if (!is_waiting_[v]) waiting_.push_back(v);
    is_waiting_[v] = true;
  }

  void settle(int v, int value) {
    kernel_.values[v] = value;
    if (!kernel_.start.empty()) kernel_.start[v] = value;
    for (const int other : kernel_.graph[v]) wake(other);
  }

  void replace(int dropped, int v) {
    if (!kernel_.start.empty() && kernel_.start[dropped] == 1) kernel_.start[v] = 1;
    settle(dropped, 0);
  }

  void reduce(const std::function<void(int)>& look_at) {
    for (; !waiting_.empty() && work_left_ > 0; waiting_.pop_front()) {
      is_waiting_[waiting_.front()] = false;
      if (kernel_.values[waiting_.front()] == Kernel::kOpen) look_at(waiting_.front());
    }
    for (int v = 0; v < std::ssize(weights_); ++v) neighbours(v);
  }

  /// Adds open vertices to the start while any fits, each time the one with the most weight for the vertices it blocks.
  void fill_start() {
    const auto order = static_cast<int>(weights_.size());
    std::vector<int>& start = kernel_.start;
    for (int v = static_cast<int>(start.size()); v < order; ++v) start.push_back(kernel_.values[v] == 1 ? 1 : 0);
    std::vector<Index> blocked(order);  // 0 once the vertex cannot be added
    std::priority_queue<std::pair<double, int>> queue;
    for (int v = 0; v < order; ++v) {
      if (kernel_.values[v] != Kernel::kOpen) continue;
      blocked[v] = 1 + std::ssize(kernel_.graph[v]);
      queue.emplace(start[v] == 1 ? kInfinity : weights_[v] / real(blocked[v]), v);
    }
    while (!queue.empty()) {
      const int v = queue.top().second;
      queue.pop();
      if (std::exchange(blocked[v], 0) == 0) continue;
      start[v] = 1;
      std::vector<int> changed;
      for (const int other : kernel_.graph[v]) {
        if (std::exchange(blocked[other], 0) > 0)
          changed.insert(changed.end(), kernel_.graph[other].begin(), kernel_.graph[other].end());
      }
      for (const int next : changed) {
        if (blocked[next] > 1) queue.emplace(weights_[next] / real(--blocked[next]), next);
      }
    }
  }

  /// Sorted. From each vertex it adds the neighbours whose own neighbourhoods are heaviest, with half of the work.
  std::vector<int> greedy_clique() {
    std::vector<double> reach = weights_;
    std::vector<int> order;
    for (int v = 0; v < std::ssize(weights_); ++v) {
      reach[v] += weight_of(neighbours(v), weights_).value;
      if (kernel_.values[v] == Kernel::kOpen) order.push_back(v);
    }
    std::ranges::stable_sort(order, {}, [&](int v) { return -reach[v]; });
    std::vector<int> best;
    double best_weight = 0;
    for (const Index reserve = work_left_ / 2; const int v : order) {
      if (reach[v] <= best_weight || work_left_ < reserve) break;
      std::vector<int> members = {v};
      for (std::vector<int> rest = kernel_.graph[v]; !rest.empty(); rest = common(rest, members.back()))
        members.push_back(*std::ranges::max_element(rest, {}, [&](int other) { return reach[other]; }));
      const double weight = weight_of(members, weights_).value;
      if (weight > best_weight) std::tie(best, best_weight) = std::pair(std::move(members), weight);
    }
    std::ranges::sort(best);
    return best;
  }

  Kernel kernel_;
  const std::vector<double>& weights_;
  std::deque<int> waiting_;
  std::vector<bool> is_waiting_;
  Index work_left_ = kLeastReductionWork;
};

}  // namespace

Neighbours neighbours_of(const Graph& graph) {
  Neighbours neighbours(graph.vertices);
  for (const auto& [u, v, weight] : graph.edges) {
    if (u == v) continue;
    neighbours[u].push_back(v);
    neighbours[v].push_back(u);
  }
  for (std::vector<int>& own : neighbours) {
    std::ranges::sort(own);
    own.erase(std::unique(own.begin(), own.end()), own.end());
  }
  return neighbours;
}

Kernel stable_kernel(Neighbours graph, const std::vector<double>& weights, const std::vector<int>& start) {
  return Reducer(std::move(graph), weights, start).for_stable_sets();
}

Kernel clique_kernel(Neighbours graph, const std::vector<double>& weights, const std::vector<int>& start) {
  return Reducer(std::move(graph), weights, start).for_cliques();
}

}  // namespace specbundle::binary
