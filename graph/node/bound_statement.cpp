#include "graph/node/bound_statement.hpp"

#include "base/sparse_cholesky.hpp"

namespace specbundle::graph {

BoundStatement::BoundStatement(const NodeSdp& sdp, double factor, bool is_ray, std::string& text)
    : sdp_(sdp), factor_(factor), stretch_(sdp.parts / (sdp.parts - 1.0)), is_ray_(is_ray), text_(text) {
  Statement(text_, "bound") << (is_ray ? 0 : factor);
}

// With p for what a side leaves, the entries of a linear side add up to 2 p, and those of a quadratic one to 4 p.
void BoundStatement::add_row(double weight, const NodeRow& row) {
  if (sdp_.parts > 2)  // (K - 1) X(i,j) + 1
    return add_clique((sdp_.parts - 1) * weight, std::array{2 * row.entries[0].row, 2 * row.entries[0].col});
  if (row.literal == 0) {
    const bool is_linear = std::ranges::all_of(row.entries, [](const Entry& entry) { return entry.row == 0; });
    Statement(text_, "row") << (is_linear ? 2 : 4) * factor_ * weight << row.source;
    return;
  }
  Statement product(text_, "product");
  product << factor_ * weight << row.source;
  row.literal > 0 ? product << row.literal : product << "row" << (row.source ^ 1);
}

void BoundStatement::add_cut(double weight, const Row& cut) {
  const std::vector<Entry>& entries = cut.matrix.entries;
  if (entries.size() == 1) return add_clique(weight, std::array{2 * entries[0].row, 2 * entries[0].col});
  Statement cycle(text_, "cycle");
  cycle << factor_ * stretch_ * weight << entries.size();
  for (const auto& [row, col, value] : entries) cycle << row << 2 * col + (value > 0 ? 1 : 0);
}

void BoundStatement::name_null(Index number, Statement& statement) const {
  number < std::ssize(sdp_.null_sides) ? statement << sdp_.null_sides[number] : statement << "balance";
}

void BoundStatement::add_null(Index number, const Vector& h) {
  Statement null(text_, "null");
  name_null(number, null);
  for (const double value : h) null << factor_ * value;
}

void BoundStatement::add_diagonal(const Vector& of_slack) {
  Statement diagonal(text_, "diagonal");
  for (const double value : of_slack) diagonal << 2 * factor_ * stretch_ * value;
}

void BoundStatement::finish(const Problem& problem, std::span<const Row> cuts, const Vector& dual) {
  const auto is_square = [&](Index number) { return !problem.rows[sdp_.order + number].matrix.rank_ones.empty(); };
  for (Index number = 0; number < std::ssize(sdp_.null_vectors); ++number) {
    if (!is_square(number)) add_null(number, -dual[sdp_.order + number] * Vector::Unit(sdp_.order, 0));
  }
  // The checker has the exact weights, which differ from those of the proof by a few roundings.
  constexpr double kRoundings = 8 * kUnitRoundoff;
  Vector diagonal = Vector::Zero(sdp_.order);
  std::vector<Entry> pattern;
  const auto add = [&](double weight, const SymmetricMatrix& matrix) {
    for (const auto& [row, col, value] : weight != 0 ? std::span(matrix.entries) : std::span<const Entry>()) {
      if (row == col) diagonal[row] += weight * value;
      if (row != col) pattern.push_back({row, col, 1});
      for (const int end : {row, col}) diagonal[end] += kRoundings * std::abs(weight * value);
    }
  };
  add(is_ray_ ? 0 : -1, problem.objective);
  Index row = 0;
  for (const std::span<const Row> rows : {std::span(problem.rows), cuts}) {
    for (const Row& own : rows) add(dual[row++], own.matrix);
  }
  add_diagonal(diagonal);
  for (Index number = 0; number < std::ssize(sdp_.null_vectors); ++number) {
    if (!is_square(number) || !(dual[sdp_.order + number] > 0)) continue;
    Statement square(text_, "square");
    // Twice the multiplier costs nothing, and is above it after any rounding.
    name_null(number, square << 4 * factor_ * stretch_ * dual[sdp_.order + number]);
  }
  Statement(text_, "order").list(SparseCholesky(upper_matrix(sdp_.order, pattern)).permutation());
}

}  // namespace specbundle::graph
