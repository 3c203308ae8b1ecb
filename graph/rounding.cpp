#include "graph/rounding.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "base/parallel.hpp"
#include "base/rounded.hpp"
#include "base/stop_scope.hpp"
#include "base/stopwatch.hpp"
#include "graph/annealing.hpp"
#include "graph/local_search.hpp"
#include "graph/multilevel.hpp"

namespace specbundle::graph {
namespace {

constexpr double kWorkPerArc = 15;  // nanoseconds
// The first passes gain the most, so they run even when time is up. The last gain next to nothing.
constexpr int kMinPasses = 2;
constexpr int kMaxPasses = 30;

constexpr double kAnnealingSweeps = 100;
constexpr double kSweepGrowth = 30;
constexpr double kMostSweepsPerVertex = 40;  // Beyond this, several runs do better than a longer one.

constexpr double kCoarseningWork = 300;  // for each vertex and arc
constexpr double kLeastCoarseningWork = 5e7;
// On a mesh attempts differ much, and these many are made whatever they cost. On an expander they agree closely,
// and cost several times as much, as its coarse graphs keep most edges.
constexpr double kFewestCoarsenings = 8;
constexpr double kAgreement = 0.01;
constexpr double kExpanderCost = 5;
constexpr double kMostCoarsenings = 50;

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
    for (Index attempt = 0; attempt < request_.attempts && (attempt == 0 || may_go_on()); ++attempt) {
      offer(searched(random_split()));
      other_work_ += real(factor_.size() + 2 * adjacency_.arcs()) + 1000;
    }
    if (request_.thorough && may_be_beaten()) request_.balanced ? coarsen() : anneal();
    best_.part.resize(graph_.vertices);
    best_.weight = cut_weight(graph_, best_.part);
    return std::move(best_);
  }

 private:
  /// Returns its weight.
  double offer(std::vector<int> part) {
    double weight = 0;
    for (const auto& [u, v, edge_weight] : graph_.edges) weight += part[u] != part[v] ? edge_weight : 0;
    if (best_.part.empty() || is_better(weight, best_.weight)) best_ = {std::move(part), weight};
    return weight;
  }

  void anneal() {
    Annealing annealing(adjacency_);
    const auto attempt = [&](double sweeps, const std::function<bool()>& should_stop) {
      std::vector<int> part = random_split();
      annealing.improve(part, static_cast<Index>(sweeps), random_, should_stop);
      offer(request_.attempts > 0 ? searched(std::move(part)) : std::move(part));
    };
    attempt(kAnnealingSweeps, request_.should_stop);
    // Each run is timed, so that the next can be made to end in time.
    const Stopwatch improving;
    const double most_sweeps = kMostSweepsPerVertex * real(adjacency_.order());
    for (double sweeps = kAnnealingSweeps; may_improve(improving);) {
      const double started = improving.seconds();
      attempt(sweeps, [&] { return !may_improve(improving); });
      const double affordable =
          sweeps * (request_.improve_seconds - improving.seconds()) / (improving.seconds() - started);
      sweeps = std::max(kAnnealingSweeps, std::min({kSweepGrowth * sweeps, 0.8 * affordable, most_sweeps}));
    }
  }

  void coarsen() {
    const StopScope stops(request_.should_stop);
    double lightest = kInfinity;
    double heaviest = -kInfinity;
    const auto attempt = [&] {
      try {
        const double weight = offer(searched(multilevel_split(adjacency_, request_.parts, random_)));
        lightest = std::min(lightest, weight);
        heaviest = std::max(heaviest, weight);
      } catch (const Stopped&) {
        if (best_.part.empty()) offer(random_split());
      }
    };
    const double work = kCoarseningWork * real(adjacency_.order() + adjacency_.arcs()) * std::log2(request_.parts);
    const double budget = std::max(request_.work, kLeastCoarseningWork);
    const auto is_worth_another = [&](int count) {
      const bool agree = count >= 2 && heaviest - lightest <= kAgreement * std::abs(lightest);
      const double attempts = agree ? budget / (kExpanderCost * work) : std::max(budget / work, kFewestCoarsenings);
      return count < std::min(attempts, kMostCoarsenings);
    };
    for (int count = 0; best_.part.empty() || (is_worth_another(count) && !is_stopped() && may_be_beaten()); ++count)
      attempt();
    for (const Stopwatch improving; may_improve(improving);) attempt();
  }

  [[nodiscard]] bool is_better(double weight, double other) const {
    return request_.balanced ? weight < other : weight > other;
  }

  [[nodiscard]] bool may_be_beaten() const {
    return best_.part.empty() || !request_.unbeatable || is_better(*request_.unbeatable, best_.weight);
  }

  [[nodiscard]] bool is_stopped() const { return request_.should_stop && request_.should_stop(); }
  [[nodiscard]] bool may_go_on() const { return has_time() && may_be_beaten(); }
  [[nodiscard]] bool may_improve(const Stopwatch& improving) const {
    return improving.seconds() < request_.improve_seconds && !is_stopped() && may_be_beaten();
  }

  [[nodiscard]] bool has_time() const {
    if (is_stopped()) return false;
    const double cache_misses = std::max(1.0, (std::log2(real(factor_.rows())) - 10) / 3);
    return kWorkPerArc * cache_misses * search_.work() + other_work_ < request_.work;
  }

  std::vector<int> random_split() {
    std::vector<int> part(factor_.rows());
    if (request_.balanced) {
      split_evenly(vertices_, 0, request_.parts, part);
      return part;
    }
    const Factor direction = dense::gaussian(1, factor_.cols(), random_);
    parallel::for_pieces(factor_.rows(), parallel::kPiece, [&](Index first, Index end) {
      for (Index v = first; v < end; ++v) part[v] = factor_.row(v).dot(direction.row(0)) > 0 ? 1 : 0;
    });
    return part;
  }

  std::vector<int> searched(std::vector<int> part) {
    for (int pass = 0; pass < kMaxPasses && (pass < kMinPasses || has_time()) && improve(part);) ++pass;
    return part;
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
      if (is_stopped()) return false;  // All pairs together cost as much as a pass for each part.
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
  Cut best_;
};

}  // namespace

double cut_weight(const Graph& graph, const std::vector<int>& part) {
  Sum weight;  // Weights may cancel.
  for (const auto& [u, v, edge_weight] : graph.edges) {
    if (part[u] != part[v]) weight.add({edge_weight});
  }
  return weight.total().value;
}

Cut round_factor(const Graph& graph, const Factor& factor, const RoundingRequest& request) {
  return Rounder(graph, factor, request).run();
}

}  // namespace specbundle::graph
