#include "sdp/low_rank/polish.hpp"

#include <algorithm>
#include <numeric>

#include "sdp/engine/bundle_method.hpp"
#include "sdp/qsdp/subspace_problem.hpp"
#include "sdp/qsdp/subspace_system.hpp"

namespace specbundle::sdp {

std::optional<Vector> polish(const Context& context, const BlockFactor& factor, const Image& image, const Vector& trial,
                             double stepsize, double floor, double budget) {
  // Small blocks converge fastest in the search, so they are the last to need this.
  constexpr Index kSizeRatio = 20;
  const Reduced& problem = context.problem();
  std::vector<Index> blocks(problem.blocks());
  std::iota(blocks.begin(), blocks.end(), 0);
  std::ranges::stable_sort(blocks, std::greater<>(), [&](Index block) { return problem.block_order(block); });
  std::vector<Subspace> subspaces;
  Index variables = 2;
  for (const Index block : blocks) {
    if (problem.block_order(block) * kSizeRatio < problem.block_order(blocks[0])) break;
    const Index rank = factor.rank(block, floor);
    variables += packed_size(rank);
    if (SubspaceProblem::cost(problem.rows.size(), variables) > budget) return {};
    if (rank > 0) subspaces.push_back({block, {}});
  }
  if (subspaces.empty()) return {};
  context.effort.work += SubspaceProblem::cost(problem.rows.size(), variables);

  Factor rest = factor.matrix;
  for (auto& [block, basis] : subspaces) {
    basis = factor.basis(problem, block, factor.rank(block, floor));
    rest.block(problem.block_starts[block], 0, basis.rows(), basis.cols()).setZero();
  }
  std::optional<Image> aggregate;
  if (const double weight = rest.norm(); weight > 0) aggregate = context.map().image(rest /= weight);
  rest = Factor();

  // The subproblem is the search's, written around its solution: multipliers of rows with slack stay at 0.
  Vector shares = Vector::Ones(trial.size());
  const Vector normal = image.rows - problem.rhs;
  for (Index row = 0; row < trial.size(); ++row) {
    if (problem.is_inequality(row) && trial[row] <= -natural_stepsize(problem) * normal[row] && normal[row] < 0)
      shares[row] = 0;
  }
  const Vector centre = (shares.array() == 0).select(0.0, trial);
  const SubspaceModel model{std::move(subspaces), std::move(aggregate)};
  const SubspaceProblem subproblem(context.map(), model, shares);
  if (StopScope::is_due()) return {};
  const SubspaceSolution solution = subproblem.solve(centre, normal, stepsize, 0.05 * context.standing.goal);
  if (StopScope::is_due()) return {};
  return centre - stepsize * shares.cwiseProduct(image.rows - solution.image.rows);
}

}  // namespace specbundle::sdp
