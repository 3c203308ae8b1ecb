// The alternating direction method on the dual (Wen, Goldfarb and Yin, 2010), as an iteration on V = X - t Z:
//
//   X = Proj(V),    (A A') t y = A (2 X - V + t C) - b,    V <- X + t (C - A*y).
//
// A A' is factored once. Each step then costs one eigendecomposition of each block, whatever the number of rows.
#pragma once

#include <memory>

#include "base/anderson.hpp"
#include "base/sparse_cholesky.hpp"
#include "sdp/splitting/packed_problem.hpp"

namespace specbundle::sdp {

class Splitting {
 public:
  /// Keeps a reference to `problem`. `factor` may be empty, and a `balance` of 0 is estimated.
  Splitting(const Reduced& problem, const Factor& factor, const Vector& dual, double balance = 0);

  /// False if A A' has no affordable factor, or the numbers have overflowed.
  [[nodiscard]] bool can_step() const { return gram_ != nullptr && std::isfinite(step_size_); }
  /// Only after an exact step is X psd, and R R'.
  void step(bool is_exact);

  [[nodiscard]] const PackedProblem& packed() const { return packed_; }
  [[nodiscard]] const Vector& primal() const { return primal_; }
  [[nodiscard]] const Vector& dual() const { return dual_; }
  [[nodiscard]] std::vector<Matrix> roots() const { return packed_.roots(primal_); }
  /// t, which trades the errors of X against those of Z.
  [[nodiscard]] double balance() const { return balance_; }
  [[nodiscard]] double solve_work() const {
    return gram_ ? 4 * gram_->entries() + 4 * real(packed_.rows.nonZeros()) : 0;
  }

 private:
  void factor_gram();
  /// Sets X, y and the image of the point.
  void evaluate(bool is_exact);
  [[nodiscard]] double error_ratio() const;
  /// Whether t changed.
  bool rebalance();

  const Reduced& problem_;
  PackedProblem packed_;
  std::unique_ptr<SparseCholesky> gram_;
  Anderson anderson_;
  double balance_;
  Vector point_, image_, primal_, dual_;
  Vector fallback_;                      // the plain iteration's point, in place of a mixed one
  Vector marked_primal_, marked_slack_;  // at the last chance to change t
  double step_size_ = 0;
  double least_step_ = kInfinity, marked_size_ = kInfinity;  // of the step, in a norm that does not depend on t
  double last_change_ = 1;
  double log_ratios_ = 0;
  Index steps_ = 0, marked_step_ = 0, measured_ = 0;
};

}  // namespace specbundle::sdp
