// A conic program with its origin moved. Large data that x nearly cancels then no longer hide what is left of them.
#pragma once

#include "base/rounded.hpp"
#include "specbundle/conic.hpp"

namespace specbundle::modelling {

/// The program in x - point has the same A and c, and these in the place of b and the constant.
struct Origin {
  Vector point;
  std::vector<Rounded> rhs;
  Rounded constant;
  double rhs_norm = 0;
};

Origin origin_at(const ConicProgram& program, Vector point);

}  // namespace specbundle::modelling
