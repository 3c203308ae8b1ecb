#include "modelling/cones/cones.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "base/require.hpp"
#include "base/rounded.hpp"

namespace specbundle::modelling {
namespace {

class NonnegativeCone final : public ConeType {
  [[nodiscard]] bool is_matrix() const override { return false; }
};

std::vector<Index> shape_of(const std::vector<Variable>& variables) {
  std::vector<Index> shape;
  for (const auto& [cone, order] : variables) {
    require(order > 0, "a variable's order must be positive");
    shape.push_back(type_of({cone, order}).is_matrix() ? order : -order);
  }
  return shape;
}

}  // namespace

const ConeType& type_of(const Variable& variable) {
  static const ConeType semidefinite;
  static const NonnegativeCone nonnegative;
  // clang-format off
  switch (variable.cone) {
    case Cone::semidefinite:
    case Cone::doubly_nonnegative: return semidefinite;  // modelling/nonnegative.hpp adds X >= 0.
    case Cone::hermitian:          return hermitian_cone();
    case Cone::nonnegative:        return nonnegative;
    case Cone::free:               return free_cone();
    case Cone::second_order:       return variable.order > 1 ? second_order_cone() : nonnegative;
  }
  // clang-format on
  throw std::invalid_argument("a variable has an unknown cone");
}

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
    const Placed& at = placed_.emplace_back(Placed{variable, first, standard, &type_of(variable)});
    Problem alone;
    at.type->declare(at, alone);
    first += static_cast<int>(variable.order);
    standard += static_cast<int>(order(alone));
    plain_ = plain_ && (variable.cone == Cone::semidefinite || variable.cone == Cone::doubly_nonnegative ||
                        variable.cone == Cone::nonnegative);
  }
}

const Placed& Cones::holding(Index index) const {
  require(index >= 0 && index < placed_.back().first + placed_.back().order, "an index lies outside X");
  return *std::prev(std::ranges::upper_bound(placed_, index, {}, &Placed::first));
}

bool Cones::keeps_trace() const { return std::ranges::all_of(placed_, &ConeType::keeps_trace, &Placed::type); }

Problem Cones::empty_problem() const {
  Problem problem;
  for (const Placed& at : placed_) at.type->declare(at, problem);
  return problem;
}

template <typename Place>
void Cones::place(const std::vector<Entry>& given, std::vector<Entry>& entries, const Place& place_one) const {
  for (const auto& [row, col, value] : given) {
    const Placed& at = holding(row);
    const std::size_t before = entries.size();
    place_one(at, {row - at.first, col - at.first, value});
    for (Entry& entry : std::span(entries).subspan(before))
      entry = {entry.row + at.standard, entry.col + at.standard, entry.value};
  }
}

template <typename Term>
void Cones::place_whole(std::vector<Term>& terms) const {
  for (const Term& term : std::exchange(terms, {})) {
    const Placed& at = holding(term.first);
    require(at.type->is_matrix(), "a rank-one term or an operator needs a variable that is a matrix");
    for (const Index copy : at.type->copies(at)) terms.emplace_back(term).first += at.standard - at.first + copy;
  }
}

SymmetricMatrix Cones::standard(Linear linear, std::string_view what, Index number) const {
  SymmetricMatrix& matrix = linear.matrix;
  if (plain_ && linear.imaginary.empty()) return std::move(matrix);
  validator_.prepare(matrix, what, number);
  for (std::vector<Entry>* entries : {&matrix.entries, &matrix.errors}) {
    place(std::exchange(*entries, {}), *entries, [&](const Placed& at, const Entry& entry) {
      at.type->place(at, entry, entries == &matrix.errors, *entries);
    });
  }
  place(linear.imaginary, matrix.entries, [&](const Placed& at, const Entry& entry) {
    require(entry.col >= 0 && entry.col < at.order && entry.row != entry.col &&
                at.type->place_imaginary(at, entry, matrix.entries),
            "an imaginary entry must lie in a Hermitian variable, off its diagonal");
  });
  place_whole(matrix.rank_ones);
  place_whole(matrix.operators);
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
  for (const Placed& at : placed_) at.type->read(at, standard, result);
}

}  // namespace specbundle::modelling
