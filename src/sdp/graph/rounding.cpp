#include "sdp/graph/rounding.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "eigen_oracle/dense.hpp"
#include "sdp/graph/local_search.hpp"

namespace specbundle::sdp {
namespace {

constexpr double kWorkPerArc = 15;
constexpr int kMinPasses = 2;
constexpr int kMaxPasses = 30;

class Rounder {
 public:
  Rounder(const Graph& graph, const Factor& factor, const RoundingRequest& request)
      : graph_(graph),
        factor_(factor),
        request_(request),
        adjacency_(graph, factor.rows()),
        search_(adjacency_, request.balanced),
        random_(request.seed),
        vertices_(factor.rows()) {
    std::iota(vertices_.begin(), vertices_.end(), 0);
  }

  Cut run() {
    Cut best;
    for (Index attempt = 0; attempt == 0 || (attempt < request_.attempts && may_go_on(best)); ++attempt) {
      Cut cut{std::vector<int>(factor_.rows())};
      if (request_.balanced) {
        split_evenly(vertices_, 0, request_.parts, cut.part);
      } else {
        const Vector heights = factor_ * dense::gaussian(factor_.cols(), 1, random_).col(0);
        std::ranges::transform(heights, cut.part.begin(), [](double height) { return height > 0 ? 1 : 0; });
      }
      for (int pass = 0; pass < kMaxPasses && (pass < kMinPasses || has_time()) && improve(cut.part);) ++pass;
      for (const auto& [u, v, weight] : graph_.edges) cut.weight += cut.part[u] != cut.part[v] ? weight : 0;
      other_work_ += real(factor_.size() + 2 * adjacency_.arcs()) + 1000;
      if (attempt == 0 || is_better(cut.weight, best.weight)) best = std::move(cut);
    }
    best.part.resize(graph_.vertices);
    return best;
  }

 private:
  [[nodiscard]] bool is_better(double weight, double other) const {
    return request_.balanced ? weight < other : weight > other;
  }

  [[nodiscard]] bool may_go_on(const Cut& best) const {
    return has_time() && (!request_.unbeatable || is_better(*request_.unbeatable, best.weight));
  }

  [[nodiscard]] bool has_time() const {
    if (request_.should_stop && request_.should_stop()) return false;
    const double cache_misses = std::max(1.0, (std::log2(real(factor_.rows())) - 10) / 3);
    return kWorkPerArc * cache_misses * search_.work() + other_work_ < request_.work;
  }

  /// Recursive bisection, each time by a random hyperplane moved to where the sizes come out right.
  void split_evenly(std::span<int> members, int first_part, int parts, std::vector<int>& part) {
    if (parts == 1) {
      for (const int vertex : members) part[vertex] = first_part;
      return;
    }
    const Factor direction = dense::gaussian(1, factor_.cols(), random_);
    std::vector<std::pair<double, int>> heights;
    for (const int vertex : members) heights.emplace_back(factor_.row(vertex).dot(direction.row(0)), vertex);
    const Index lower = std::ssize(members) / parts * (parts / 2);
    std::ranges::nth_element(heights, heights.begin() + lower);
    std::ranges::transform(heights, members.begin(), &std::pair<double, int>::second);
    other_work_ += 30 * real(std::ssize(members));
    split_evenly(members.first(lower), first_part, parts / 2, part);
    split_evenly(members.subspan(lower), first_part + parts / 2, parts - parts / 2, part);
  }

  /// One pass for each pair of parts that an edge joins.
  bool improve(std::vector<int>& part) {
    if (request_.parts == 2) return search_.pass(vertices_, {0, 1}, part);
    std::set<std::array<int, 2>> pairs;
    for (const Edge& edge : graph_.edges) {
      if (part[edge.u] != part[edge.v])
        pairs.insert({std::min(part[edge.u], part[edge.v]), std::max(part[edge.u], part[edge.v])});
    }
    std::vector<std::vector<int>> members(request_.parts);
    for (const int vertex : vertices_) members[part[vertex]].push_back(vertex);
    bool improved = false;
    for (const auto& pair : pairs) {
      std::vector<int> both = std::exchange(members[pair[0]], {});
      std::ranges::copy(std::exchange(members[pair[1]], {}), std::back_inserter(both));
      improved = search_.pass(both, pair, part) || improved;
      for (const int vertex : both) members[part[vertex]].push_back(vertex);
    }
    return improved;
  }

  const Graph& graph_;
  const Factor& factor_;
  const RoundingRequest& request_;
  Adjacency adjacency_;
  LocalSearch search_;
  Random random_;
  std::vector<int> vertices_;
  double other_work_ = 0;
};

}  // namespace

Cut round_factor(const Graph& graph, const Factor& factor, const RoundingRequest& request) {
  return Rounder(graph, factor, request).run();
}

}  // namespace specbundle::sdp
