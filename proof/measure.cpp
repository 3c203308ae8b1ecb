#include "proof/measure.hpp"

#include <algorithm>
#include <cmath>

#include "base/entries.hpp"
#include "base/parallel.hpp"
#include "base/rounded.hpp"

namespace specbundle::proof {

double inner_product(const SymmetricMatrix& matrix, const Factor& factor) {
  double sum = parallel::sum_pieces(std::ssize(matrix.entries), parallel::kPiece, [&](Index first, Index end) {
    double part = 0;
    for (const Entry& entry : std::span(matrix.entries).subspan(first, end - first)) {
      part += multiplicity(entry) * entry.value * factor.row(entry.row).dot(factor.row(entry.col));
    }
    return part;
  });
  for (const RankOne& term : matrix.rank_ones) {
    sum += term.weight * (term.vector.transpose() * factor.middleRows(term.first, term.vector.size())).squaredNorm();
  }
  for (const Operator& op : matrix.operators) {
    const Factor part = factor.middleRows(op.first, op.order);
    sum += part.cwiseProduct(op.multiply(part)).sum();
  }
  return sum;
}

Vector right_hand_sides(const Problem& problem) {
  Vector rhs(problem.rows.size());
  std::transform(problem.rows.begin(), problem.rows.end(), rhs.begin(), [](const Row& row) { return row.rhs; });
  return rhs;
}

Vector row_residuals(const Problem& problem, const Factor& factor, double rhs_weight) {
  Vector residuals(problem.rows.size());
  std::transform(problem.rows.begin(), problem.rows.end(), residuals.begin(),
                 [&](const Row& row) { return inner_product(row.matrix, factor) - rhs_weight * row.rhs; });
  return residuals;
}

double violation(const Problem& problem, Vector residuals) {
  for (Index row = 0; row < residuals.size(); ++row) {
    const Sense sense = problem.rows[row].sense;
    if ((sense == Sense::at_most && residuals[row] < 0) || (sense == Sense::at_least && residuals[row] > 0))
      residuals[row] = 0;
  }
  return residuals.stableNorm();
}

double largest_entry(const SymmetricMatrix& matrix) {
  if (!matrix.operators.empty()) return 0;
  if (matrix.entries.empty() && matrix.rank_ones.size() == 1) {
    const RankOne& term = matrix.rank_ones.front();
    return std::abs(term.weight) * std::pow(term.vector.lpNorm<Eigen::Infinity>(), 2);
  }
  std::vector<Entry> entries = matrix.entries;
  merge_entries(entries);
  double largest = 0;
  for (Entry entry : entries) {
    for (const RankOne& term : matrix.rank_ones) {
      if (entry.row < term.first || entry.col >= term.first + term.vector.size()) continue;
      entry.value += term.weight * term.vector[entry.row - term.first] * term.vector[entry.col - term.first];
    }
    largest = std::max(largest, std::abs(entry.value));
  }
  return largest;
}

double relative_gap(double primal, double dual) {
  return std::abs(dual - primal) / (1 + std::abs(primal) + std::abs(dual));
}

double size_of_objectives(double primal, double dual, double offset) {
  return std::min(std::abs(primal) + std::abs(dual), std::abs(primal + offset) + std::abs(dual + offset));
}

double strict_gap(double primal, double dual, double offset) {
  return std::abs(dual - primal) / (1 + size_of_objectives(primal, dual, offset));
}

double strict_rhs_size(double rhs_norm) { return rhs_norm > 0 ? std::min(1.0, rhs_norm) + rhs_norm : 1; }

}  // namespace specbundle::proof
