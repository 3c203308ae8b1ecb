#include "proof/verify.hpp"

#include "base/entries.hpp"
#include "base/plain_lanczos.hpp"
#include "base/thread_scope.hpp"
#include "proof/measure.hpp"
#include "proof/validate.hpp"

namespace specbundle::proof {
namespace {

/// The lower triangles of a matrix's blocks. Each scalar of a diagonal block is a block of its own.
std::vector<Matrix> dense_blocks(const Problem& problem, const SymmetricMatrix& matrix) {
  std::vector<Matrix> blocks;
  std::vector<Index> starts = {0};
  for (const Index block : problem.blocks) {
    const Index size = std::max<Index>(block, 1);
    blocks.insert(blocks.end(), std::abs(block) / size, Matrix::Zero(size, size));
    while (starts.size() <= blocks.size()) starts.push_back(starts.back() + size);
  }
  const auto corner = [&](Index row, Index col, Index size) {
    const Index block = std::ranges::upper_bound(starts, row) - starts.begin() - 1;
    return blocks[block].block(row - starts[block], col - starts[block], size, size);
  };
  for (const auto& [row, col, value] : matrix.entries) corner(std::max(row, col), std::min(row, col), 1)(0, 0) += value;
  for (const auto& [weight, vector, first] : matrix.rank_ones)
    corner(first, first, vector.size()) += weight * vector.lazyProduct(vector.transpose());
  for (const Operator& op : matrix.operators)
    corner(op.first, op.first, op.order) += op.multiply(Factor::Identity(op.order, op.order));
  return blocks;
}

/// An estimate. With a large block it is the lowest Ritz value, once that has stopped falling.
double lowest_eigenvalue(const Problem& problem, const SymmetricMatrix& matrix, Random& random) {
  constexpr Index kLargestDenseOrder = 2000;
  constexpr Index kMostSteps = 5000;
  double lowest = kInfinity;
  if (std::ranges::max(problem.blocks) <= kLargestDenseOrder) {
    for (Matrix& block : dense_blocks(problem, matrix))
      lowest = std::min(lowest, dense::eigenvalues(std::move(block)).minCoeff());
    return lowest;
  }
  const auto product = [&](const Vector& in, Vector& out) {
    out.setZero();
    for (const auto& [row, col, value] : matrix.entries) {
      out[row] += value * in[col];
      if (row != col) out[col] += value * in[row];
    }
    for (const auto& [weight, vector, first] : matrix.rank_ones)
      out.segment(first, vector.size()) += weight * vector.dot(in.segment(first, vector.size())) * vector;
    for (const Operator& op : matrix.operators)
      out.segment(op.first, op.order) += op.multiply(in.segment(op.first, op.order)).col(0);
  };
  PlainLanczos lanczos(product, dense::gaussian(order(problem), 1, random).col(0));
  for (Index steps = 600; steps <= kMostSteps; steps *= 2) {
    const double previous = std::exchange(lowest, lanczos.lowest_after(steps));
    if (previous - lowest <= 1e-4 * std::abs(lowest)) break;
  }
  return lowest;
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

/// For a y that is not feasible: moves it along the candidate's direction, or charges the user's trace bound.
Bound repaired_bound(const Candidate& candidate, double deficit, double scale, const Options& options, Prover& prover) {
  const bool can_move = candidate.direction.size() > 0;
  double margin = 1e-3 * deficit + 1e-12 * scale;
  for (int attempt = 0; attempt < 16 && (can_move || options.trace_bound); ++attempt, margin *= 8) {
    const Bound bound =
        can_move ? prover.prove(candidate.dual + (deficit + margin) * candidate.direction)
                 : prover.prove_given_trace(candidate.dual, deficit + margin, options.trace_bound.value_or(0));
    if (bound) return bound;
  }
  return {};
}

}  // namespace

void add_multiple(double weight, const SymmetricMatrix& matrix, SymmetricMatrix& sum) {
  if (weight == 0) return;
  for (const Entry& entry : matrix.entries) sum.entries.push_back({entry.row, entry.col, weight * entry.value});
  for (const RankOne& term : matrix.rank_ones) sum.rank_ones.push_back({weight * term.weight, term.vector, term.first});
  for (const Operator& op : matrix.operators) {
    const auto multiply = [weight, &op](const Factor& in) -> Factor { return weight * op.multiply(in); };
    sum.operators.push_back(
        {op.order, multiply, inflated(std::abs(weight) * op.norm_bound), op.first, op.rounding + 2 * kUnitRoundoff});
  }
}

SymmetricMatrix slack_matrix(const Problem& problem, const Vector& dual, double objective_weight) {
  SymmetricMatrix sum;
  add_multiple(-objective_weight, problem.objective, sum);
  for (Index row = 0; row < dual.size(); ++row) add_multiple(dual[row], problem.rows[row].matrix, sum);
  return sum;
}

double dual_error(const Problem& problem, const Vector& dual, Random& random) {
  return std::max(0.0, -lowest_eigenvalue(problem, slack_matrix(problem, dual), random)) /
         (1 + largest_entry(problem.objective));
}

void set_primal(const Problem& problem, const std::vector<Entry>& entries, Candidate& candidate) {
  const ThreadScope threads(1);
  candidate.factor = candidate.negative =
      Factor::Zero(order(problem), std::max<Index>(std::ranges::max(problem.blocks), 1));
  Index end = 0;
  for (Matrix& block : dense_blocks(problem, {entries})) {
    const Index size = block.rows();
    const Index first = std::exchange(end, end + size);
    if (Matrix root = block; dense::cholesky(root)) {  // This keeps small entries of a badly scaled X accurate.
      candidate.factor.block(first, 0, size, size) = root.triangularView<Eigen::Lower>();
      continue;
    }
    const auto [values, vectors] = dense::eigenpairs(std::move(block));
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
  const double rhs_scale = 1 + right_hand_sides(problem).lpNorm<Eigen::Infinity>();
  const double cost = largest_entry(problem.objective);
  const double cost_scale = 1 + cost;
  const SymmetricMatrix computed = slack_matrix(problem, candidate.dual);
  const SymmetricMatrix& slack = candidate.slack ? *candidate.slack : computed;

  Verification result{.dual_objective = dual_objective(problem, candidate.dual).value,
                      .bound = prover.prove(candidate.dual, Margin::faint)};
  result.dual_is_feasible = static_cast<bool>(result.bound);
  const double lowest = result.bound ? 0 : lowest_eigenvalue(problem, computed, random);
  if (!result.bound)
    result.bound = repaired_bound(candidate, std::max(0.0, -lowest), cost > 0 ? cost : 1, options, prover);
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

}  // namespace specbundle::proof
