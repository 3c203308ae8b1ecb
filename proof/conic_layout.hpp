// Where the cones of a conic program lie among its rows, and how far its numbers may be off.
#pragma once

#include <cmath>

#include "base/rounded.hpp"
#include "specbundle/conic.hpp"

namespace specbundle::proof {

struct ConeRows {
  enum class Kind { zero, nonnegative, second_order, semidefinite, exponential, power };

  Kind kind;
  Index first, size;
  /// Of a matrix.
  Index order = 0;
  /// Of a power cone.
  double exponent = 0;
};

/// In the order of the rows. The equalities and the inequalities are the first two, even where there are none.
inline std::vector<ConeRows> cones_of(const ConicProgram& program) {
  using Kind = ConeRows::Kind;
  std::vector<ConeRows> cones = {{Kind::zero, 0, program.equalities}};
  const auto add = [&](Kind kind, Index size, Index order = 0, double exponent = 0) {
    cones.push_back({kind, cones.back().first + cones.back().size, size, order, exponent});
  };
  add(Kind::nonnegative, program.inequalities);
  for (const Index size : program.second_order) add(Kind::second_order, size);
  for (const Index order : program.semidefinite) add(Kind::semidefinite, order * order, order);
  for (Index k = 0; k < program.exponential; ++k) add(Kind::exponential, 3);
  for (const double exponent : program.power) add(Kind::power, 3, 0, exponent);
  return cones;
}

/// A number of a program, as ConicProgram::relative_error describes it.
inline Rounded as_meant(double relative_error, double value) {
  const bool is_exact = relative_error == 0 || (value == std::floor(value) && std::abs(value) < 0x1p53);
  return {value, is_exact ? 0 : inflated(relative_error * std::abs(value)) + kUnderflow};
}
inline Rounded as_meant(const ConicProgram& program, double value) { return as_meant(program.relative_error, value); }

/// The reverse: a number for a program, whose relative error grows to cover it. Where a sum has cancelled, that is
/// large.
inline double as_data(Rounded number, double& relative_error) {
  if (number.error == 0) return number.value;
  // A whole number would pass for exact, and so would twice a half.
  const double value = 2 * number.value == std::floor(2 * number.value)
                           ? std::nextafter(number.value + number.error, kInfinity)
                           : number.value;
  relative_error =
      std::max(relative_error, inflated((number.error + std::abs(value - number.value)) / std::abs(value)));
  return value;
}

}  // namespace specbundle::proof
