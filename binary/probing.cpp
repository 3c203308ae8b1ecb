#include "binary/probing.hpp"

#include <algorithm>

#include "base/statement.hpp"
#include "base/stop_scope.hpp"
#include "binary/propagator.hpp"
#include "binary/quadratic_row.hpp"

namespace specbundle::binary {
namespace {

// In terms looked at. A pass over a large program ends here, and leaves its other variables untried.
constexpr Index kMostProbingWork = 30'000'000;
constexpr std::size_t kMostProbedConflicts = 2'000'000;
constexpr int kMostPasses = 20;

void add_conflict(int one, int one_value, int other, int other_value, std::vector<Conflict>& conflicts) {
  conflicts.push_back(one < other ? Conflict{one, other, one_value, other_value}
                                  : Conflict{other, one, other_value, one_value});
}

void add_conflicts_of_pairs(const Rows& rows, int order, std::vector<Conflict>& conflicts) {
  std::vector<int> x(order);
  for (const WholeRow& row : rows) {
    if (row.terms.size() != 2 || !row.is_linear()) continue;
    const int first = row.terms[0].first, second = row.terms[1].first;
    for (int values = 0; values < 4; ++values) {
      x[first] = values / 2;
      x[second] = values % 2;
      if (!row.holds(x)) conflicts.push_back({first, second, x[first], x[second]});
    }
  }
}

/// The rows refute each way to break it, with either value of one more variable.
struct ForcedTie {
  Merge tie;
  int helper = 0;
};

/// Two conflicts of one pair fix one of its variables, or tie the two.
void add_ties_of(const std::vector<Conflict>& conflicts, std::vector<ForcedTie>& forced) {
  for (std::size_t k = 1; k < conflicts.size(); ++k) {
    const Conflict &one = conflicts[k - 1], &other = conflicts[k];
    if (one.first != other.first || one.second != other.second) continue;
    if (one.first_value == other.first_value) {
      forced.push_back({{0, one.first, one.first_value == 0}, one.second});
    } else if (one.second_value == other.second_value) {
      forced.push_back({{0, one.second, one.second_value == 0}, one.first});
    } else {
      forced.push_back({{one.first, one.second, one.first_value == one.second_value}});
    }
  }
}

/// One pass. Nothing if the rows are infeasible.
std::optional<std::vector<Merge>> probe(Probed& probed, std::string* proof) {
  const int order = probed.contraction.order();
  std::vector<Conflict>& conflicts = probed.conflicts;
  Propagator propagator(probed.rows, order);
  for (int variable = 1; variable < order && propagator.is_consistent(); ++variable) {
    if (propagator.work() > kMostProbingWork || conflicts.size() > kMostProbedConflicts) break;
    for (int value = 0; value < 2 && propagator.values()[variable] == Propagator::kFree; ++value) {
      const std::size_t length = propagator.trail().size();
      const bool is_possible = propagator.set(variable, value);
      for (const int forced : std::span(propagator.trail()).subspan(length + 1)) {
        if (is_possible) add_conflict(variable, value, forced, 1 - propagator.values()[forced], conflicts);
      }
      propagator.undo(length);
      if (!is_possible) propagator.set(variable, 1 - value);
    }
  }
  std::vector<ForcedTie> forced;
  for (const int variable : propagator.trail()) forced.push_back({{0, variable, propagator.values()[variable] == 1}});
  if (propagator.is_consistent()) {
    add_conflicts_of_pairs(probed.rows, order, conflicts);
    for (Index work = proof == nullptr ? kMostProbingWork : 0; const WholeRow& row : probed.rows) {
      if (work > 0 && !row.is_linear()) work -= add_conflicts_of_products(row, work, conflicts);
    }
    std::ranges::sort(conflicts);
    conflicts.erase(std::unique(conflicts.begin(), conflicts.end()), conflicts.end());
    add_ties_of(conflicts, forced);
  }
  if (proof != nullptr && (!forced.empty() || !propagator.is_consistent())) {
    Statement statement(*proof, "probe");
    statement << forced.size();
    for (const auto& [tie, helper] : forced) statement << tie.keep << 2 * tie.drop + (tie.opposite ? 1 : 0) << helper;
  }
  search::Ties ties(order);
  for (const auto& [tie, helper] : forced) ties.add(tie.keep, tie.drop, tie.opposite);
  return ties.contradict() || !propagator.is_consistent() ? std::nullopt : std::optional(ties.merges());
}

}  // namespace

std::optional<Probed> Probed::of(const Rows& rows, int variables, std::vector<Merge>& merges, std::string* proof) {
  for (int pass = 1;; ++pass) {
    Contraction contraction(variables, merges);
    Rows own = contracted(rows, contraction);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      if (rows[k].is_linear() || proof != nullptr) continue;
      for (const int sign : {1, -1}) own.push_back(linear_consequence(own[k], sign, contraction.order()));
    }
    Probed probed{std::move(contraction), std::move(own)};
    const std::optional<std::vector<Merge>> more = probe(probed, proof);
    if (!more) return {};
    if (more->empty() || (proof == nullptr && (pass == kMostPasses || StopScope::is_due()))) return probed;
    merges.insert(merges.end(), more->begin(), more->end());
  }
}

}  // namespace specbundle::binary
