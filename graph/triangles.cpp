// For two parts, a cut matrix satisfies  s X(i,j) + t X(i,k) + s t X(j,k) >= -1  for all signs s and t. For more parts
// only the three with a negative sign hold, together with  X(i,j) >= -1 / (K - 1).
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <memory>

#include "base/dense.hpp"
#include "base/instruction_sets.hpp"
#include "base/rounded.hpp"
#include "graph/odd_cycles.hpp"

namespace specbundle {
namespace {

// More cuts in a round make each step dearer, and fewer make the rounds many.
constexpr Index kCutsPerVertex = 5;
// With more than this share of all edges, a graph has few cycles that its triangles do not cover.
constexpr double kSparseShare = 0.03;
// The partial search tries this many third vertices for each edge, and more edges than that for no vertex.
constexpr Index kTriesPerEdge = 12;
constexpr Index kEdgesPerVertex = 40;

struct Violated {
  double amount;
  std::array<int, 3> vertices;  // ascending. A pair has -1 as the third.
  int pattern;                  // the product that keeps its sign, or 3 for all

  [[nodiscard]] auto key() const { return std::tuple(-amount, vertices, pattern); }
};

/// Keeps the most violated inequalities offered to it, in bounded memory.
class Shortlist {
 public:
  Shortlist(Index limit, int parts) : limit_(limit), parts_(parts) {}

  /// The slack of the tightest of the triple's inequalities is this plus 1.
  [[nodiscard]] double lowest(double ij, double ik, double jk) const {
    const double mixed = std::min(-ij - std::abs(ik - jk), ij - ik - jk);
    return parts_ == 2 ? std::min(mixed, ij + ik + jk) : mixed;
  }
  [[nodiscard]] double threshold() const { return threshold_; }

  void offer_triple(int i, int j, int k, double ij, double ik, double jk) {
    const std::array sums = {ij - ik - jk, ik - ij - jk, jk - ij - ik, parts_ == 2 ? ij + ik + jk : 0};
    const auto* const worst = std::ranges::min_element(sums);
    offer({-1 - *worst, {i, j, k}, static_cast<int>(worst - sums.begin())});
  }
  void offer_pair(int i, int j, double ij) {
    if (parts_ > 2) offer({pair_floor() - ij, {i, j, -1}, 3});
  }

  std::vector<Row> rows() {
    prune();
    std::vector<Row> result;
    for (const auto& [amount, vertices, pattern] : items_) {
      const auto [i, j, k] = vertices;
      const auto half = [kept = pattern](int product) { return kept == 3 || kept == product ? 0.5 : -0.5; };
      result.push_back(k < 0 ? Row{{{{i, j, 0.5}}}, Sense::at_least, pair_floor()}
                             : Row{{{{i, j, half(0)}, {i, k, half(1)}, {j, k, half(2)}}}, Sense::at_least, -1});
    }
    return result;
  }

 private:
  /// Rounded down, so that it stays valid.
  [[nodiscard]] double pair_floor() const { return std::nextafter(-1.0 / (parts_ - 1), -2.0); }

  void offer(const Violated& item) {
    if (item.amount <= threshold_) return;
    items_.push_back(item);
    if (std::ssize(items_) >= 3 * limit_) prune();
  }

  void prune() {
    std::ranges::sort(items_, {}, &Violated::key);
    const auto same = [](const Violated& a, const Violated& b) { return a.key() == b.key(); };
    items_.erase(std::unique(items_.begin(), items_.end(), same), items_.end());
    if (std::ssize(items_) < limit_) return;
    items_.resize(limit_);
    threshold_ = items_.back().amount;
  }

