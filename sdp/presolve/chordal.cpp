#include "sdp/presolve/chordal.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace specbundle::sdp {
namespace {

constexpr Index kSmallestDecomposed = 12;  // A smaller block costs little more than an empty one.

/// Each clique's factor is turned to fit the rows that its ancestors have placed.
class Completion final : public PointMap {
 public:
  Completion(std::vector<Clique> cliques, Index order, Index rows)
      : cliques_(std::move(cliques)), order_(order), rows_(rows) {}

  void forward(ReducedPoint& point) const override { point = {}; }
  void back(ReducedPoint& point) const override {
    point.dual.conservativeResize(rows_);
    if (point.factor.size() == 0) return;
    Factor whole(order_, point.factor.cols());
    Index first = 0;
    for (const auto& [own, shared, parent] : cliques_) {
      const auto part = point.factor.middleRows(first, std::ssize(own) + std::ssize(shared));
      first += part.rows();
      Index width = part.cols();
      while (width > 1 && part.col(width - 1).isZero(0)) --width;
      Factor rows = part.topRows(std::ssize(own));
      if (!shared.empty()) {
        Factor placed(shared.size(), whole.cols());
        for (Index k = 0; k < placed.rows(); ++k) placed.row(k) = whole.row(shared[k]);
        const Factor overlap = part.bottomLeftCorner(placed.rows(), width);
        rows = rows.leftCols(width) * dense::nearest_orthonormal(overlap.transpose() * placed);
      }
      for (Index k = 0; k < rows.rows(); ++k) whole.row(own[k]) = rows.row(k);
    }
    point.factor = std::move(whole);
  }

 private:
  std::vector<Clique> cliques_;
  Index order_, rows_;
};

std::vector<Clique> all_cliques(const Reduced& problem, CliqueCost cost) {
  std::map<Index, std::vector<Entry>> of_rows;  // for the blocks that may split
  for (Index block = 0; block < problem.blocks(); ++block) {
    if (problem.block_order(block) >= kSmallestDecomposed && !problem.null_spaces.contains(block)) of_rows[block];
  }
  for (const ImplicitTerm& term : problem.terms) of_rows.erase(problem.block_of(term.first));
  auto of_objective = of_rows;
  problem.add_places(problem.rows.entries, of_rows);
  problem.add_places(problem.objective, of_objective);
  std::vector<Clique> cliques;
  for (Index block = 0; block < problem.blocks(); ++block) {
    const auto first = static_cast<int>(problem.block_starts[block]);
    if (!of_rows.contains(block)) {
      std::vector<int>& own = cliques.emplace_back(Clique{std::vector<int>(problem.block_order(block)), {}}).own;
      std::iota(own.begin(), own.end(), first);
      continue;
    }
    std::vector<Entry>& pattern = of_objective[block];
    pattern.insert(pattern.end(), of_rows[block].begin(), of_rows[block].end());
    const Index before = std::ssize(cliques);
    for (Clique& clique : clique_tree(problem.block_order(block), pattern, of_rows[block], cost)) {
      for (auto* members : {&clique.own, &clique.shared}) {
        for (int& member : *members) member += first;
        std::ranges::sort(*members);
      }
      clique.parent += clique.parent >= 0 ? before : 0;
      cliques.push_back(std::move(clique));
    }
  }
  return cliques;
}

/// Where the places of X lie among the cliques.
class CliqueLayout {
 public:
  CliqueLayout(const std::vector<Clique>& cliques, Index order) : cliques_(cliques), owner_(order) {
    for (Index k = 0; k < std::ssize(cliques); ++k) {
      for (const int index : cliques[k].own) owner_[index] = k;
      starts.push_back(starts.back() + std::ssize(cliques[k].own) + std::ssize(cliques[k].shared));
    }
  }

  [[nodiscard]] Entry in_clique(Index clique, const Entry& entry) const {
    const auto copy_of = [&](int index) {
      const bool is_own = owner_[index] == clique;
      const std::vector<int>& members = is_own ? cliques_[clique].own : cliques_[clique].shared;
      const Index place = std::ranges::lower_bound(members, index) - members.begin();
      return static_cast<int>(starts[clique] + place + (is_own ? 0 : std::ssize(cliques_[clique].own)));
    };
    const int row = copy_of(entry.row);
    const int col = copy_of(entry.col);
    return {std::min(row, col), std::max(row, col), entry.value};
  }
  [[nodiscard]] Entry placed(const Entry& entry) const {
    return in_clique(std::max(owner_[entry.row], owner_[entry.col]), entry);
  }

  std::vector<Index> starts = {0};

 private:
  const std::vector<Clique>& cliques_;
  std::vector<Index> owner_;
};

/// A copy is tied to that of the last sibling that has one, so that a parent of many does not couple them all.
void add_overlap_rows(const std::vector<Clique>& cliques, const CliqueLayout& layout, MatrixList& rows) {
  std::map<std::pair<int, int>, Entry> last_copy;
  for (Index k = 0; k < std::ssize(cliques); ++k) {
    const std::vector<int>& shared = cliques[k].shared;
    for (auto i = shared.begin(); i != shared.end(); ++i) {
      for (auto j = i; j != shared.end(); ++j) {
        const Entry place{*i, *j, i == j ? std::sqrt(0.5) : 0.5};  // Rows have norm 1.
        const Entry parent = layout.in_clique(cliques[k].parent, place);
        const Entry own = layout.in_clique(k, place);
        const Entry other = std::exchange(last_copy.try_emplace({parent.row, parent.col}, parent).first->second, own);
        rows.push_back(std::array{own, Entry{other.row, other.col, -other.value}});
      }
    }
  }
}

}  // namespace

Reduced decompose(const Reduced& problem, CliqueCost cost) {
  std::vector<Clique> cliques = all_cliques(problem, cost);
  const CliqueLayout layout(cliques, problem.order());
  Reduced result{layout.starts, problem.objective, problem.rows, problem.terms, problem.rhs, problem.lower_bounds};
  for (auto* entries : {&result.objective, &result.rows.entries}) {
    for (Entry& entry : *entries) entry = layout.placed(entry);
  }
  const auto moved = [&](int index) { return layout.placed({index, index}).row; };
  for (ImplicitTerm& term : result.terms) term.first = moved(static_cast<int>(term.first));
  for (const auto& [plus, minus] : problem.free_variables) result.free_variables.push_back({moved(plus), moved(minus)});
  add_overlap_rows(cliques, layout, result.rows);
  const Index rows = result.permanent_rows = result.rows.size();
  result.rhs.conservativeResizeLike(Vector::Zero(rows));
  result.lower_bounds.conservativeResizeLike(Vector::Constant(rows, -kInfinity));
  result.user_rows = problem.rows.size();
  result.trail.push_back(std::make_unique<Completion>(std::move(cliques), problem.order(), problem.rows.size()));
  return result;
}

}  // namespace specbundle::sdp
