#include "modelling/conic_origin.hpp"

#include <cmath>
#include <utility>

#include "proof/conic_layout.hpp"

namespace specbundle::modelling {

Origin origin_at(const ConicProgram& program, Vector point) {
  std::vector<Sum> slacks(program.rhs.size());
  for (Index row = 0; row < program.rhs.size(); ++row) slacks[row].add(proof::as_meant(program, program.rhs[row]));
  for (const auto& [row, col, value] : program.matrix) {
    if (point[col] != 0) slacks[row].add_product(proof::as_meant(program, -value), {point[col]});
  }
  Sum constant;
  constant.add(proof::as_meant(program, program.constant));
  for (Index col = 0; col < point.size(); ++col) {
    if (point[col] != 0) constant.add_product(proof::as_meant(program, program.cost[col]), {point[col]});
  }
  Origin origin{std::move(point), {}, constant.total()};
  origin.rhs.reserve(slacks.size());
  for (const Sum& slack : slacks) {
    origin.rhs.push_back(slack.total());
    if (const double side = origin.rhs.back().value; side != 0) origin.rhs_norm = std::hypot(origin.rhs_norm, side);
  }
  return origin;
}

}  // namespace specbundle::modelling
