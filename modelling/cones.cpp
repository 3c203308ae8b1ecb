#include "modelling/cones.hpp"

#include <algorithm>
#include <utility>

#include "base/rounded.hpp"

namespace specbundle::modelling {
namespace {

std::vector<Index> shape_of(const std::vector<Variable>& variables) {
  std::vector<Index> shape;
  for (const auto& [cone, order] : variables) {
    require(order > 0, "a variable's order must be positive");
    shape.push_back(is_matrix(cone) ? order : -order);
  }
  return shape;
}

/// A second-order cone of size 1 is a nonnegative scalar.
bool has_small_blocks(const Variable& variable) { return variable.cone == Cone::second_order && variable.order > 1; }

Index standard_order(const Variable& variable) {
  if (has_small_blocks(variable)) return 2 * (variable.order - 1);
  return variable.cone == Cone::free || variable.cone == Cone::hermitian ? 2 * variable.order : variable.order;
}

}  // namespace

void add_term(int row, int col, double coefficient, bool imaginary, Linear& sum) {
  if (coefficient == 0 || (imaginary && row == col)) return;
  const double value = row == col ? coefficient : coefficient / 2;
  (imaginary ? sum.imaginary : sum.matrix.entries).push_back({row, col, value});
  if (row != col && std::abs(value) < std::numeric_limits<double>::min())
    sum.matrix.errors.push_back({row, col, kUnderflow});
}

Cones::Cones(const std::vector<Variable>& variables) : shape_(shape_of(variables)), validator_(shape_) {
  int first = 0;
  int standard = 0;
  for (const Variable& variable : variables) {
    placed_.push_back({variable, first, standard});
    first += static_cast<int>(variable.order);
    standard += static_cast<int>(standard_order(variable));
    plain_ = plain_ && (variable.cone == Cone::semidefinite || variable.cone == Cone::nonnegative);
  }
}

const Cones::Placed& Cones::holding(Index index) const {
  require(index >= 0 && index < placed_.back().first + placed_.back().order, "an index lies outside X");
  return *std::prev(std::ranges::upper_bound(placed_, index, {}, &Placed::first));
}

bool Cones::keeps_trace() const {
  return std::ranges::none_of(placed_, [](const Placed& at) { return at.cone == Cone::free || has_small_blocks(at); });
}

Problem Cones::empty_problem() const {
  Problem problem;
  for (const Placed& at : placed_) {
    if (!has_small_blocks(at)) {
      problem.blocks.push_back(is_matrix(at.cone) ? standard_order(at) : -standard_order(at));
      continue;
    }
    problem.blocks.insert(problem.blocks.end(), at.order - 1, 2);
    std::vector<Entry> shares = {{at.standard, at.standard, -1}};
    for (int top = at.standard; top < at.standard + standard_order(at); top += 2) {
      shares.push_back({top + 1, top + 1, 1});
      if (top > at.standard) problem.rows.push_back({{{{top - 2, top - 2, 1}, {top, top, -1}}}});
    }
    problem.rows.push_back({{std::move(shares)}});
  }
  return problem;
}

void Cones::place(const Entry& entry, bool is_error, std::vector<Entry>& entries) const {
  const Placed& at = holding(entry.row);
  const int row = entry.row - at.first;
  const int col = entry.col - at.first;
  const auto order = static_cast<int>(at.order);
  const auto add = [&](int i, int j, double value) { entries.push_back({at.standard + i, at.standard + j, value}); };
  if (at.cone == Cone::free) {
    add(2 * row, 2 * row, entry.value);
    add(2 * row + 1, 2 * row + 1, is_error ? entry.value : -entry.value);
  } else if (has_small_blocks(at) && row == 0) {
    add(0, 0, 2 * entry.value);
  } else if (has_small_blocks(at)) {
    add(2 * row - 2, 2 * row - 1, entry.value);
  } else {
    add(row, col, entry.value);
  }
  if (at.cone != Cone::hermitian) return;
  add(order + row, order + col, entry.value);
  if (!is_error || row == col) return;
  add(order + row, col, entry.value);
  add(order + col, row, entry.value);
}

template <typename Term>
void Cones::place_whole(std::vector<Term>& terms) const {
  for (Term& term : std::exchange(terms, {})) {
    const Placed& at = holding(term.first);
    require(is_matrix(at.cone), "a rank-one term or an operator needs a variable that is a matrix");
    term.first += at.standard - at.first;
    terms.push_back(term);
    term.first += at.order;
    if (at.cone == Cone::hermitian) terms.push_back(std::move(term));
  }
}

SymmetricMatrix Cones::standard(Linear linear, std::string_view what, Index number) const {
  SymmetricMatrix& matrix = linear.matrix;
  if (plain_ && linear.imaginary.empty()) return std::move(matrix);
  validator_.prepare(matrix, what, number);
  for (const Entry& entry : std::exchange(matrix.entries, {})) place(entry, false, matrix.entries);
  for (const Entry& entry : std::exchange(matrix.errors, {})) place(entry, true, matrix.errors);
  place_whole(matrix.rank_ones);
  place_whole(matrix.operators);
  for (const auto& [row, col, value] : linear.imaginary) {
    const Placed& at = holding(row);
    require(at.cone == Cone::hermitian && &holding(col) == &at && row != col,
            "an imaginary entry must lie in a Hermitian variable, off its diagonal");
    const int upper = at.standard - at.first;
    const auto lower = static_cast<int>(upper + at.order);
    matrix.entries.push_back({lower + row, upper + col, value});
    matrix.entries.push_back({lower + col, upper + row, -value});
  }
  return std::move(matrix);
}

void Cones::read(ModelResult& result) const {
  if (result.factor.rows() == 0) return;
  if (plain_) {
    result.values = result.factor.rowwise().squaredNorm();
    return;
  }
  const Index order = placed_.back().first + placed_.back().order;
  const Factor standard = std::exchange(result.factor, Factor::Zero(order, result.factor.cols()));
  result.values.resize(order);
  for (const Placed& at : placed_) {
    const auto rows = standard.middleRows(at.standard, standard_order(at));
    const auto entry = [&](Index i, Index j) { return rows.row(i).dot(rows.row(j)); };
    const auto value = [&](Index k) {
      if (at.cone == Cone::free) return entry(2 * k, 2 * k) - entry(2 * k + 1, 2 * k + 1);
      if (has_small_blocks(at)) return 2 * (k == 0 ? entry(0, 0) : entry(2 * k - 2, 2 * k - 1));
      return entry(k, k) + (at.cone == Cone::hermitian ? entry(at.order + k, at.order + k) : 0);
    };
    for (Index k = 0; k < at.order; ++k) result.values[at.first + k] = value(k);
    if (at.cone == Cone::free || has_small_blocks(at)) continue;
    result.factor.middleRows(at.first, at.order) = rows.topRows(at.order);
    if (at.cone != Cone::hermitian) continue;
    if (result.imaginary_factor.rows() == 0) result.imaginary_factor.setZero(order, standard.cols());
    result.imaginary_factor.middleRows(at.first, at.order) = rows.bottomRows(at.order);
  }
}

}  // namespace specbundle::modelling
