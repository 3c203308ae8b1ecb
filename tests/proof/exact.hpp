// Rational arithmetic, in which the tests check claims with no rounding at all. It uses none of the solver's code.
#pragma once

#include <gmpxx.h>

#include "support.hpp"

namespace specbundle::test {

/// The value of a decimal such as -1.25e-3.
inline mpq_class exact_value(std::string word) {
  const std::size_t mark = std::min(word.find('e'), word.size());
  long exponent = mark < word.size() ? std::stol(word.substr(mark + 1)) : 0;
  word.resize(mark);
  if (const std::size_t point = word.find('.'); point != std::string::npos) {
    exponent -= static_cast<long>(word.size() - point - 1);
    word.erase(point, 1);
  }
  mpz_class power;
  mpz_ui_pow_ui(power.get_mpz_t(), 10, std::abs(exponent));
  const mpq_class digits{mpz_class(word, 10)};
  return exponent < 0 ? mpq_class(digits / power) : mpq_class(digits * power);
}

/// Symmetric and dense.
struct ExactMatrix {
  explicit ExactMatrix(Index order) : at(order, std::vector<mpq_class>(order)) {}
  ExactMatrix(const SymmetricMatrix& matrix, Index order) : ExactMatrix(order) {
    for (const Entry& entry : matrix.entries) add(entry.row, entry.col, entry.value);
    for (const auto& [weight, vector, first] : matrix.rank_ones) {
      for (Index i = 0; i < vector.size(); ++i) {
        for (Index j = 0; j <= i; ++j) add(first + i, first + j, mpq_class(weight) * vector[i] * vector[j]);
      }
    }
  }

  void add(Index row, Index col, const mpq_class& value) { at[col][row] = (at[row][col] += value); }

  void add(const mpq_class& weight, const ExactMatrix& other) {
    for (Index i = 0; i < std::ssize(at); ++i) {
      for (Index j = 0; j <= i; ++j) add(i, j, weight * other.at[i][j]);
    }
  }

  /// As Solver::merge() is documented.
  void merge(Index keep, Index drop, int sign) {
    for (auto& row : at) row[keep] += sign * row[drop];
    for (Index j = 0; j < std::ssize(at); ++j) at[keep][j] += sign * at[drop][j];
    at.erase(at.begin() + drop);
    for (auto& row : at) row.erase(row.begin() + drop);
  }

  /// By Gaussian elimination.
  [[nodiscard]] bool is_psd() const {
    auto rest = at;
    for (std::size_t k = 0; k < rest.size(); ++k) {
      if (rest[k][k] < 0) return false;
      for (std::size_t i = k + 1; i < rest.size(); ++i) {
        if (rest[i][k] == 0) continue;
        if (rest[k][k] == 0) return false;
        for (std::size_t j = k + 1; j < rest.size(); ++j) rest[i][j] -= rest[i][k] * rest[k][j] / rest[k][k];
      }
    }
    return true;
  }

  std::vector<std::vector<mpq_class>> at;
};

struct ExactProblem {
  struct ExactRow {
    ExactMatrix matrix;
    Sense sense;
    mpq_class rhs;
  };

  explicit ExactProblem(Index order) : objective(order) {}
  explicit ExactProblem(const Problem& problem) : objective(problem.objective, order(problem)) {
    for (const Row& row : problem.rows) rows.push_back({{row.matrix, order(problem)}, row.sense, row.rhs});
  }

  /// b'y, if y has its signs and  sum y_i A_i - objective_weight C  is psd.
  [[nodiscard]] std::optional<mpq_class> dual_objective(const Vector& dual, int objective_weight) const {
    if (dual.size() != std::ssize(rows)) return {};
    ExactMatrix slack(std::ssize(objective.at));
    slack.add(-objective_weight, objective);
    mpq_class sum;
    for (Index k = 0; k < dual.size(); ++k) {
      if (rows[k].sense == (dual[k] > 0 ? Sense::at_least : Sense::at_most) && dual[k] != 0) return {};
      slack.add(dual[k], rows[k].matrix);
      sum += dual[k] * rows[k].rhs;
    }
    return slack.is_psd() ? std::optional(sum) : std::nullopt;
  }

  [[nodiscard]] bool proves_bound(const Vector& dual, double bound) const {
    const auto value = dual_objective(dual, 1);
    return value && *value <= bound;
  }
  [[nodiscard]] bool proves_infeasibility(const Vector& dual) const { return dual_objective(dual, 0).value_or(0) < 0; }

  ExactMatrix objective;
  std::vector<ExactRow> rows;
};

}  // namespace specbundle::test
