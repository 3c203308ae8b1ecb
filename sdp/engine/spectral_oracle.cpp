#include "sdp/engine/spectral_oracle.hpp"

#include "eigen_oracle/filtered_block.hpp"
#include "sdp/linear/dual_matrix.hpp"

namespace specbundle::sdp {

double dual_value(const Reduced& problem, const Vector& dual, double eigenvalue) {
  return problem.trace.value * problem.trace.counted(eigenvalue) + problem.rhs.dot(dual);
}

void SpectralOracle::raise_estimates(double shortfall) {
  lower_ += shortfall / context_.problem().trace.value;
  upper_ = std::max(upper_, lower_);
}

Answer SpectralOracle::accept(const Vector& dual, double eigenvalue) {
  lower_ = upper_ = eigenvalue;
  context_.effort.matvecs += context_.problem().order();
  const double value = dual_value(context_.problem(), dual, eigenvalue);
  return {.value = value, .upper_bound = value};
}

Answer SpectralOracle::evaluate(const Vector& dual, const OraclePlan& plan, double stop_above, double stop_below) {
  const Reduced& problem = context_.problem();
  const DualMatrix matrix(context_.map(), dual);
  const double linear = problem.rhs.dot(dual);
  const double trace = problem.trace.value;
  const bool early = context_.options.early_stop;
  eigen_oracle::EigenRequest request{.vectors = plan.vectors,
                                     .stop_above = early ? (stop_above - linear) / trace : kInfinity,
                                     .stop_below = early ? (stop_below - linear) / trace : -kInfinity,
                                     .accuracy = plan.accuracy / trace,
                                     .max_products = plan.max_products,
                                     .min_products = plan.min_products};
  blocks_.resize(problem.blocks());
  lower_ = upper_ = problem.blocks() > 0 ? -kInfinity : 0;
  for (Index block = 0; block < problem.blocks(); ++block) {
    const DualMatrix::Block part = matrix.block(block);
    eigen_oracle::EigenEstimate& estimate = blocks_[block];
    request.excluded = problem.null_space(block);
    request.basis = plan.basis ? plan.basis(block) : Factor();
    request.start = estimate.vectors.rowwise().sum();
    if (plan.followed) request.vectors = plan.followed(block);
    estimate = plan.followed ? eigen_oracle::follow_top_eigenvectors(part, request, context_.random)
                             : eigen_oracle::largest_eigenvalue(part, request, context_.random);
    context_.effort.work +=
        3000 + real(estimate.products) * (3000 + real(part.order()) * (20 + real(request.basis.cols()) / 3));
    context_.effort.matvecs += estimate.products;
    lower_ = std::max(lower_, estimate.lower);
    upper_ = std::max(upper_, estimate.upper);
  }
  return {.value = dual_value(problem, dual, lower_), .upper_bound = dual_value(problem, dual, upper_)};
}

}  // namespace specbundle::sdp
