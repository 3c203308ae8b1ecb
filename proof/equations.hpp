// A system of linear equations, and those of them that follow exactly from the others.
#pragma once

#include <functional>

#include "base/rounded.hpp"
#include "specbundle/types.hpp"

namespace specbundle::proof {

/// No Gram matrix is formed that takes more products than this.
inline constexpr double kMostGramProducts = 3e8;

/// For each equation, its constant plus the sum of its coefficients times their unknowns is 0.
struct Equations {
  using Visit = std::function<void(int unknown, int equation, Rounded coefficient)>;

  std::function<void(const Visit&)> for_each;
  std::vector<Rounded> constants;
  /// How far each unknown would like to move, roughly. Without them, the coefficients decide.
  Vector scales = {};
  /// Beyond their errors, the radii allow for this share of all numbers.
  double allowance = 0;
  /// As in base/work.hpp.
  double most_work = kInfinity;
  /// Where the unknowns count from some point: the constants as they were before that was put in.
  std::vector<Rounded> original_constants = {};
};

/// Equations with weights whose sum is exactly 0 = 0. The first has the weight 1, and so follows from the others.
using Dependency = std::vector<std::pair<int, double>>;

/// One for each equation that repeats an earlier one, with either sign.
std::vector<Dependency> repeated_equations(const Equations& equations);
/// Among the equations that are kept: some dependencies whose weights are small fractions. No first equation is in
/// another. They hold for the numbers' shortest decimals too.
std::vector<Dependency> implied_equations(const Equations& equations, const std::vector<bool>& is_kept);

}  // namespace specbundle::proof
