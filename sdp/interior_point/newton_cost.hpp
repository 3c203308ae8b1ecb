// What the interior-point model costs, in the units of Effort::work, and the form of a problem on which that is least.
#pragma once

#include <optional>

#include "sdp/interior_point/sparse_factor.hpp"
#include "sdp/presolve/symmetry.hpp"

namespace specbundle::sdp {

struct NewtonCost {
  /// Of one Newton step.
  double work = 0;
  double bytes = 0;
};

NewtonCost newton_cost(const Reduced& problem, const Orbits& orbits = {}, const SparseOrders& orders = {});

/// Each change is there only if it pays.
struct NewtonForm {
  std::optional<Reduced> decomposed;
  Symmetry symmetry;  ///< of the decomposed problem, if there is one
  NewtonCost cost;
  SparseOrders orders = {};  ///< only without the other two
};

/// The search for symmetry gets at most the work of one Newton step, and at most `budget`.
NewtonForm cheapest_form(const Reduced& problem, double budget = kInfinity);

}  // namespace specbundle::sdp
