#include "modelling/elimination.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <utility>

#include "base/pivoting.hpp"
#include "pipeline/finish.hpp"

namespace specbundle::modelling {
namespace {

// Each round passes over the whole system. What is left after these stays free.
constexpr int kMostRounds = 40;

/// The divisor must be far larger than its error.
Rounded quotient(Rounded dividend, Rounded divisor) {
  const double value = dividend.value / divisor.value;
  const Rounded rest = dividend + Rounded{-value} * divisor;
  const double size = std::abs(rest.value) + rest.error;
  return {value, size == 0 ? 0 : inflated(size / (std::abs(divisor.value) - divisor.error)) + 2 * kUnderflow};
}

/// What may be nothing but rounding becomes 0, since scaling would take it for data.
Rounded without_noise(Rounded number) {
  return std::abs(number.value) > number.error ? number : Rounded{0, 2 * number.error};
}

void collect_terms(std::vector<Term>& terms) {
  if (!std::ranges::is_sorted(terms, {}, &Term::unknown)) std::ranges::stable_sort(terms, {}, &Term::unknown);
  auto kept = terms.begin();
  for (auto next = terms.begin(); next != terms.end();) {
    Term sum = *next++;
    while (next != terms.end() && next->unknown == sum.unknown) sum.coefficient = sum.coefficient + next++->coefficient;
    sum.coefficient = without_noise(sum.coefficient);
    if (sum.coefficient.value != 0 || sum.coefficient.error != 0) *kept++ = sum;
  }
  terms.erase(kept, terms.end());
}

/// They are sorted to the front.
std::span<const Term> free_terms(const Equation& equation) {
  return {equation.terms.begin(),
          std::ranges::partition_point(equation.terms, [](const Term& term) { return term.unknown.is_free(); })};
}

/// How many rows have a free variable, and how many of those stop it from falling, and from rising.
struct Uses {
  Index rows = 0, falling = 0, rising = 0;
};

std::vector<Uses> count_uses(const System& system) {
  std::vector<Uses> uses(system.free);
  for (const Equation& row : system.rows) {
    for (const auto& [unknown, coefficient] : free_terms(row)) {
      const bool stops_both = !row.at_most || std::abs(coefficient.value) <= coefficient.error;
      Uses& own = uses[unknown.col];
      ++own.rows;
      own.falling += stops_both || coefficient.value < 0 ? 1 : 0;
      own.rising += stops_both || coefficient.value > 0 ? 1 : 0;
    }
  }
  return uses;
}

/// Whether no other row stops the term's variable in the way that this inequality does, and it leaves no more terms.
bool is_only_stop(const Equation& row, const Term& term, Uses uses) {
  const Index length = std::ssize(row.terms);
  return (term.coefficient.value > 0 ? uses.rising : uses.falling) == 1 &&
         (length - 1) * (uses.rows - 1) < length + uses.rows;
}

/// The term that fills in least, of those that are safe to divide by. Null if there is none, or if it fills in much.
const Term* best_term(const Equation& row, const std::vector<Uses>& uses, const auto& may_leave) {
  double largest = 0;
  for (const Term& term : free_terms(row)) largest = std::max(largest, std::abs(term.coefficient.value));
  const Term* best = nullptr;
  for (const Term& term : free_terms(row)) {
    const double size = std::abs(term.coefficient.value);
    if (!may_leave(term) || size < kLeastPivotShare * largest || 1e-9 * size <= term.coefficient.error) continue;
    if (best == nullptr || uses[term.unknown.col].rows < uses[best->unknown.col].rows) best = &term;
  }
  return best != nullptr && fills_little(std::ssize(row.terms), uses[best->unknown.col].rows) ? best : nullptr;
}

/// The rows that a round takes its pivots from. If a variable costs nothing and only one row stops it from moving one
/// way, it may as well go all that way, so the row is tight. That turns |x| <= t <= 1 into two bounds on x.
enum class Round { equalities, tight_inequalities, inequalities };

class Eliminator {
 public:
  explicit Eliminator(System& system) : system_(system), pivot_of_(system.free, -1) {
    pivots_.reserve(system.free);
    system.is_costless.resize(system.free);
    for (const Variable& variable : system.variables) first_slack_ += static_cast<int>(variable.order);
  }

  std::vector<Pivot> run() && {
    // An inequality defines a variable only where no equality does: X >= 0 must not take X from its matrix.
    constexpr std::array kOrder = {Round::equalities, Round::tight_inequalities, Round::inequalities};
    const auto finds_pivots = [&](Round round) { return choose_pivots(round); };
    for (int count = 0; count < kMostRounds && std::ranges::any_of(kOrder, finds_pivots); ++count) {
      for (Index row = 0; row < std::ssize(system_.rows); ++row) substitute(system_.rows[row], row);
    }
    if (slacks_ > 0) system_.variables.push_back({Cone::nonnegative, slacks_});
    return std::move(pivots_);
  }

 private:
  /// Rows that name an element of a cone come first, so that the others end up in terms of it. Then short ones.
  /// Tight rows go by length alone, since a long one would hold up all of its variables for the round.
  [[nodiscard]] std::vector<Index> candidates(Round round) const {
    std::vector<std::tuple<bool, std::size_t, Index>> ranked;
    for (Index row = 0; row < std::ssize(system_.rows); ++row) {
      const Equation& equation = system_.rows[row];
      if (equation.at_most == (round == Round::equalities) || free_terms(equation).empty()) continue;
      const bool waits = round != Round::tight_inequalities && equation.terms.back().unknown.is_free();
      ranked.emplace_back(waits, equation.terms.size(), row);
    }
    if (!std::ranges::is_sorted(ranked)) std::ranges::stable_sort(ranked);
    std::vector<Index> rows(ranked.size());
    std::ranges::transform(ranked, rows.begin(), [](const auto& rank) { return std::get<2>(rank); });
    return rows;
  }

