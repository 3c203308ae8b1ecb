// The Lagrangian dual of a block-structured linear or convex quadratic program, whose subproblems may be unbounded:
//
//   min sum_k  x_k'Q_k x_k / 2 + c_k'x_k   subject to   sum_k G_k x_k <= g,   H_k x_k <= h_k.
#pragma once

#include <vector>

#include "specbundle/oracle.hpp"

namespace specbundle {

/// Dense, so meant for blocks of up to a few hundred variables.
struct ProgramBlock {
  Vector cost;            ///< c
  Matrix coupling;        ///< G
  Matrix rows = {};       ///< H
  Vector rhs = {};        ///< h
  Matrix quadratic = {};  ///< Q, psd. Empty for a linear block.
};

/// For Method::level on Domain::nonnegative(). The minimum is minus the program's optimum, and the recovered primal
/// vector is x with its blocks stacked. Leave a multiplier free to make its coupling row an equality.
SPECBUNDLE_API Oracle block_program_oracle(std::vector<ProgramBlock> blocks, Vector coupling_rhs);

}  // namespace specbundle