  Index limit_;
  int parts_;
  double threshold_ = kHalfDigits;
  std::vector<Violated> items_;
};

/// The least of Shortlist::lowest() over `count` third vertices. For more than two parts `all_signs` is infinite.
SPECBUNDLE_KERNEL double lowest_sum(double ij, const double* ik, const double* jk, Index count, double all_signs) {
  double lowest = 0;
#pragma omp simd reduction(min : lowest)
  for (Index k = 0; k < count; ++k) {
    const double sum = ik[k] + jk[k];
    const double mixed = -ij - std::abs(ik[k] - jk[k]);
    const double one = mixed < ij - sum ? mixed : ij - sum;
    const double own = one < ij + sum + all_signs ? one : ij + sum + all_signs;
    lowest = own < lowest ? own : lowest;
  }
  return lowest;
}

void enumerate(const Factor& factor, int parts, Shortlist& shortlist) {
  const Matrix x = factor * factor.transpose();
  const auto order = static_cast<int>(x.rows());
  for (int i = 0; i < order; ++i) {
    for (int j = i + 1; j < order; ++j) {
      const double ij = x(j, i);
      shortlist.offer_pair(i, j, ij);
      const double lowest = lowest_sum(ij, &x(j, i) + 1, &x(j, j) + 1, order - j - 1, parts == 2 ? 0 : kInfinity);
      for (int k = j + 1; k < order && -1 - lowest > shortlist.threshold(); ++k) {
        if (-1 - shortlist.lowest(ij, x(k, i), x(k, j)) > shortlist.threshold())
          shortlist.offer_triple(i, j, k, ij, x(k, i), x(k, j));
      }
    }
  }
}

/// For each edge, the third vertex is a neighbour of one end, or the end of a short random walk from it.
void search_around_edges(const graph::Adjacency& graph, const Factor& factor, Shortlist& shortlist) {
  Random random(std::bit_cast<std::uint64_t>(factor(0, 0)));  // New samples each round, the same in each run.
  const auto step = [&](int vertex) { return graph[vertex][random() % graph[vertex].size()].head; };
  const auto product = [&](int i, int j) { return factor.row(i).dot(factor.row(j)); };
  for (int u = 0; u < graph.order(); ++u) {
    const auto arcs = graph[u];
    const Index degree = std::ssize(arcs);
    for (Index e = 0; e < std::min(degree, kEdgesPerVertex); ++e) {
      const int v = degree <= kEdgesPerVertex ? arcs[e].head : step(u);
      shortlist.offer_pair(std::min(u, v), std::max(u, v), product(u, v));
      const bool all_neighbours = degree <= kTriesPerEdge;
      for (Index attempt = all_neighbours ? e + 1 : 0; attempt < std::min(degree, kTriesPerEdge) + 2; ++attempt) {
        const bool walk = attempt >= std::min(degree, kTriesPerEdge);
        const int w = walk ? step(step(u)) : all_neighbours ? arcs[attempt].head : step(u);
        if (w == u || w == v) continue;
        std::array triple = {u, v, w};
        std::ranges::sort(triple);
        const auto [i, j, k] = triple;
        shortlist.offer_triple(i, j, k, product(i, j), product(i, k), product(j, k));
      }
    }
  }
}

/// For a row on up to three vertices, by trying each way to split them, in exact arithmetic.
bool holds_for_every_split(const Row& cut, int parts) {
  const SymmetricMatrix& matrix = cut.matrix;
  if (cut.sense == Sense::equal || !matrix.rank_ones.empty() || !matrix.operators.empty()) return false;
  std::array vertices = {-1, -1, -1};
  const auto slot_of = [&](int vertex) {
    auto* const slot = std::ranges::find_if(vertices, [&](int known) { return known == vertex || known < 0; });
    if (slot != vertices.end()) *slot = vertex;
    return slot - vertices.begin();
  };
  constexpr std::array<std::array<int, 3>, 5> kSplits = {{{0, 0, 0}, {0, 0, 1}, {0, 1, 0}, {0, 1, 1}, {0, 1, 2}}};
  for (const auto& part : std::span(kSplits).first(parts > 2 ? 5 : 4)) {
    Sum excess;  // times K - 1
    excess.add_product({-cut.rhs}, {parts - 1.0});
    for (const auto& [row, col, value] : matrix.entries) {
      const Index first = slot_of(row);
      const Index second = slot_of(col);
      if (std::max(first, second) == std::ssize(vertices)) return false;
      excess.add_product({row == col ? value : 2 * value}, {part[first] == part[second] ? parts - 1.0 : -1});
    }
    if (!(cut.sense == Sense::at_most ? excess.total().upper() <= 0 : excess.total().lower() >= 0)) return false;
  }
  return true;
}

}  // namespace

Separator triangle_separator(const Graph& graph, int parts) {
  graph::validate(graph, parts);
  const auto adjacency = std::make_shared<const graph::Adjacency>(graph, graph.vertices);
  const auto separate = [adjacency, parts](const Factor& factor) {
    const Index order = factor.rows();
    const bool is_guided = order >= adjacency->order();
    Shortlist shortlist(kCutsPerVertex * order, parts);
    if (order <= kFullSeparationOrder || !is_guided) {
      enumerate(factor, parts, shortlist);
    } else {
      search_around_edges(*adjacency, factor, shortlist);
    }
    std::vector<Row> rows = shortlist.rows();
    if (is_guided && real(adjacency->arcs()) < kSparseShare * real(order * order))
      std::ranges::move(graph::violated_cycles(*adjacency, factor, parts, kCutsPerVertex * order),
                        std::back_inserter(rows));
    return rows;
  };
  return CutFamily{separate, [parts](const Row& cut) {
                     return graph::is_cycle_inequality(cut, parts) || holds_for_every_split(cut, parts);
                   }};
}

}  // namespace specbundle
