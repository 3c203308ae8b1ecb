#include "modelling/verify.hpp"

#include "base/arithmetic.hpp"
#include "modelling/nonnegative.hpp"
#include "proof/measure.hpp"

namespace specbundle::modelling {

proof::Verification verify(const ModelSolver& solver, Point point, const Vector& direction, const Options& options) {
  const StandardArithmetic arithmetic;
  Problem problem = solver.problem();
  const Cones cones(solver.variables());
  for (const Row& cut : point.cuts)
    require(is_nonnegative_entry(cones, cut), "dual is the result of a model with other variables");
  require(point.dual.size() == std::ssize(problem.rows) + std::ssize(point.cuts), "dual needs one entry for each row");
  require(point.factor.size() == 0 || point.factor.rows() == order(problem), "factor needs a row for each row of X");
  if (point.cuts.empty()) add_entry_multipliers(cones, problem, point);
  std::ranges::move(point.cuts, std::back_inserter(problem.rows));

  proof::Candidate candidate{std::move(point.dual), std::move(point.factor), {}, {}, direction};
  if (direction.size() > 0) candidate.direction.conservativeResizeLike(Vector::Zero(candidate.dual.size()));
  const double rhs_scale = 1 + proof::right_hand_sides(problem).lpNorm<Eigen::Infinity>();
  proof::Verification found = proof::verify(std::move(problem), candidate, options);
  if (auto& outside = found.dimacs[1]) outside = std::max(*outside, -lowest_entry(cones, candidate.factor) / rhs_scale);
  return found;
}

}  // namespace specbundle::modelling
