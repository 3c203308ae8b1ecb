// The two halves of a free variable leave the dual without an interior. An equality row that holds the variable
// defines it, and is subtracted from the other rows and from the objective.
#include <algorithm>
#include <cmath>
#include <optional>
#include <set>

#include "base/entries.hpp"
#include "base/pivoting.hpp"
#include "base/rounded.hpp"
#include "base/stop_scope.hpp"
#include "sdp/presolve/reductions.hpp"

namespace specbundle::sdp {
namespace {

constexpr Index kObjectiveRow = ImplicitTerm::kObjective;

/// A variable with its row and its column, as they were when it left.
struct Pivot {
  std::array<int, 2> halves;
  Index row;
  double coefficient;
  double rhs;
  std::vector<Entry> rest = {};
  std::vector<std::pair<Index, double>> column = {};  // with the objective
};

class Substitution final : public PointMap {
 public:
  explicit Substitution(std::vector<Pivot> pivots) : pivots_(std::move(pivots)) {}

  void forward(ReducedPoint& point) const override {
    for (const Pivot& pivot : pivots_) point.dual[pivot.row] = 0;
  }
  void back(ReducedPoint& point) const override {
    std::for_each(pivots_.rbegin(), pivots_.rend(), [&](const Pivot& pivot) {
      double cost = 0;
      for (const auto& [row, value] : pivot.column)
        cost += row != kObjectiveRow ? -value * point.dual[row] : point.is_ray ? 0 : value;
      point.dual[pivot.row] = cost / pivot.coefficient;
      if (point.factor.size() == 0) return;
      const double value = ((point.is_ray ? 0 : pivot.rhs) - value_at(pivot.rest, point.factor)) / pivot.coefficient;
      for (const int half : pivot.halves) point.factor.row(half).setZero();
      point.factor(pivot.halves[value < 0 ? 1 : 0], 0) = std::sqrt(std::abs(value));
    });
  }

 private:
  std::vector<Pivot> pivots_;
};

/// What may be nothing but rounding becomes 0, since scaling would take it for data.
double clean_sum(double one, double other) {
  return std::abs(one + other) <= kCancelled * std::abs(one) ? 0 : one + other;
}

struct Equation {
  std::map<std::pair<int, int>, double> entries;
  double rhs = 0;
  double largest = 0;  // of the entries that it has had
  bool may_be_pivot = false;

  [[nodiscard]] double at(int index) const { return entries.at({index, index}); }
  [[nodiscard]] std::vector<Entry> listed() const {
    std::vector<Entry> result;
    result.reserve(entries.size());
    for (const auto& [place, value] : entries) result.push_back({place.first, place.second, value});
    return result;
  }
};

class Eliminator {
 public:
  explicit Eliminator(const Reduced& reduced) {
    for (const auto& [plus, minus] : reduced.free_variables) rows_with_[plus];
    const auto holds_variable = [&](const Entry& entry) { return rows_with_.contains(entry.row); };
    const std::vector<bool> has_terms = reduced.rows_with_terms();
    for (Index row = kObjectiveRow; row < reduced.rows.size(); ++row) {
      const std::span<const Entry> entries = row == kObjectiveRow ? reduced.objective : reduced.rows[row];
      room_ += std::ssize(entries);
      if (std::ranges::none_of(entries, holds_variable)) continue;
      for (const Entry& entry : entries) add(row, entry);
      if (row == kObjectiveRow) continue;
      equations_[row].rhs = reduced.rhs[row];
      equations_[row].may_be_pivot = !reduced.is_inequality(row) && !has_terms[row];
    }
  }

  [[nodiscard]] Index height(int plus) const { return std::ssize(rows_with_.at(plus)); }
  [[nodiscard]] const std::map<Index, Equation>& equations() const { return equations_; }

