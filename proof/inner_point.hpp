// Proves that an exactly feasible point lies near an answer, and that it is at least so good.
#pragma once

#include <optional>

#include "proof/equations.hpp"
#include "specbundle/conic.hpp"

namespace specbundle::proof {

/// In each row of its factor, the entries are whole multiples of 2^-kFactorBits times the largest one's leading bit.
inline constexpr int kFactorBits = 52;

/// X = R R' + E meets the rows exactly, for some psd E within the radii of its entries.
struct InnerPoint {
  Factor factor;
  std::vector<Entry> entries;
  Vector radii;
  std::vector<Dependency> dependencies;  ///< among the rows
  /// At most <C,X>, also as its shortest decimal.
  double value = 0;
};

/// E starts as the diagonal matrix of the margins, and stays zero in the rows whose margin is 0. The problem's rows
/// must be equalities of plain entries. `most_work` is as in base/work.hpp.
std::optional<InnerPoint> prove_inner_point(const Problem& problem, Factor factor, const Vector& margins,
                                            double most_work);

/// Some x within the radii meets the equalities exactly, and all of them meet the other cones.
struct InnerConicPoint {
  Vector values, radii;
  std::vector<Dependency> dependencies;  ///< among the equalities
  /// At least its objective, also as its shortest decimal.
  double value = 0;
};

std::optional<InnerConicPoint> prove_inner_point(const ConicProgram& program, Vector x, double most_work);

/// A point near x whose objective is negative, in a program with b = 0, no constant and no quadratic terms.
std::optional<InnerConicPoint> prove_inner_ray(const ConicProgram& homogeneous, const Vector& x);

}  // namespace specbundle::proof
