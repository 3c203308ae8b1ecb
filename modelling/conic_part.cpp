#include "modelling/conic_part.hpp"

#include <cmath>

namespace specbundle::modelling {

ConicPart part_used_by(const ConicProgram& program, const Vector& z, bool only_inside) {
  constexpr double kNegligible = 1e-5;  // On the boundary of a cone, errors of 1e-12 show as their roots.
  Vector sizes = program.rhs.cwiseAbs();
  for (const auto& [row, col, value] : program.matrix) sizes[row] = std::max(sizes[row], std::abs(value));
  sizes = sizes.cwiseProduct(z.cwiseAbs());
  const double least = kNegligible * sizes.lpNorm<Eigen::Infinity>();

  ConicPart part{{.cost = Vector::Zero(program.cost.size()), .relative_error = program.relative_error}, {}};
  std::vector<int> place(z.size(), -1);
  Index first = 0;
  const auto takes = [&](Index count, bool may_take = true) {
    const bool is_used = may_take && sizes.segment(first, count).maxCoeff() > least;
    for (const Index end = first + count; first < end; ++first) {
      if (!is_used) continue;
      place[first] = static_cast<int>(part.rows.size());
      part.rows.push_back(first);
    }
    return is_used;
  };
  for (Index k = 0; k < program.equalities; ++k) part.program.equalities += takes(1) ? 1 : 0;
  for (Index k = 0; k < program.inequalities; ++k) part.program.inequalities += takes(1) ? 1 : 0;
  for (const Index size : program.second_order) {
    // The cone of a square that only the objective uses keeps every ray on its boundary, where it adds nothing.
    const bool is_inside = z.segment(first + 1, size - 1).norm() < (1 - kNegligible) * z[first];
    if (takes(size, is_inside || !only_inside)) part.program.second_order.push_back(size);
  }
  for (const Index order : program.semidefinite) {
    if (takes(order * order)) part.program.semidefinite.push_back(order);
  }
  for (Index k = 0; k < program.exponential; ++k) part.program.exponential += takes(3) ? 1 : 0;
  for (const double exponent : program.power) {
    if (takes(3)) part.program.power.push_back(exponent);
  }
  part.program.rhs = program.rhs(part.rows);
  for (const auto& [row, col, value] : program.matrix) {
    if (place[row] >= 0) part.program.matrix.push_back({place[row], col, value});
  }
  return part;
}

}  // namespace specbundle::modelling