  /// Nothing if the variable must stay.
  std::optional<Pivot> eliminate(const std::array<int, 2>& halves) {
    const std::optional<Index> row = best_row(halves[0]);
    if (!row) return {};
    Pivot pivot{halves, *row, equations_[*row].at(halves[0]), std::exchange(equations_[*row].rhs, 0)};
    for (const Index other : rows_with_[halves[0]]) {
      if (other != *row) pivot.column.emplace_back(other, equations_[other].at(halves[0]));
    }
    const std::vector<Entry> entries = equations_[*row].listed();
    for (const Entry& entry : entries) {
      add(*row, {entry.row, entry.col, -entry.value});
      if (entry.row != halves[0] && entry.row != halves[1]) pivot.rest.push_back(entry);
    }
    for (const auto& [other, value] : pivot.column) {
      const double multiple = -value / pivot.coefficient;
      for (const Entry& entry : entries) add(other, {entry.row, entry.col, multiple * entry.value});
      equations_[other].rhs = clean_sum(equations_[other].rhs, multiple * pivot.rhs);
    }
    room_ -= (std::ssize(pivot.rest) - 2) * std::ssize(pivot.column) - std::ssize(entries);
    return pivot;
  }

 private:
  void add(Index row, const Entry& entry) {
    Equation& equation = equations_[row];
    const auto place = equation.entries.try_emplace({entry.row, entry.col}, 0).first;
    const double value = place->second = clean_sum(place->second, entry.value);
    equation.largest = std::max(equation.largest, std::abs(value));
    if (value == 0) equation.entries.erase(place);
    const auto rows = rows_with_.find(entry.row);
    if (rows == rows_with_.end()) return;
    if (value == 0) rows->second.erase(row);
    if (value != 0) rows->second.insert(row);
  }

  /// The shortest of those that are safe to divide by, unless it fills in much.
  [[nodiscard]] std::optional<Index> best_row(int plus) const {
    const auto share = [&](Index row) {
      return row == kObjectiveRow ? 0 : std::abs(equations_.at(row).at(plus)) / equations_.at(row).largest;
    };
    const auto length = [&](Index row) { return std::ssize(equations_.at(row).entries) - 1; };
    double largest = 0;
    for (const Index row : rows_with_.at(plus)) largest = std::max(largest, share(row));
    std::optional<Index> best;
    for (const Index row : rows_with_.at(plus)) {
      if (!equations_.at(row).may_be_pivot || share(row) < kLeastPivotShare * largest) continue;
      if (!best || length(row) < length(*best)) best = row;
    }
    return best && room_ > 0 && fills_little(length(*best), height(plus)) ? best : std::nullopt;
  }

  std::map<Index, Equation> equations_;       // those with a free variable
  std::map<int, std::set<Index>> rows_with_;  // each variable's first half
  Index room_ = 0;                            // The entries may double.
};

}  // namespace

void eliminate_free_variables(Reduced& reduced, const PresolveSettings& settings) {
  if (settings.expect_cuts || reduced.free_variables.empty()) return;
  Eliminator eliminator(reduced);
  auto variables = std::exchange(reduced.free_variables, {});
  std::ranges::stable_sort(variables, {}, [&](const auto& halves) { return eliminator.height(halves[0]); });
  std::vector<Pivot> pivots;
  for (const auto& halves : variables) {
    StopScope::poll();
    if (auto pivot = eliminator.eliminate(halves)) {
      pivots.push_back(std::move(*pivot));
    } else if (eliminator.height(halves[0]) > 0) {
      reduced.free_variables.push_back(halves);
    }
  }
  if (pivots.empty()) return;
  const auto unused = [&] { return std::ranges::count(reduced.uses(), 0); };
  const Index expected_unused = unused() + 2 * std::ssize(pivots);
  const auto& equations = eliminator.equations();
  MatrixList rows;
  for (Index row = 0; row < reduced.rows.size(); ++row) {
    const auto changed = equations.find(row);
    rows.push_back(changed == equations.end() ? reduced.rows[row] : std::span<const Entry>(changed->second.listed()));
    if (changed != equations.end()) reduced.rhs[row] = changed->second.rhs;
  }
  reduced.rows = std::move(rows);
  if (equations.contains(kObjectiveRow)) {
    reduced.objective = equations.at(kObjectiveRow).listed();
    reduced.constant -= reduced.value_scale() * equations.at(kObjectiveRow).rhs;
  }
  // Where the data of another index have cancelled too, its entry of Z is 0, which a proof can show only by luck.
  if (unused() > expected_unused) reduced.may_derive_trace = false;
  reduced.trail.push_back(std::make_unique<Substitution>(std::move(pivots)));
}

}  // namespace specbundle::sdp
