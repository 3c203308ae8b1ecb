#include "proof/free_variables.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include "base/rounded.hpp"
#include "proof/certificate.hpp"

namespace specbundle::proof {
namespace {

constexpr Index kCostRow = -1;

struct ScalarData {
  std::vector<std::pair<Index, double>> values = {};  // with their rows, in order
  std::vector<std::pair<Index, double>> errors = {};
  bool is_implicit = false;
  /// Otherwise it lies in a larger block, where no entry links it to another index. Proofs pass over such scalars.
  bool is_block = false;
};

/// By index.
std::map<int, ScalarData> scalar_data(const Problem& problem) {
  const auto matrix_of = [&](Index row) -> auto& {
    return row == kCostRow ? problem.objective : problem.rows[row].matrix;
  };
  std::vector<bool> is_linked(order(problem));
  for (Index row = kCostRow; row < std::ssize(problem.rows); ++row) {
    for (const Entry& entry : matrix_of(row).entries) {
      if (entry.row != entry.col) is_linked[entry.row] = is_linked[entry.col] = true;
    }
  }
  if (std::ranges::find(is_linked, false) == is_linked.end()) return {};
  std::map<int, ScalarData> scalars;
  std::vector<ScalarData*> at(is_linked.size());
  for (int index = 0; const Index block : problem.blocks) {
    for (Index k = 0; k < std::abs(block); ++k, ++index) {
      if (!is_linked[index])
        at[index] = &scalars.emplace_hint(scalars.end(), index, ScalarData{.is_block = block <= 1})->second;
    }
  }
  for (Index row = kCostRow; row < std::ssize(problem.rows); ++row) {
    const SymmetricMatrix& matrix = matrix_of(row);
    for (const Entry& entry : matrix.entries) {
      if (at[entry.row] == nullptr || entry.value == 0) continue;
      at[entry.row]->values.emplace_back(row, entry.value);
      if (matrix.relative_error > 0)
        at[entry.row]->errors.emplace_back(row, inflated(matrix.relative_error * std::abs(entry.value)) + kUnderflow);
    }
    for (const Entry& entry : matrix.errors) {
      if (at[entry.row] != nullptr && entry.value != 0) at[entry.row]->errors.emplace_back(row, entry.value);
    }
    const auto cover = [&](Index first, Index size) {
      for (ScalarData* scalar : std::span(at).subspan(first, size)) {
        if (scalar != nullptr) scalar->is_implicit = true;
      }
    };
    for (const RankOne& term : matrix.rank_ones) cover(term.first, term.vector.size());
    for (const Operator& term : matrix.operators) cover(term.first, term.order);
  }
  return scalars;
}

using Sides = std::array<std::vector<int>, 2>;

/// Scalars whose data are the same up to a sign, by that sign, where both occur. For a proof, data with errors must be
/// promised to be so.
std::vector<Sides> opposite_groups(const std::map<int, ScalarData>& scalars, const Problem& problem, bool for_proof) {
  std::map<Index, Index> pair_of;
  for (const Index first : problem.free_variables) pair_of[first] = pair_of[first + 1] = first;
  std::map<std::pair<Index, std::vector<std::pair<Index, double>>>, Sides> by_data;
  for (const auto& [index, scalar] : scalars) {
    const bool is_exact = !for_proof || scalar.errors.empty() || problem.opposites_are_exact;
    if (scalar.is_implicit || scalar.values.empty() || !(is_exact || pair_of.contains(index))) continue;
    if (for_proof && !scalar.is_block) continue;
    auto values = scalar.values;
    const bool negative = values[0].second < 0;
    for (auto& [row, value] : values) value = negative ? -value : value;
    by_data[{is_exact ? -1 : pair_of[index], std::move(values)}][negative ? 1 : 0].push_back(index);
  }
  std::vector<Sides> groups;
  for (auto& [values, sides] : by_data) {
    if (!sides[0].empty() && !sides[1].empty()) groups.push_back(std::move(sides));
  }
  return groups;
}

Enclosure enclosed(const SymmetricMatrix& matrix, Index order, double shift) {
  const Weighted<SymmetricMatrix> summand{1, &matrix};
  return enclose(order, {&summand, 1}, shift);
}

/// A proved lower bound on the lowest eigenvalue, or 0.
double eigenvalue_floor(const SymmetricMatrix& matrix, Index order) {
  CholeskyProver prover;
  double least = kInfinity;
  const UpperMatrix plain = enclosed(matrix, order, 0).sparse;
  for (Index i = 0; i < order; ++i) least = std::min(least, plain.diagonal(i));
  for (const double share : {1e-2, 1e-6, 1e-11}) {
    if (prover.prove(enclosed(matrix, order, -share * least)) == Verdict::proved) return share * least;
  }
  return 0;
}

}  // namespace

FreeVariables::FreeVariables(const Problem& problem) {
  std::map<int, ScalarData> scalars = scalar_data(problem);
  for (const auto& [plus, minus] : opposite_groups(scalars, problem, false)) {
    for (std::size_t k = 0; k < std::max(plus.size(), minus.size()); ++k)
      halves_.push_back({plus[k % plus.size()], minus[k % minus.size()]});
  }
  if (halves_.empty()) return;
  const auto groups = opposite_groups(scalars, problem, true);
  if (groups.empty()) return;
  rows_.resize(problem.rows.size());
  for (const auto& [plus, minus] : groups) {
    std::map<Index, Rounded> sums;
    for (const auto& [row, value] : scalars[plus[0]].values) sums[row] = sums[row] + Rounded{value};
    for (const auto& [row, error] : scalars[plus[0]].errors) sums[row] = sums[row] + Rounded{0, error};
    for (const auto& [row, sum] : sums) {
      if (row != kCostRow) rows_[row].push_back({static_cast<int>(costs_.size()), sum});
    }
    costs_.push_back(sums[kCostRow]);
    for (const auto* side : {&plus, &minus}) indices_.insert(indices_.end(), side->begin(), side->end());
  }
  for (const int index : indices_) scalars.erase(index);
  for (const Row& row : problem.rows) is_signed_.push_back(row.sense != Sense::equal);
  for (const auto& [index, scalar] : scalars) {
    if (scalar.is_block && scalar.values.size() == 1 && scalar.values[0].first != kCostRow)
      is_signed_[scalar.values[0].first] = true;
  }
}

bool FreeVariables::are_all_known() const {
  const std::set<int> known(indices_.begin(), indices_.end());
  return std::ranges::all_of(halves_,
                             [&](const auto& pair) { return known.contains(pair[0]) && known.contains(pair[1]); });
}

std::vector<Rounded> FreeVariables::residuals(const Vector& dual) const {
  std::vector<Sum> sums(costs_.size());
  for (Index row = 0; row < std::ssize(rows_); ++row) {
    for (const auto& [equality, number] : rows_[row]) sums[equality].add_product(number, {-dual[row]});
  }
  std::vector<Rounded> result;
  for (std::size_t k = 0; k < sums.size(); ++k) {
    sums[k].add(costs_[k]);
    result.push_back(sums[k].total());
  }
  return result;
}

SymmetricMatrix FreeVariables::gram(const Vector& weights) const {
  SymmetricMatrix matrix;
  std::vector<bool> is_reached(costs_.size());
  for (Index row = 0; row < std::ssize(rows_); ++row) {
    for (auto one = rows_[row].begin(); weights[row] > 0 && one != rows_[row].end(); ++one) {
      is_reached[one->equality] = true;
      for (auto other = one; other != rows_[row].end(); ++other) {
        const Rounded product = Rounded{weights[row]} * one->number * other->number;
        matrix.entries.push_back({one->equality, other->equality, product.value});
        if (product.error != 0) matrix.errors.push_back({one->equality, other->equality, product.error});
      }
    }
  }
  for (int k = 0; k < std::ssize(costs_); ++k) {
    if (!is_reached[k]) matrix.entries.push_back({k, k, 1});
  }
  return matrix;
}

Vector FreeVariables::mobility(const Vector& dual) const {
  const double largest = std::max(dual.lpNorm<Eigen::Infinity>(), kUnderflow);
  return Vector::NullaryExpr(dual.size(),
                             [&](Index row) { return is_signed_[row] ? std::abs(dual[row]) / largest : 1; });
}

Vector FreeVariables::corrected(Vector dual) const {
  if (indices_.empty() || !dual.allFinite()) return dual;
  const Index count = std::ssize(costs_);
  const Vector weights = mobility(dual);
  UpperMatrix matrix = enclosed(gram(weights), count, 0).sparse;
  for (Index k = 0; k < count; ++k) matrix.diagonal(k) *= 1 + 1e-12;
  SparseCholesky cholesky(matrix);
  if (!cholesky.factor(matrix)) return dual;
  for (int pass = 0; pass < 3; ++pass) {
    const std::vector<Rounded> rest = residuals(dual);
    const Vector step = cholesky.solve(Vector::NullaryExpr(count, [&](Index k) { return rest[k].value; }));
    for (Index row = 0; row < dual.size(); ++row) {
      for (const auto& [equality, number] : rows_[row]) dual[row] += weights[row] * number.value * step[equality];
    }
  }
  return dual;
}

// If the rows that may move give B B' >= floor I, then the shortest correction is at most |residual| / sqrt(floor).
std::optional<Vector> FreeVariables::radii(const Vector& dual) const {
  Vector moves = Vector::Zero(dual.size());
  Vector sizes(costs_.size());
  std::ranges::transform(residuals(dual), sizes.begin(),
                         [](Rounded rest) { return std::abs(rest.value) + rest.error; });
  if (!sizes.allFinite()) return {};
  if ((sizes.array() == 0).all()) return moves;
  const double length = inflated(std::sqrt(real(sizes.size())) * std::max(sizes.maxCoeff(), 1e-150));

  const Vector weights = mobility(dual);
  for (Index row = 0; row < dual.size(); ++row) {
    if (rows_[row].empty() || !(weights[row] > kHalfDigits)) continue;  // A smaller multiplier could lose its sign.
    moves[row] = 1;
    for (const Coefficient& coefficient : rows_[row]) sizes[coefficient.equality] = 0;
  }
  if (!(sizes.array() == 0).all()) return {};  // An equality is missed, and nothing in it can move.
  const double floor = eigenvalue_floor(gram(moves), sizes.size());
  const double radius = inflated(length / std::sqrt(floor)) + 1e-300;
  if (!std::isfinite(radius)) return {};
  return radius * moves;
}

}  // namespace specbundle::proof