  /// No pivot of a round occurs in the row of another, so that one pass substitutes them all.
  bool choose_pivots(Round round) {
    const std::vector<Index> rows = candidates(round);
    if (rows.empty()) return false;
    const std::vector<Uses> uses = count_uses(system_);
    const std::size_t before = pivots_.size();
    std::vector<bool> needed(system_.free);
    for (const Index row : rows) {
      const Equation& equation = system_.rows[row];
      const auto may_leave = [&](const Term& term) {
        const Index col = term.unknown.col;
        if (needed[col]) return false;
        if (round != Round::tight_inequalities) return true;
        return system_.is_costless[col] && is_only_stop(equation, term, uses[col]);
      };
      const Term* const term = holds_pivot(equation) ? nullptr : best_term(equation, uses, may_leave);
      if (term == nullptr) continue;
      for (const Term& other : free_terms(equation)) needed[other.unknown.col] = true;
      take_pivot(row, *term, round);
    }
    return pivots_.size() > before;
  }

  void take_pivot(Index row, Term term, Round round) {
    pivot_of_[term.unknown.col] = std::ssize(pivots_);
    Equation rest = std::exchange(system_.rows[row], {});
    std::erase_if(rest.terms, [&](const Term& other) { return other.unknown == term.unknown; });
    if (!system_.is_costless[term.unknown.col]) {
      for (const Term& other : free_terms(rest)) system_.is_costless[other.unknown.col] = false;
    }
    if (round == Round::inequalities) {
      const int slack = first_slack_ + slacks_++;
      rest.terms.push_back({{slack, slack}, {1}});
    }
    pivots_.push_back({term.unknown.col, row, term.coefficient, std::move(rest.terms)});
  }

  [[nodiscard]] bool is_pivot(const Term& term) const {
    return term.unknown.is_free() && pivot_of_[term.unknown.col] >= 0;
  }

  [[nodiscard]] bool holds_pivot(const Equation& equation) const {
    return std::ranges::any_of(free_terms(equation), [&](const Term& term) { return is_pivot(term); });
  }

  void substitute(Equation& equation, Index row) {
    if (!holds_pivot(equation)) return;
    for (const Term& term : std::exchange(equation.terms, {})) {
      if (!is_pivot(term)) {
        equation.terms.push_back(term);
        continue;
      }
      Pivot& pivot = pivots_[pivot_of_[term.unknown.col]];
      const Rounded multiple = negated(quotient(term.coefficient, pivot.coefficient));
      pivot.multiples.emplace_back(row, multiple);
      for (const Term& other : pivot.rest) equation.terms.push_back({other.unknown, multiple * other.coefficient});
    }
    collect_terms(equation.terms);
  }

  System& system_;
  std::vector<Pivot> pivots_;
  std::vector<Index> pivot_of_;
  int first_slack_ = 0;
  int slacks_ = 0;
};

}  // namespace

Elimination::Elimination(System system) : system_(std::move(system)) {
  for (Equation& row : system_.rows) collect_terms(row.terms);
  pivots_ = Eliminator(system_).run();
}

Elimination::Taken Elimination::substitute_forward(Sides& sides) const {
  std::vector<Rounded> costs(system_.free);
  const auto add = [&](Unknown unknown, Rounded value) {
    if (unknown.is_free()) costs[unknown.col] = costs[unknown.col] + value;
    if (!unknown.is_free()) sides.objective.push_back({unknown, value});
  };
  const auto is_zero = [](Rounded number) { return number.value == 0 && number.error == 0; };
  for (const auto& [unknown, value] : std::exchange(sides.objective, {})) add(unknown, value);
  Taken taken;
  taken.reserve(pivots_.size());
  for (const Pivot& pivot : pivots_) {
    const Rounded side = without_noise(std::exchange(sides.rhs[pivot.row], {}));
    const Rounded cost = without_noise(std::exchange(costs[pivot.variable], {}));
    taken.emplace_back(side.value, cost.value);
    for (const auto& [row, multiple] : pivot.multiples) sides.rhs[row] = sides.rhs[row] + multiple * side;
    if (is_zero(cost)) continue;
    const Rounded multiple = quotient(cost, pivot.coefficient);
    for (const auto& [unknown, coefficient] : pivot.rest) add(unknown, negated(multiple * coefficient));
    sides.constant = sides.constant + multiple * side;
  }
  for (int col = 0; col < system_.free; ++col) {
    if (!is_zero(costs[col])) sides.objective.push_back({{Unknown::kFree, col}, costs[col]});
  }
  collect_terms(sides.objective);
  std::ranges::transform(sides.rhs, sides.rhs.begin(), without_noise);
  sides.constant = without_noise(sides.constant);
  return taken;
}

void Elimination::substitute_back(const Taken& taken, SystemResult& result) const {
  const bool is_ray = pipeline::is_ray(result.reduced);
  for (Index k = std::ssize(pivots_) - 1; k >= 0; --k) {
    const Pivot& pivot = pivots_[k];
    auto [value, cost] = is_ray ? std::pair(0.0, 0.0) : taken[k];
    for (const auto& [unknown, coefficient] : pivot.rest) value -= coefficient.value * result.value(unknown);
    result.free[pivot.variable] = value / pivot.coefficient.value;
    result.dual[pivot.row] = cost / pivot.coefficient.value;
    for (const auto& [row, multiple] : pivot.multiples) result.dual[pivot.row] += multiple.value * result.dual[row];
  }
}

}  // namespace specbundle::modelling
