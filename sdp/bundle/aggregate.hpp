// Xbar: all that the bundle model has taken out of its subspace, as one matrix of trace 1.
#pragma once

#include "sdp/engine/block_factor.hpp"
#include "sdp/engine/context.hpp"

namespace specbundle::sdp {

class Aggregate {
 public:
  explicit Aggregate(const Context& context);

  /// Becomes `old_weight` times itself plus folded folded', divided by its trace.
  void absorb(const Factor& folded, double old_weight);
  /// After the rows have changed.
  void measure_again();

  /// That trace.
  [[nodiscard]] double weight() const { return weight_; }
  /// It is exact, though the factor is not. Nothing before the first absorb().
  [[nodiscard]] const std::optional<Image>& image() const { return image_; }
  /// R, with R R' near kept kept' + weight() Xbar.
  [[nodiscard]] Factor factor_beside(const Factor& kept) const;

 private:
  void compress(BlockFactor& factor) const;

  const Context& context_;
  double weight_ = 0;
  std::optional<Image> image_;
  BlockFactor factor_;
  Index compressed_width_ = 0;
};

}  // namespace specbundle::sdp
