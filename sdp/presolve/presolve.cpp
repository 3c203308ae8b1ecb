#include <array>

#include "base/entries.hpp"
#include "base/stop_scope.hpp"
#include "base/stopwatch.hpp"
#include "sdp/presolve/reductions.hpp"

namespace specbundle::sdp {
namespace {

void append_matrix(const SymmetricMatrix& matrix, Index row, std::vector<Entry>& entries, Reduced& reduced) {
  const Index first_entry = std::ssize(entries);
  entries.insert(entries.end(), matrix.entries.begin(), matrix.entries.end());
  merge_entries(entries, first_entry);
  for (const auto& [weight, vector, first] : matrix.rank_ones) {
    const double length = vector.stableNorm();
    if (weight * length * length != 0)
      reduced.terms.push_back({row, first, vector.size(), weight * length * length, vector / length});
  }
  for (const Operator& op : matrix.operators) reduced.terms.push_back({row, op.first, op.order, 1, {}, &op});
}

/// The same problem, with every inequality turned to  <A,X> <= b.
Reduced restate(const Problem& problem, Index cuts) {
  const Index count = std::ssize(problem.rows);
  Reduced reduced;
  for (const Index block : problem.blocks) {
    for (Index k = 0; k < std::max<Index>(-block, 1); ++k)
      reduced.block_starts.push_back(reduced.order() + std::max<Index>(block, 1));
  }
  append_matrix(problem.objective, ImplicitTerm::kObjective, reduced.objective, reduced);
  Vector signs = reduced.rhs = reduced.lower_bounds = reduced.row_scale = Vector::Ones(count);
  reduced.user_rows = count;
  reduced.permanent_rows = count - cuts;
  reduced.rows.starts.reserve(count + 1);
  reduced.rows.entries.reserve(count);
  for (Index row = 0; row < count; ++row) {
    const Row& given = problem.rows[row];
    append_matrix(given.matrix, row, reduced.rows.entries, reduced);
    reduced.rows.starts.push_back(std::ssize(reduced.rows.entries));
    reduced.rhs[row] = given.rhs;
    reduced.lower_bounds[row] = given.sense == Sense::equal ? -kInfinity : 0;
    signs[row] = given.sense == Sense::at_least ? -1 : 1;
  }
  if (!signs.isOnes(0)) reduced.rescale({std::move(signs)});
  return reduced;
}

}  // namespace

std::span<const Reduction> all_reductions() {
  static constexpr auto kReductions = std::to_array<Reduction>({
      {"free variables", eliminate_free_variables},
      {"dependent indices", drop_dependent_indices},
      {"slacks", remove_slacks},
      {"penalties", harden_penalties},
      {"components", split_components},
      {"product rows", merge_product_rows},
      {"binary variables", centre_liftings},
      {"empty rows", drop_empty_rows},
      {"scaling", normalise},
      {"dependent rows", drop_dependent_rows},
      {"diagonal rows", find_unit_rows},
      {"trace", find_trace},
      {"units", equilibrate_units},
      {"null spaces", find_null_spaces},
      {"balancing", balance_indices},
  });
  return kReductions;
}

Reduced presolve(const Problem& problem, const PresolveSettings& settings, std::span<const Reduction> reductions) {
  Reduced reduced = restate(problem, settings.cuts);
  reduced.free_variables.assign(settings.free_variables.begin(), settings.free_variables.end());
  reduced.obstacle = settings.obstacle;
  reduced.may_derive_trace = settings.obstacle == nullptr;
  for (const auto& [name, apply] : reductions) {
    StopScope::poll();
    const Stopwatch stopwatch;
    const std::size_t changes = reduced.trail.size();
    apply(reduced, settings);
    if (reduced.trail.size() > changes) reduced.steps.push_back({name, stopwatch.seconds()});
  }
  return reduced;
}

Vector trace_direction(const Problem& problem) {
  const Reduced reduced = presolve(problem, {.expect_cuts = true, .use_null_spaces = false});
  if (!reduced.trace.derived()) return {};
  const Vector direction = reduced.to_user({reduced.trace.direction / reduced.objective_scale}).dual;
  return direction.allFinite() ? direction : Vector();
}

}  // namespace specbundle::sdp
