// What a solve returns. Every figure is measured on the caller's problem, with the `dual` and `factor` given here.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "specbundle/problem.hpp"

namespace specbundle {

/// Why a solve ended.
enum class Status {
  optimal,
  primal_infeasible,  ///< `dual` is a ray: sum y_i A_i is psd and b'y = -1. See Result::infeasibility_proved.
  dual_infeasible,    ///< `factor` is a ray: A(X) = 0 and <C,X> = 1.
  cutoff,             ///< The proved bound is at most Options::cutoff.
  time_limit,
  iteration_limit,
  interrupted,
  stalled,
  cutoff_unreachable,  ///< With Options::give_up: the primal estimate stays above the cutoff.
  bounded,             ///< A search that was not to be exact has its bound, which leaves room for a better solution.
};

/// How far Result::bound can be trusted.
enum class BoundKind {
  none,           ///< No proof. The bound is infinite.
  conditional,    ///< Valid if Options::trace_bound is true.
  probabilistic,  ///< Valid except with the chance Options::failure_probability.
  certified,      ///< Z is psd, proved with rounding errors accounted for.
  enclosed,       ///< As sure as certified, for a point within Result::dual_radius of y. Free variables need it.
};

SPECBUNDLE_API std::string_view name(Status status);   ///< As the enumerator is spelt.
SPECBUNDLE_API std::string_view name(BoundKind kind);  ///< As the enumerator is spelt.

/// Relative errors. Options::tolerance limits the largest.
struct Errors {
  double primal = kInfinity;  ///< |violation of the rows| / (1 + |b|)
  double dual = kInfinity;    ///< max(0, -lambda_min(Z)) / (1 + max |C(i,j)|), or an upper estimate of it
  double gap = kInfinity;     ///< |dual - primal| / (1 + |primal| + |dual|)
};

/// A primal and a dual point: the answer of one solve and the warm start of another.
struct Point {
  /// y, for the problem's rows and then for `cuts`.
  Vector dual = {};
  /// R, with a row for each row of X. Inside a block, X(i,j) = R.row(i).dot(R.row(j)).
  Factor factor = {};
  /// The separator's rows that are in use. A solve keeps only those of its start that its own CutFamily contains.
  std::vector<Row> cuts = {};
  /// The bundle method's stepsize, as a multiple of its default. 0 stands for the default.
  double stepsize = 0;
};

/// The last point, with its status and its bound.
struct Result : Point {
  /// A reduction that changed the problem, or an engine that ran. The names are for people, and may change.
  struct Step {
    std::string name;
    double seconds = 0;
  };

  Status status = Status::stalled;
  /// No feasible X has a larger objective. It is minus infinity where none is feasible, and that is proved.
  double bound = kInfinity;
  BoundKind bound_kind = BoundKind::none;
  double primal_objective = 0;
  double dual_objective = 0;
  Errors errors;
  Index iterations = 0;
  Index descent_steps = 0;
  /// Products of Z with one vector in the eigenvalue oracle.
  Index matvecs = 0;
  /// Products of Z with the whole factor in the subspace search.
  Index gradients = 0;
  double seconds = 0;
  /// With an infeasible status: the ray was proved. Otherwise it holds only within the tolerance, and shows only that
  /// a feasible X has a trace of at least `least_solution_size`, or a feasible y that length.
  bool infeasibility_proved = false;
  double least_solution_size = 0;
  /// Why there is no bound, or what an unproved infeasibility shows. Empty after a proof of a bound or a ray.
  std::string remark;
  /// With BoundKind::enclosed: no multiplier of the proved point is further than this from `dual`.
  double dual_radius = 0;
  /// In the order of their first use, each with all its time. That of an engine includes its proofs.
  std::vector<Step> steps = {};
  /// With primal_infeasible: the proof is by facial reduction, which needs no ray. `dual` is then zero, or a ray only
  /// within the tolerance.
  bool proved_without_ray = false;
  /// An exactly feasible point is proved to be at least this good, so the optimum lies between this and `bound`. The
  /// kind is `certified`, or `none` where feasibility holds only within the tolerance. See Options::attain.
  double attained = -kInfinity;
  BoundKind attained_kind = BoundKind::none;
  /// What the engines did, in rough nanoseconds. Unlike `seconds`, it is the same in every run.
  double work = 0;
};

}  // namespace specbundle
