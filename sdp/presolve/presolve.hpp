// Turns the user's problem into the one that the engines see, by a list of reductions.
#pragma once

#include "sdp/presolve/reduced.hpp"

namespace specbundle::sdp {

struct PresolveSettings {
  /// The last rows are this many cuts.
  Index cuts = 0;
  /// Keep the user's indices and blocks, because cuts may later link any two indices of a block.
  bool expect_cuts = false;
  /// Replace psd rows with right-hand side 0 by their null space.
  bool use_null_spaces = true;
  /// Rescale X where the rows only fix its diagonal. It helps a search on the factor, and slows the bundle model.
  bool balance = false;
  /// A reduction may change the optimum by a small share of this.
  double tolerance = 1e-6;
  /// The halves of each free variable.
  std::span<const std::array<int, 2>> free_variables = {};
  /// As in Reduced.
  const char* obstacle = nullptr;
};

struct Reduction {
  const char* name;
  /// Changes the problem, or leaves it as it is, and adds to its trail what carries points across the change.
  void (*apply)(Reduced&, const PresolveSettings&);
};

/// In the order in which they apply.
std::span<const Reduction> all_reductions();

/// The result points into `problem`'s operators. Throws Stopped when a StopScope is due.
Reduced presolve(const Problem& problem, const PresolveSettings& settings = {},
                 std::span<const Reduction> reductions = all_reductions());

/// Multipliers of the user's rows whose sum is positive definite, as a rule at least I. Empty if presolve finds none.
Vector trace_direction(const Problem& problem);

}  // namespace specbundle::sdp
