// The dense quadratic program behind every polyhedral method:
//
//   min w'Qw / 2 + c'w   subject to   w >= 0   and   shares'w = 1.
//
// Q is psd and may be singular. A primal active-set method that updates its factor, so that a warm start leaves only a
// few steps of quadratic cost.
#pragma once

#include <functional>
#include <vector>

#include "specbundle/types.hpp"

namespace specbundle::core {

struct QpHessian {
  Vector diagonal;
  std::function<Vector(const Vector&)> times;
};

struct QpSolution {
  Vector weights;
  /// The objective falls without limit. `weights` is then the last point reached.
  bool unbounded = false;

  /// What a warm start reuses.
  struct Face {
    std::vector<Index> members;  ///< the weights that may move
    Index pivot = 0;             ///< the member that makes up the sum
    std::vector<Vector> factor;  ///< the columns of R, down to the diagonal, where R'R is the members' reduced Hessian
    Index removals = 0;          ///< since R was computed afresh
  } face = {};
};

/// The `shares` are not negative. If none is positive, there is no sum. `start` is made feasible, and may lack weights
/// at the end. If it has a face, Q and the shares must be as before where it has weight. Throws Stopped when a
/// StopScope is due.
QpSolution solve_small_qp(const QpHessian& hessian, const Vector& cost, const Vector& shares, QpSolution start);
QpSolution solve_small_qp(const Matrix& hessian, const Vector& cost, const Vector& shares = {}, QpSolution start = {});

}  // namespace specbundle::core
