#include "sdp/presolve/reduced.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "base/entries.hpp"

namespace specbundle::sdp {
namespace {

class RowSelection final : public PointMap {
 public:
  RowSelection(std::vector<Index> kept, Index rows) : kept_(std::move(kept)), rows_(rows) {}

  void forward(ReducedPoint& point) const override { point.dual = Vector(point.dual(kept_)); }
  void back(ReducedPoint& point) const override {
    const Vector kept = std::exchange(point.dual, Vector::Zero(rows_));
    point.dual(kept_) = kept;
  }

 private:
  std::vector<Index> kept_;
  Index rows_;
};

class Rescaling final : public PointMap {
 public:
  explicit Rescaling(Scales scales) : scales_(std::move(scales)) {}

  void forward(ReducedPoint& point) const override {
    point.dual.array() *= scales_.rows.array();
    point.dual /= scales_.objective;
    point.factor /= std::sqrt(scales_.primal);
    if (point.factor.rows() == scales_.indices.size()) point.factor.array().colwise() /= scales_.indices.array();
  }
  void back(ReducedPoint& point) const override {
    point.dual.array() /= scales_.rows.array();
    point.dual *= scales_.objective;
    if (scales_.primal != 1) point.factor *= std::sqrt(scales_.primal);
    if (point.factor.rows() == scales_.indices.size()) point.factor.array().colwise() *= scales_.indices.array();
  }

 private:
  Scales scales_;
};

}  // namespace

Factor ImplicitTerm::times(const Eigen::Ref<const Factor>& in) const {
  if (op != nullptr) return weight * op->multiply(in);
  return vector * (weight * (vector.transpose() * in)).eval();
}

double ImplicitTerm::value_at(const Factor& factor) const {
  return factor.middleRows(first, size).cwiseProduct(times(factor.middleRows(first, size))).sum();
}

double ImplicitTerm::norm_bound() const { return std::abs(weight) * (op != nullptr ? op->norm_bound : 1); }

std::vector<Entry> ImplicitTerm::entries() const {
  std::vector<Entry> result;
  append_entries(times(Factor::Identity(size, size)), first, result);
  return result;
}

double value_at(std::span<const Entry> matrix, const Factor& factor) {
  double sum = 0;
  for (const Entry& entry : matrix)
    sum += multiplicity(entry) * entry.value * factor.row(entry.row).dot(factor.row(entry.col));
  return sum;
}

Index Reduced::block_of(Index index) const {
  return std::upper_bound(block_starts.begin(), block_starts.end(), index) - block_starts.begin() - 1;
}

Factor Reduced::null_space(Index block) const { return null_spaces.contains(block) ? null_spaces.at(block) : Factor(); }

std::vector<bool> Reduced::rows_with_terms() const {
  std::vector<bool> result(rows.size());
  for (const ImplicitTerm& term : terms) {
    if (term.row >= 0) result[term.row] = true;
  }
  return result;
}

std::vector<int> Reduced::uses() const {
  std::vector<int> counts(order());
  for (const auto* entries : {&objective, &rows.entries}) {
    for (const Entry& entry : *entries) {
      ++counts[entry.row];
      ++counts[entry.col];
    }
  }
  for (const ImplicitTerm& term : terms) std::fill_n(counts.begin() + term.first, term.size, 3);
  return counts;
}

void Reduced::add_places(std::span<const Entry> entries, std::map<Index, std::vector<Entry>>& patterns) const {
  for (const auto& [row, col, value] : patterns.empty() ? std::span<const Entry>() : entries) {
    const auto pattern = patterns.find(block_of(row));
    if (pattern == patterns.end()) continue;
    const auto first = static_cast<int>(block_starts[pattern->first]);
    pattern->second.push_back({row - first, col - first, 1});
  }
}

ReducedPoint Reduced::to_user(ReducedPoint point) const {
  point.dual.conservativeResizeLike(Vector::Zero(rows.size()));
  point.dual = point.dual.cwiseMax(lower_bounds);
  std::for_each(trail.rbegin(), trail.rend(), [&](const auto& map) { map->back(point); });
  return point;
}

ReducedPoint Reduced::from_user(ReducedPoint point) const {
  point.dual.conservativeResizeLike(Vector::Zero(user_rows));
  for (const auto& map : trail) map->forward(point);
  return point;
}

void Reduced::select_rows(std::vector<Index> kept) {
  if (std::ssize(kept) == rows.size() && std::is_sorted(kept.begin(), kept.end())) return;
  constexpr Index kDropped = -2;
  std::vector<Index> place(rows.size(), kDropped);
  MatrixList selected;
  for (const Index row : kept) {
    place[row] = selected.size();
    selected.push_back(rows[row]);
  }
  rows = std::move(selected);
  for (Vector* values : {&rhs, &lower_bounds, &row_scale, &trace.direction}) {
    if (values->size() > 0) *values = Vector((*values)(kept));
  }
  for (ImplicitTerm& term : terms) term.row = term.row == ImplicitTerm::kObjective ? term.row : place[term.row];
  std::erase_if(terms, [](const ImplicitTerm& term) { return term.row == kDropped; });
  permanent_rows = std::ranges::count_if(kept, [&](Index row) { return row < permanent_rows; });
  trail.push_back(std::make_unique<RowSelection>(std::move(kept), std::ssize(place)));
}

void Reduced::rescale(Scales scales) {
  const auto divide = [&](Entry& entry, double divisor) {
    if (scales.indices.size() > 0) entry.value *= scales.indices[entry.row] * scales.indices[entry.col];
    entry.value /= divisor;
  };
  for (Entry& entry : objective) divide(entry, scales.objective);
  for (Index row = 0; row < rows.size(); ++row) {
    for (Index k = rows.starts[row]; k < rows.starts[row + 1]; ++k) divide(rows.entries[k], scales.rows[row]);
  }
  for (ImplicitTerm& term : terms) term.weight /= term.row < 0 ? scales.objective : scales.rows[term.row];
  rhs = rhs.cwiseQuotient(scales.rows) / scales.primal;
  row_scale.array() *= scales.rows.array().abs();
  objective_scale *= scales.objective;
  primal_scale *= scales.primal;
  trail.push_back(std::make_unique<Rescaling>(std::move(scales)));
}

void Reduced::erase_indices(const std::vector<bool>& is_erased) {
  const auto stays = [&](const Entry& entry) { return !is_erased[entry.row] && !is_erased[entry.col]; };
  std::erase_if(objective, std::not_fn(stays));
  MatrixList kept;
  for (Index row = 0; row < rows.size(); ++row) {
    std::ranges::copy_if(rows[row], std::back_inserter(kept.entries), stays);
    kept.starts.push_back(std::ssize(kept.entries));
  }
  rows = std::move(kept);
}

void Reduced::perturb_objective(double amount) {
  std::vector<bool> is_free(order());
  for (const auto& [plus, minus] : free_variables) is_free[plus] = is_free[minus] = true;
  for (int i = 0; i < order(); ++i) {
    if (!is_free[i]) objective.push_back({i, i, amount - perturbation});
  }
  merge_entries(objective);
  perturbation = amount;
}

}  // namespace specbundle::sdp
