#include "proof/linear.hpp"

#include <cmath>

#include "base/arithmetic.hpp"

namespace specbundle::proof {

LinearProof prove_linear(const UnitProgram& program, std::span<const double> multipliers) {
  const StandardArithmetic arithmetic;
  std::vector<Sum> left(program.costs.size());
  Sum total;
  for (std::size_t k = 0; k < program.rows.size(); ++k) {
    if (!(multipliers[k] > 0 && std::isfinite(multipliers[k]))) continue;
    total.add_product({multipliers[k]}, {program.rows[k].rhs});
    for (const auto [index, value] : program.rows[k].coefficients) left[index].add_product({-multipliers[k]}, {value});
  }
  LinearProof proved;
  for (std::size_t k = 0; k < left.size(); ++k) {
    left[k].add({program.costs[k]});
    const double cost = left[k].total().upper();  // No variable is negative.
    total.add({cost * (cost > 0 ? program.upper[k] : program.lower[k])});
    proved.reduced_costs.push_back(cost);
  }
  if (const Rounded sum = total.total(); std::isfinite(sum.upper())) proved.bound = Bound::counted(sum);
  return proved;
}

}  // namespace specbundle::proof
