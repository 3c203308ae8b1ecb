#include "sdp/bundle/aggregate.hpp"

namespace specbundle::sdp {

Aggregate::Aggregate(const Context& context) : context_(context) {
  factor_.matrix = Factor::Zero(context.problem().order(), 1);
}

void Aggregate::absorb(const Factor& folded, double old_weight) {
  weight_ = old_weight + folded.squaredNorm();
  if (!(weight_ > 0)) return;
  const double share = old_weight / weight_;
  const Index used = (folded.colwise().squaredNorm().array() > 0).count();
  const Factor added = folded.leftCols(used) / std::sqrt(weight_);
  Image image = context_.map().image(added);
  if (image_) image = {image.objective + share * image_->objective, image.rows + share * image_->rows};
  image_ = std::move(image);
  factor_.matrix = share > 0 ? dense::side_by_side(std::sqrt(share) * factor_.matrix, added) : added;
  // Compressing only when the width has doubled keeps its cost in proportion.
  if (factor_.matrix.cols() > std::min(2 * (compressed_width_ + used), context_.options.max_rank)) {
    compress(factor_);
    compressed_width_ = factor_.matrix.cols();
  }
}

void Aggregate::measure_again() {
  if (image_) image_ = context_.map().image(factor_.matrix);
}

Factor Aggregate::factor_beside(const Factor& kept) const {
  BlockFactor both{};
  both.matrix = dense::side_by_side(kept, std::sqrt(weight_) * factor_.matrix);
  compress(both);
  return std::move(both.matrix);
}

/// Drops what is negligible against the tolerance, and what exceeds the cap on the rank.
void Aggregate::compress(BlockFactor& factor) const {
  const Reduced& problem = context_.problem();
  const double negligible =
      1e-5 * context_.formulation->tolerance * factor.matrix.squaredNorm() / real(problem.order());
  factor.align(problem, context_.options.max_rank);
  Index rank = 1;
  for (Index block = 0; block < problem.blocks(); ++block) rank = std::max(rank, factor.rank(block, negligible));
  factor.resize(rank);
}

}  // namespace specbundle::sdp
