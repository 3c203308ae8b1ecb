// Knobloch, "Solving convex program via Lagrangian decomposition", Algorithm 1. Each answer of the oracle is a cut: it
// removes points that are no better than the best one, or points where f is infinite. The next point is the nearest one
// that lies well inside all the cuts.
//
// The algorithm needs a compact box. Where the domain has none we draw one, and widen it whenever it may be in the way.
#include <algorithm>
#include <cmath>

#include "core/methods/minimisation.hpp"
#include "core/methods/noise.hpp"
#include "core/methods/polytope.hpp"

namespace specbundle::core {
namespace {

// Theta: the share of the largest possible depth that the next point must have. Near 0 the steps are tiny, and near 1
// they jump about as in Kelley's method.
constexpr double kDepthShare = 0.5;
// A wider box reaches a far minimum in fewer calls, and takes more to search.
constexpr double kGrowth = 4;

class LevelMethod {
 public:
  explicit LevelMethod(Minimisation& run)
      : run_(run),
        point_(run.result.point),
        domain_(run.options.domain.bounding_box(point_.size())),
        bundle_(std::max(run.options.bundle_size, 4 * point_.size()), kRoomForProjections),
        radius_(1 + point_.lpNorm<Eigen::Infinity>()) {}

  Outcome run() {
    widen_box();
    while (true) {
      add_cuts();
      while (!find_next_point()) {
        if (outcome_) return *outcome_;
        // In a box this large, terms of size 1 are lost. With no finite value inside, there is taken to be none.
        if (!has_value() && kCancelled * radius_ > 1) return Outcome::infeasible;
        widen_box();
      }
    }
  }

 private:
  [[nodiscard]] bool has_value() const { return run_.result.value < kInfinity; }

  void widen_box() {
    radius_ *= kGrowth;
    box_ = {domain_.lower.cwiseMax((run_.result.point.array() - radius_).matrix()),
            domain_.upper.cwiseMin((run_.result.point.array() + radius_).matrix())};
  }

  /// The oracle is only asked about points of the domain. A projection that moves the point yields one more cut.
  void add_cuts() {
    const Vector inside = run_.options.domain.project(point_);
    if (inside != point_) add(inside, run_.domain_cut(point_, inside));
    const Answer answer = run_.ask_and_keep_best(inside);
    add(inside, answer);
    if (answer.outside_domain || run_.result.subgradient.size() > 0) return;
    run_.result.primal = answer.primal;  // in case of a stop before the first average
    run_.result.subgradient = answer.subgradient;
  }

  void add(const Vector& point, const Answer& answer) {
    if (bundle_.add(point, answer)) gap_search_.last = depth_search_.last = projection_ = {};
  }

  /// How far a linear function falls when each drawn side of the box moves out by the radius.
  [[nodiscard]] double gain_outside(const Vector& slope) const {
    double gain = 0;
    for (Index k = 0; k < slope.size(); ++k) {
      const bool drawn = slope[k] > 0 ? box_.lower[k] > domain_.lower[k] : box_.upper[k] < domain_.upper[k];
      if (drawn) gain += radius_ * std::abs(slope[k]);
    }
    return gain;
  }

  /// False if the box has nothing more to offer.
  bool find_next_point() {
    const Vector minorants = bundle_.minorants();
    const Polytope cuts(bundle_, has_value() ? run_.result.value : 0, box_);
    const Vector norms = bundle_.norms();
    Polytope::Depth gap{.lower = 0};  // Delta': how far the model falls below the best value
    if (has_value()) {
      gap = cuts.deepest(minorants, run_.result.point, gap_search_);
      run_.average(bundle_, gap.weights);
      const double outside = gain_outside(run_.result.subgradient);
      if (gap.upper + outside <= run_.allowed_error()) outcome_ = Outcome::optimal;
      // If the box widened while it still offers a fair share, it would never stop growing.
      if (outcome_ || gap.upper < kSmallShare * outside) return false;
    }
    const Polytope::Depth depth =
        cuts.deepest(norms, point_, depth_search_);  // Delta: the radius of the largest ball inside the cuts
    if (!has_value() && depth.upper < -kQpError * radius_) {
      if (gain_outside(bundle_.combined_slope(depth.weights)) <= -kQpError * depth.upper)
        outcome_ = Outcome::infeasible;
      return false;
    }
    // Where f is finite only on a set without interior, no ball fits, and a thin one would take too many steps to
    // close the gap. Then only the minorants move inwards.
    const bool flat = depth.lower * norms.cwiseProduct(minorants).maxCoeff() < kSmallShare * gap.lower;
    const Vector margins = kDepthShare * (flat ? gap.lower * minorants : std::max(depth.lower, 0.0) * norms);
    const Vector next = cuts.project(point_, margins, projection_);
    // A cut must stay while a QP that will be resumed has weight on it.
    Vector used = depth.weights + (has_value() ? gap.weights : depth.weights);
    for (const QpSolution* qp : {&gap_search_.last, &depth_search_.last, &projection_}) {
      if (qp->weights.size() > 0) used += qp->weights.tail(used.size());
    }
    bundle_.set_weights(used);
    if (next == point_) outcome_ = Outcome::stalled;
    point_ = next;
    return !outcome_;
  }

  Minimisation& run_;
  Vector point_;
  Box domain_, box_;
  Bundle bundle_;
  Polytope::DepthSearch gap_search_, depth_search_;
  QpSolution projection_;
  double radius_;
  std::optional<Outcome> outcome_;
};

}  // namespace

Outcome run_level(Minimisation& run) { return LevelMethod(run).run(); }

}  // namespace specbundle::core
