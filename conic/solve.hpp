// Solves a conic program with its cones as they are, and proves its bound on the program itself.
#pragma once

#include "base/quasi_definite.hpp"
#include "proof/conic_prover.hpp"

namespace specbundle::conic {

/// What a solve learns of the matrices and the cones. It serves every program that differs only in b and c.
struct Analysis {
  std::optional<proof::ConicProver> prover;
  KeptFactor newton, splitting;
  /// The pair that last gave a solve its best bound. The answer may be a later one.
  Vector proved_x, proved_z;
};

/// `start` is ConicResult::start, and is passed over unless it fits. It stalls once it has done `most_work`, as in
/// base/work.hpp, and with such a limit also if it can prove no bound. It finds no rays: see conic/rays.hpp. An
/// objective that is clearly not convex is an invalid argument.
ConicResult solve_natively(const ConicProgram& program, const Options& options, const Point& start, Analysis& analysis,
                           double most_work = kInfinity);

/// Whether a Newton step on x is affordable, and cheaper than one on the rows that would tie its matrices to x in a
/// Model.
bool suits_interior_point(const ConicProgram& program);

Point start_at(const Vector& x, const Vector& z);

}  // namespace specbundle::conic
