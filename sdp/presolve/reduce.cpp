// Builds the reduced problem: finds slacks and components, renumbers, scales, and then calls the deductions on rows.
#include <algorithm>
#include <cmath>

#include "base/entries.hpp"
#include "base/require.hpp"
#include "base/rounded.hpp"
#include "sdp/presolve/row_analysis.hpp"

namespace specbundle::sdp {
namespace {

constexpr Index kRemoved = -1;

template <typename Visit>
void for_each_matrix(const Problem& problem, Visit visit) {
  visit(problem.objective, ImplicitTerm::kObjective);
  for (Index row = 0; row < std::ssize(problem.rows); ++row) visit(problem.rows[row].matrix, row);
}

/// The place of the first nonzero, or the size.
Index first_nonzero(const Vector& vector) {
  return std::find_if(vector.begin(), vector.end(), [](double value) { return value != 0; }) - vector.begin();
}

DisjointSets find_components(const Problem& problem, bool whole_blocks) {
  DisjointSets sets(order(problem));
  const auto join_range = [&](Index first, Index size) {
    for (Index i = first + 1; i < first + size; ++i) sets.join(first, i);
  };
  if (whole_blocks) {
    Index first = 0;
    for (const Index block : problem.blocks) {
      join_range(first, block);
      first += std::abs(block);
    }
    return sets;
  }
  for_each_matrix(problem, [&](const SymmetricMatrix& matrix, Index /*row*/) {
    for (const Entry& entry : matrix.entries) {
      if (entry.value != 0) sets.join(entry.row, entry.col);
    }
    for (const RankOne& term : matrix.rank_ones) {
      const Index lead = first_nonzero(term.vector);
      for (Index k = lead; k < term.vector.size(); ++k) {
        if (term.vector[k] != 0) sets.join(term.first + lead, term.first + k);
      }
    }
    for (const Operator& op : matrix.operators) join_range(op.first, op.order);
  });
  return sets;
}

/// Indices that occur once in the whole problem, on the diagonal of an equality row. At most one for each row.
std::vector<Slack> find_slacks(const Problem& problem) {
  std::vector<int> uses(order(problem));
  for_each_matrix(problem, [&](const SymmetricMatrix& matrix, Index /*row*/) {
    for (const Entry& entry : matrix.entries) {
      ++uses[entry.row];
      ++uses[entry.col];
    }
    for (const RankOne& term : matrix.rank_ones) std::fill_n(uses.begin() + term.first, term.vector.size(), 3);
    for (const Operator& op : matrix.operators) std::fill_n(uses.begin() + op.first, op.order, 3);
  });
  std::vector<Slack> slacks;
  for (Index row = 0; row < std::ssize(problem.rows); ++row) {
    const std::vector<Entry>& entries = problem.rows[row].matrix.entries;
    // A row with nothing but its slack would leave a block unconstrained, and hide a fixed trace.
    if (problem.rows[row].sense != Sense::equal || entries.size() + problem.rows[row].matrix.rank_ones.size() < 2)
      continue;
    const auto slack = std::find_if(entries.begin(), entries.end(), [&](const Entry& entry) {
      return entry.row == entry.col && entry.value != 0 && uses[entry.row] == 2;
    });
    if (slack != entries.end()) slacks.push_back({slack->row, row, slack->value});
  }
  return slacks;
}

/// Makes each component contiguous. Returns where each of the user's indices goes.
std::vector<Index> lay_out(const Problem& problem, bool whole_blocks, Reduced& reduced) {
  const Index size = order(problem);
  DisjointSets sets = find_components(problem, whole_blocks);
  std::vector<Index> place(size);
  for (const Slack& slack : reduced.slacks) place[slack.index] = kRemoved;
  std::vector<Index> next(size);
  for (Index i = 0; i < size; ++i) next[sets.find(i)] += place[i] == kRemoved ? 0 : 1;
  for (Index& members : next) {
    if (members == 0) continue;
    const Index start = reduced.order();
    reduced.block_starts.push_back(start + members);
    members = start;
  }
  reduced.user_index.resize(reduced.order());
  for (Index i = 0; i < size; ++i) {
    if (place[i] == kRemoved) continue;
    place[i] = next[sets.find(i)]++;
    reduced.user_index[place[i]] = i;
  }
  return place;
}

/// Renumbers one matrix into `entries` and `terms`, with Frobenius norm 1 and the given sign. Returns its old norm.
double append_normalised(const SymmetricMatrix& matrix, Index row, double sign, const std::vector<Index>& place,
                         std::vector<Entry>& entries, Reduced& reduced) {
  const Index first_entry = std::ssize(entries);
  const Index first_term = std::ssize(reduced.terms);
  for (const Entry& entry : matrix.entries) {
    if (place[entry.row] == kRemoved || entry.value == 0) continue;
    entries.push_back({static_cast<int>(place[entry.row]), static_cast<int>(place[entry.col]), entry.value});
  }
  merge_entries(entries, first_entry);
  for (const RankOne& term : matrix.rank_ones) {
    const Index lead = first_nonzero(term.vector);
    if (lead == term.vector.size() || term.weight == 0) continue;
    const Index block = reduced.block_of(place[term.first + lead]);
    const Index first = reduced.block_starts[block];
    const double length = term.vector.stableNorm();
    Vector vector = Vector::Zero(reduced.block_order(block));
    for (Index k = lead; k < term.vector.size(); ++k) {
      if (term.vector[k] != 0) vector[place[term.first + k] - first] = term.vector[k] / length;
    }
    reduced.terms.push_back({row, first, vector.size(), term.weight * length * length, std::move(vector)});
  }
  for (const Operator& op : matrix.operators) reduced.terms.push_back({row, place[op.first], op.order, 1, {}, &op});

  const auto new_entries = std::span(entries).subspan(first_entry);
  const auto new_terms = std::span(reduced.terms).subspan(first_term);
  double largest = 0;
  for (const Entry& entry : new_entries) largest = std::max(largest, std::abs(entry.value));
  for (const ImplicitTerm& term : new_terms) largest = std::max(largest, term.norm_bound());
  if (largest == 0) return 0;
  double squares = 0;
  for (const Entry& entry : new_entries) squares += multiplicity(entry) * std::pow(entry.value / largest, 2);
  for (const ImplicitTerm& term : new_terms) {
    squares += std::pow(term.norm_bound() / largest, 2) * (term.op != nullptr ? real(term.size) / 4 : 1);
  }
  const double norm = largest * std::sqrt(squares);
  for (Entry& entry : new_entries) entry.value = entry.value / norm / sign;
  for (ImplicitTerm& term : new_terms) term.weight = term.weight / norm / sign;
  return norm;
}

void add_objective(const Problem& problem, const std::vector<Index>& place, Reduced& reduced) {
  reduced.objective.reserve(problem.objective.entries.size());
  // Eigenvalues of about 1 on average.
  const double size = std::sqrt(real(std::max<Index>(reduced.order(), 1)));
  const double norm =
      append_normalised(problem.objective, ImplicitTerm::kObjective, 1 / size, place, reduced.objective, reduced);
  reduced.objective_scale = norm > 0 ? std::max(norm / size, kUnderflow) : 1;
}

void add_rows(const Problem& problem, const std::vector<Index>& place, Index permanent_rows, Reduced& reduced) {
  const Index count = std::ssize(problem.rows);
  std::vector<Sense> senses(count);
  for (Index row = 0; row < count; ++row) senses[row] = problem.rows[row].sense;
  for (const Slack& slack : reduced.slacks)
    senses[slack.row] = slack.coefficient > 0 ? Sense::at_most : Sense::at_least;
  reduced.rhs = reduced.lower_bounds = reduced.row_scale = Vector(count);
  reduced.user_row.resize(count);
  std::iota(reduced.user_row.begin(), reduced.user_row.end(), 0);
  std::vector<Index> kept;
  kept.reserve(count);
  reduced.rows.starts.reserve(count + 1);
  reduced.rows.entries.reserve(count);
  double largest_rhs = 0;
  for (Index row = 0; row < count; ++row) {
    const Row& given = problem.rows[row];
    const bool equality = senses[row] == Sense::equal;
    const double sign = senses[row] == Sense::at_least || (equality && given.rhs < 0) ? -1 : 1;
    const double norm = append_normalised(given.matrix, row, sign, place, reduced.rows.entries, reduced);
    reduced.rows.starts.push_back(std::ssize(reduced.rows.entries));
    reduced.row_scale[row] = sign / (norm > 0 ? norm : 1);
    reduced.rhs[row] = given.rhs * reduced.row_scale[row];
    reduced.lower_bounds[row] = equality ? -kInfinity : 0;
    if (norm > 0) {
      kept.push_back(row);
      if (row < permanent_rows) largest_rhs = std::max(largest_rhs, std::abs(reduced.rhs[row]));
    } else if (equality ? given.rhs != 0 : sign * given.rhs < 0) {
      reduced.contradiction = Vector::Unit(count, row) * (-1 / given.rhs);
    }
  }
  reduced.primal_scale = largest_rhs > 0 ? largest_rhs : 1;
  reduced.rhs /= reduced.primal_scale;
  reduced.select_rows(kept);
}

}  // namespace

Reduced reduce(const Problem& problem, const PresolveSettings& settings) {
  Reduced reduced;
  if (!settings.expect_cuts) reduced.slacks = find_slacks(problem);
  const std::vector<Index> place = lay_out(problem, settings.expect_cuts, reduced);
  add_objective(problem, place, reduced);
  add_rows(problem, place, settings.permanent_rows, reduced);
  const bool fits = std::isfinite(1e10 * reduced.value_scale()) && reduced.rhs.allFinite() &&
                    reduced.objective_scale > 0 &&
                    std::isfinite(reduced.row_scale.lpNorm<1>() * std::max(reduced.objective_scale, 1.0));
  require(fits, "the sizes of C, the rows and b are so far apart that a double would overflow; rescale them");
  drop_dependent_rows(reduced, std::ssize(problem.rows));
  find_unit_rows(reduced, settings.permanent_rows);
  find_trace(reduced, settings.permanent_rows);
  const bool fixes_diagonal = reduced.unit_rows > 0 && reduced.trace.fixed;
  if (settings.use_null_spaces && reduced.trace.derived()) find_null_spaces(reduced, settings.permanent_rows);
  reduced.fixes_only_diagonal = fixes_diagonal && reduced.rows.size() == reduced.order();
  if (reduced.fixes_only_diagonal && reduced.terms.empty() && reduced.null_spaces.empty() && settings.balance)
    balance_indices(reduced);
  return reduced;
}

}  // namespace specbundle::sdp
