// The dense quadratic program behind every polyhedral method:
//
//   min w'Qw / 2 + c'w   subject to   w >= 0,   and the weights marked `convex` add up to 1.
//
// Q is psd and may be singular. A primal active-set method, so that a warm start leaves only a few steps.
#pragma once

#include "specbundle/types.hpp"

namespace specbundle::core {

struct QpSolution {
  Vector weights;
  /// The objective falls without limit. `weights` is then the last point reached.
  bool unbounded = false;
};

/// `convex` holds zeros and ones. If it has no one, there is no sum. `start` is made feasible, and may be empty.
QpSolution solve_small_qp(const Matrix& hessian, const Vector& cost, const Vector& convex = {}, Vector start = {});

}  // namespace specbundle::core
