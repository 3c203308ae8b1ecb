#include "modelling/conic_attain.hpp"

#include "base/dense.hpp"
#include "base/thread_scope.hpp"
#include "base/work.hpp"
#include "conic/rays.hpp"
#include "modelling/conic_analysis.hpp"
#include "pipeline/attain.hpp"
#include "pipeline/budget.hpp"
#include "pipeline/finish.hpp"
#include "proof/measure.hpp"

namespace specbundle::modelling {

// If x itself will not do, the cones are moved inwards as far as the tolerance allows, and solved for more digits.
std::optional<proof::InnerConicPoint> find_inner_point(const ConicProgram& program, const ConicResult& result,
                                                       const Options& options) {
  constexpr double kWorkOfEntry = 60, kLoss = 2, kLargestMove = 1e-3;
  double work = kWorkOfEntry * real(std::ssize(program.matrix) + std::ssize(program.quadratic) + program.rhs.size());
  for (const Index order : program.semidefinite) work += std::pow(order, 3) / kFlopsPerWork;
  const double work_left = pipeline::work_to_attain(options, result) - work;
  if (!(work_left > 0)) return {};
  const auto prove = [&](const Vector& x) {
    const ThreadScope threads(1);
    return proof::prove_inner_point(program, x, work_left);
  };
  std::optional<proof::InnerConicPoint> point = prove(result.values);
  if (point || options.attain != Attain::always || result.status != Status::optimal) return point;

  const Vector centre = conic::centre_of(program);
  const double size = 1 + proof::size_of_objectives(result.primal_objective, result.dual_objective, options.offset);
  const double move = std::min(kLoss * options.tolerance * size / std::abs(centre.dot(result.dual)),
                               kLargestMove * (1 + program.rhs.lpNorm<Eigen::Infinity>()));
  ConicProgram moved = program;
  std::vector<bool> has_term(centre.size());
  for (const Entry& entry : program.matrix) has_term[entry.row] = true;
  for (Index row = 0; row < centre.size(); ++row) {
    if (has_term[row] || row >= program.equalities + program.inequalities) moved.rhs[row] -= move * centre[row];
  }
  Budget budget(pipeline::options_to_attain(options, result));
  ConicAnalysis analysis;
  Point start = result.start;
  for (const double share : {1e-1, 1e-3}) {
    const double tolerance = std::max(share * std::min(move / (1 + program.rhs.norm()), options.tolerance), kCancelled);
    ConicResult finer =
        budget.run({.tolerance = tolerance, .threads = options.threads, .seed = options.seed},
                   [&](const Options& own) { return solve_conic(moved, own, ConicForm::automatic, start, analysis); });
    if (pipeline::is_ray(finer) || (point = prove(finer.values)) || finer.status != Status::optimal) break;
    start = std::move(finer.start);
  }
  return point;
}

}  // namespace specbundle::modelling
