#include "modelling/conic_analysis.hpp"

namespace specbundle::modelling {

void Sweep::go_on_with(ConicProgram next) {
  const auto shape = [](const ConicProgram& of) {
    return std::tuple(of.cost.size(), of.rhs.size(), of.equalities, of.inequalities, of.second_order, of.semidefinite,
                      of.exponential, of.power, of.relative_error);
  };
  const auto is_same = [](const Entry& a, const Entry& b) {
    return a.row == b.row && a.col == b.col && a.value == b.value;
  };
  // The elimination relies on the costs that are 0, and whether a matrix is complex depends on b too.
  const bool fits = shape(program) == shape(next) && std::ranges::equal(program.matrix, next.matrix, is_same) &&
                    std::ranges::equal(program.quadratic, next.quadratic, is_same) &&
                    (program.cost.array() != 0 || next.cost.array() == 0).all() &&
                    (!analysis.is_complex || *analysis.is_complex == complex_cones(next));
  if (!fits) analysis = {};
  program = std::move(next);
}

}  // namespace specbundle::modelling
