// Random binary programs with every kind of row, and their optima by trying everything.
#pragma once

#include <bit>
#include <numeric>

#include "specbundle/binary.hpp"
#include "support.hpp"

namespace specbundle::test {

inline double sum_at(const std::vector<Entry>& terms, const std::vector<int>& x) {
  double sum = 0;
  for (const auto& [row, col, value] : terms) sum += value * x.at(row) * x.at(col);
  return sum;
}

inline bool meets_rows(const BinaryProgram& program, const std::vector<int>& x) {
  return std::ranges::all_of(program.rows, [&](const BinaryRow& row) {
    return sum_at(row.terms, x) >= row.lower && sum_at(row.terms, x) <= row.upper;
  });
}

/// Of a program with small whole numbers, as a maximum and without the constant. Minus infinity if it is infeasible.
inline double enumerated_maximum(const BinaryProgram& program) {
  const int size = program.objective.variables;
  const auto values_of = [&](const std::vector<Entry>& terms) {
    std::vector<int> values(1U << size);
    for (const auto& [row, col, value] : terms) values[1U << row | 1U << col] += static_cast<int>(value);
    int* const sums = values.data();
    for (int bit = 1; bit < 1 << size; bit *= 2) {
      for (int set = bit; set < 1 << size; set = (set + 1) | bit) sums[set] += sums[set ^ bit];
    }
    return values;
  };
  std::vector<int> feasible(1U << size);
  std::iota(feasible.begin(), feasible.end(), 0);
  for (const BinaryRow& row : program.rows) {
    const std::vector<int> sums = values_of(row.terms);
    std::erase_if(feasible, [&](int set) { return sums[set] < row.lower || sums[set] > row.upper; });
  }
  const std::vector<int> values = values_of(program.objective.terms);
  double best = -kInfinity;
  for (const int set : feasible) best = std::max<double>(best, program.maximise ? values[set] : -values[set]);
  return best;
}

enum class RowKind {
  conflict,
  ordering,
  choice,
  cardinality,
  knapsack,
  equality,
  range,
  quadratic,
  quadratic_equality
};
constexpr int kKindsOfRows = 9;

/// Its sides lie near its sum at x, and with `may_break` a step beyond.
inline BinaryRow random_row(RowKind kind, const std::vector<int>& x, bool may_break, Random& random) {
  std::vector<int> members(x.size());
  std::iota(members.begin(), members.end(), 0);
  std::ranges::shuffle(members, random);
  const int size = static_cast<int>(x.size());
  members.resize(std::min(size, kind == RowKind::conflict ? 2
                                : kind <= RowKind::choice ? 3
                                                          : pick(4, size + 4, random)));
  BinaryRow row;
  for (const int member : members) {
    const int weight = kind <= RowKind::ordering      ? 2 * pick(0, 1, random) - 1
                       : kind <= RowKind::cardinality ? 1
                                                      : pick(kind == RowKind::knapsack ? 1 : -9, 9, random);
    row.terms.push_back({member, member, 1.0 * weight});
    for (int count = 0; count < 2 && kind >= RowKind::quadratic; ++count)
      row.terms.push_back({member, members[random() % members.size()], 1.0 * pick(-3, 3, random)});
  }
  row.lower = row.upper = sum_at(row.terms, x) + (may_break ? pick(-1, 1, random) : 0);
  if (kind == RowKind::ordering || kind == RowKind::range) row.upper += kind == RowKind::range ? pick(1, 5, random) : 1;
  if (kind == RowKind::conflict || kind == RowKind::knapsack) row.lower = -kInfinity;
  if (kind == RowKind::quadratic) (random() % 2 == 0 ? row.lower = -kInfinity : row.upper = kInfinity);
  return row;
}

/// The first row is of the given kind.
inline BinaryProgram random_program(int variables, RowKind kind, int rows, bool may_break, Random& random) {
  BinaryProgram program{{variables}, {}, random() % 2 == 0};
  for (int count = pick(1, 6, random) * variables; count > 0; --count)
    program.objective.terms.push_back(
        {pick(0, variables - 1, random), pick(0, variables - 1, random), 1.0 * pick(-20, 20, random)});
  std::vector<int> x(variables);
  for (int& value : x) value = pick(0, 1, random);
  for (int count = 0; count < rows; ++count)
    program.rows.push_back(
        random_row(count == 0 ? kind : RowKind{pick(0, kKindsOfRows - 1, random)}, x, may_break, random));
  return program;
}

}  // namespace specbundle::test
