#include "sdp/verify.hpp"

#include "base/thread_scope.hpp"
#include "eigen_oracle/largest_eigenvalue.hpp"
#include "sdp/linear/dual_matrix.hpp"
#include "sdp/measure.hpp"
#include "sdp/presolve/compact.hpp"
#include "sdp/presolve/mapping.hpp"
#include "sdp/validate.hpp"

namespace specbundle::sdp {
namespace {

constexpr Index kLargestDenseOrder = 2000;

/// Exact up to kLargestDenseOrder, and a converged Ritz value beyond.
double lowest_eigenvalue(const Problem& problem, const SymmetricMatrix& matrix, Random& random) {
  Problem negated{problem.blocks};
  add_multiple(-1, matrix, negated.objective);
  const Reduced reduced = reduce(negated, {});
  const LinearMap map(reduced);
  const DualMatrix whole(map, Vector());
  double top = -kInfinity;
  for (Index index = 0; index < reduced.blocks(); ++index) {
    const DualMatrix::Block block = whole.block(index);
    top = std::max(
        top, block.order() <= kLargestDenseOrder
                 ? dense::eigenvalues(block.times(Factor::Identity(block.order(), block.order())))[0]
                 : eigen_oracle::largest_eigenvalue(block, {.accuracy = 1e-10, .max_products = 5000}, random).lower);
  }
  return -top * reduced.objective_scale;
}

double frobenius_norm(const SymmetricMatrix& matrix) {
  std::vector<Entry> entries = matrix.entries;
  for (const RankOne& term : matrix.rank_ones)
    append_entries(term.weight * term.vector * term.vector.transpose(), term.first, entries);
  merge_entries(entries);
  double squares = 0;
  for (const Entry& entry : entries) squares += multiplicity(entry) * entry.value * entry.value;
  return std::sqrt(squares);
}

/// For a y that is not feasible: moves it along the trace's direction, or charges the user's trace bound.
ProvedBound repaired_bound(const Problem& problem, const Vector& dual, double lowest, const Options& options,
                           Prover& prover) {
  const Reduced reduced = reduce(problem, {std::ssize(problem.rows), true, false});
  const bool derived = reduced.trace.derived();
  if (!derived && !options.trace_bound) return {};
  const Vector direction =
      derived ? dual_to_user(reduced, reduced.trace.direction / reduced.objective_scale, dual.size()) : Vector();
  const double deficit = std::max(0.0, -lowest);
  double margin = 1e-3 * deficit + 1e-12 * reduced.objective_scale;
  for (int attempt = 0; attempt < 16; ++attempt, margin *= 8) {
    const auto bound = derived ? prover.prove(dual + (deficit + margin) * direction)
                               : prover.prove_given_trace(dual, deficit + margin, *options.trace_bound);
    if (bound) return *bound;
  }
  return {};
}

}  // namespace

void add_multiple(double weight, const SymmetricMatrix& matrix, SymmetricMatrix& sum) {
  if (weight == 0) return;
  for (const Entry& entry : matrix.entries) sum.entries.push_back({entry.row, entry.col, weight * entry.value});
  for (const RankOne& term : matrix.rank_ones) sum.rank_ones.push_back({weight * term.weight, term.vector, term.first});
}

SymmetricMatrix slack_matrix(const Problem& problem, const Vector& dual, double objective_weight) {
  SymmetricMatrix sum;
  add_multiple(-objective_weight, problem.objective, sum);
  for (Index row = 0; row < dual.size(); ++row) add_multiple(dual[row], problem.rows[row].matrix, sum);
  return sum;
}

void set_primal(const Problem& problem, const std::vector<Entry>& entries, Candidate& candidate) {
  const ThreadScope threads(1);
  const Reduced layout = reduce({problem.blocks}, {.expect_cuts = true});
  std::vector<Matrix> blocks;
  Index widest = 1;
  for (Index block = 0; block < layout.blocks(); ++block) {
    blocks.emplace_back(Matrix::Zero(layout.block_order(block), layout.block_order(block)));
    widest = std::max(widest, layout.block_order(block));
  }
  for (const auto& [row, col, value] : entries) {
    const Index block = layout.block_of(row);
    blocks[block](std::max(row, col) - layout.block_starts[block], std::min(row, col) - layout.block_starts[block]) =
        value;
  }
  candidate.factor = candidate.negative = Factor::Zero(layout.order(), widest);
  for (Index block = 0; block < layout.blocks(); ++block) {
    const Index first = layout.block_starts[block];
    const Index size = layout.block_order(block);
    if (Matrix root = blocks[block]; dense::cholesky(root)) {  // This keeps small entries of a badly scaled X accurate.
      candidate.factor.block(first, 0, size, size) = root.triangularView<Eigen::Lower>();
      continue;
    }
    const auto [values, vectors] = dense::eigenpairs(std::move(blocks[block]));
    candidate.factor.block(first, 0, size, size) = vectors * values.cwiseMax(0.0).cwiseSqrt().asDiagonal();
    candidate.negative.block(first, 0, size, size) = vectors * (-values).cwiseMax(0.0).cwiseSqrt().asDiagonal();
  }
}

Verification verify(Problem problem, const Candidate& candidate, const Options& options) {
  validate(options);
  Validator(problem.blocks).prepare(problem);
  const ThreadScope threads(1);
  Random random(options.seed);
  Prover prover(problem, options);
  const Vector rhs = right_hand_sides(problem);
  const double rhs_scale = 1 + rhs.lpNorm<Eigen::Infinity>();
  const double cost_scale = 1 + largest_cost(problem);
  const SymmetricMatrix computed = slack_matrix(problem, candidate.dual);
  const SymmetricMatrix& slack = candidate.slack ? *candidate.slack : computed;

  Verification result{.dual_objective = rhs.dot(candidate.dual)};
  const std::optional<ProvedBound> bound = prover.prove(candidate.dual);
  const double lowest = bound ? 0 : lowest_eigenvalue(problem, computed, random);
  result.dual_is_feasible = bound.has_value();
  result.bound = bound ? *bound : repaired_bound(problem, candidate.dual, lowest, options, prover);
  result.dimacs[2] = 0;
  result.dimacs[3] =
      std::max(0.0, -(candidate.slack ? lowest_eigenvalue(problem, slack, random) : lowest)) / cost_scale;
  if (candidate.slack) {
    SymmetricMatrix difference = computed;
    add_multiple(-1, slack, difference);
    result.dimacs[2] = frobenius_norm(difference) / cost_scale;
  }
  if (candidate.factor.size() == 0) return result;

  const Factor negative = candidate.negative.size() > 0 ? candidate.negative : Factor::Zero(candidate.factor.rows(), 1);
  const auto with_primal = [&](const SymmetricMatrix& matrix) {
    return inner_product(matrix, candidate.factor) - inner_product(matrix, negative);
  };
  const double primal = with_primal(problem.objective);
  const double size = 1 + std::abs(primal) + std::abs(result.dual_objective);
  result.primal_objective = primal;
  result.dimacs[0] =
      violation(problem, row_residuals(problem, candidate.factor) - row_residuals(problem, negative, 0)) / rhs_scale;
  double most_negative = 0;
  Index first = 0;
  for (const Index block : problem.blocks) {
    const auto part = negative.middleRows(std::exchange(first, first + std::abs(block)), std::abs(block));
    most_negative = std::max(
        most_negative, block < 0 ? part.rowwise().squaredNorm().maxCoeff() : part.colwise().squaredNorm().maxCoeff());
  }
  result.dimacs[1] = most_negative / rhs_scale;
  result.dimacs[4] = (result.dual_objective - primal) / size;
  result.dimacs[5] = with_primal(slack) / size;
  return result;
}

}  // namespace specbundle::sdp
