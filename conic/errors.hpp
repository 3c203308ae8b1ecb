// The objectives and errors of a point on the conic program itself, of which elimination and dualising know nothing.
#pragma once

#include "proof/bound.hpp"
#include "specbundle/conic.hpp"

namespace specbundle::conic {

/// Sets them from the result's x and z. The primal error is how far b - A x lies outside the cones, over 1 + |b|. The
/// dual error is the same for z, with P x + A'z + c, over 1 + |c|.
void measure(const ConicProgram& program, ConicResult& result);

/// The largest error of a measured result, without what may be the rounding of a residual's own terms. Where those are
/// huge, no point of doubles can do better but by luck.
double error_beyond_rounding(const ConicProgram& program, const ConicResult& result);

/// Whether x meets the constraints with no help from a tolerance. Each index of a semidefinite cone is judged in its
/// own scale, which a norm would hide.
bool lies_inside(const ConicProgram& program, const ConicResult& result);

/// For a solve that ended short of a finer tolerance: whether it may claim that of the options. No solve has then
/// tested what the objectives gain by the errors of x and z, which can close the gap by luck.
bool may_claim_optimum(const ConicProgram& program, const ConicResult& result, const Options& options);

/// The tightest bound of several solves of one program. It holds whichever x and z are returned.
class TightestBound {
 public:
  void learn(const ConicResult& result);
  /// Learns the result's bound, and gives it a tighter one unless that would spoil a true claim to be optimal. One
  /// beyond its objective shows how far a false claim is out.
  void exchange(ConicResult& result);
  void give_to(ConicResult& result) const;

 private:
  proof::Bound bound_;
};

}  // namespace specbundle::conic
