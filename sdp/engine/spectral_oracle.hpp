// The dual function  f(y) = a lambda_max(C - A*y) + b'y  (Kiwiel 5.27), evaluated block by block.
#pragma once

#include "eigen_oracle/largest_eigenvalue.hpp"
#include "sdp/engine/context.hpp"
#include "specbundle/oracle.hpp"

namespace specbundle::sdp {

/// What the engine would like of the next evaluation.
struct OraclePlan {
  /// Orthonormal columns near the top of a block's spectrum.
  std::function<Factor(Index block)> basis = {};
  /// If given, how many top eigenvectors of a block to follow. They start from `basis`, and include its span.
  std::function<Index(Index block)> followed = {};
  /// With 0, Lanczos stores no basis.
  Index vectors = 1;
  Index min_products = 0;
  Index max_products = 1000;
  /// In f.
  double accuracy = 0;
};

class SpectralOracle {
 public:
  explicit SpectralOracle(const Context& context) : context_(context) {}

  /// Stops early once f is known to lie above `stop_above` or below `stop_below`.
  Answer evaluate(const Vector& dual, const OraclePlan& plan, double stop_above = kInfinity,
                  double stop_below = -kInfinity);

  /// For an engine that holds S as dense blocks, and finds the top eigenvalue itself.
  Answer accept(const Vector& dual, double eigenvalue);
  /// For an engine that knows the last evaluation to be too low by about this much in f.
  void raise_estimates(double shortfall);

  /// The results of the last evaluation.
  [[nodiscard]] const std::vector<eigen_oracle::EigenEstimate>& blocks() const { return blocks_; }
  [[nodiscard]] double lower_eigenvalue() const { return lower_; }
  [[nodiscard]] double upper_eigenvalue() const { return upper_; }

 private:
  const Context& context_;
  std::vector<eigen_oracle::EigenEstimate> blocks_;
  double lower_ = 0;
  double upper_ = 0;
};

/// f, given the largest eigenvalue.
double dual_value(const Reduced& problem, const Vector& dual, double eigenvalue);

}  // namespace specbundle::sdp
