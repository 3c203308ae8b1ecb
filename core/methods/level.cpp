// Knobloch, "Solving convex program via Lagrangian decomposition", Algorithm 1. Each answer of the oracle is a cut: it
// removes points that are no better than the best one, or points where f is infinite. The next point is the nearest one
// that lies well inside all the cuts.
//
// The algorithm needs a compact box. Where the domain has none we draw one, and widen it whenever it may be in the way.
#include <algorithm>
#include <cmath>

#include "core/methods/bundle.hpp"
#include "core/methods/minimisation.hpp"
#include "core/methods/polytope.hpp"

namespace specbundle::core {
namespace {

// Theta: the share of the largest possible depth that the next point must have.
constexpr double kDepthShare = 0.5;
constexpr double kGrowth = 4;
// With no finite value inside a box this large, there is taken to be none.
constexpr double kLargestRadius = 1e12;

class LevelMethod {
 public:
  explicit LevelMethod(Minimisation& run)
      : run_(run),
        point_(run.result.point),
        domain_(run.options.domain.bounding_box(point_.size())),
        bundle_(std::max(run.options.bundle_size, 4 * point_.size())),
        radius_(1 + point_.lpNorm<Eigen::Infinity>()) {}

  Outcome run() {
    widen_box();
    while (true) {
      add_cuts();
      while (!find_next_point()) {
        if (outcome_) return *outcome_;
        if (!has_value() && radius_ > kLargestRadius) return Outcome::infeasible;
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
    if ((point_ - inside).norm() > 1e-12 * radius_)
      bundle_.add(inside, {.subgradient = (point_ - inside).normalized(), .outside_domain = true});
    const Answer answer = run_.ask_and_keep_best(inside);
    bundle_.add(inside, answer);
  }

  /// How far a linear function falls when each drawn side of the box moves out by the radius.
  [[nodiscard]] double gain_outside(const Vector& slope) const {
    const auto open =
        (slope.array() > 0)
            .select(box_.lower.array() > domain_.lower.array(), box_.upper.array() < domain_.upper.array());
    return radius_ * open.select(slope.array().abs(), 0.0).sum();
  }

  /// False if the box has nothing more to offer.
  bool find_next_point() {
    const Vector minorants = bundle_.minorants();
    const Polytope cuts(bundle_, has_value() ? run_.result.value : 0, box_);
    const Vector norms = bundle_.gram().diagonal().cwiseSqrt();
    Polytope::Depth gap;  // Delta': how far the model falls below the best value
    if (has_value()) {
      gap = cuts.deepest(minorants, run_.result.point);
      run_.result.primal = bundle_.combined_primal(gap.weights);
      run_.result.subgradient = bundle_.combined_slope(gap.weights);
      const double outside = gain_outside(run_.result.subgradient);
      if (gap.upper + outside <= run_.allowed_error()) outcome_ = Outcome::optimal;
      if (outcome_ || gap.upper < 0.01 * outside) return false;
    }
    const Polytope::Depth depth = cuts.deepest(norms, point_);  // Delta: the radius of the largest ball inside the cuts
    if (!has_value() && depth.upper < -1e-9 * radius_) {
      if (gain_outside(bundle_.combined_slope(depth.weights)) <= -1e-9 * depth.upper) outcome_ = Outcome::infeasible;
      return false;
    }
    // Where f is finite only on a set without interior, no ball fits. Then only the minorants move inwards.
    const bool flat = depth.lower * norms.cwiseProduct(minorants).maxCoeff() < 1e-3 * gap.lower;
    const Vector margins = kDepthShare * (flat ? gap.lower * minorants : std::max(depth.lower, 0.0) * norms);
    const Polytope::Projection next = cuts.project(point_, margins);
    bundle_.set_weights(next.weights + depth.weights + (has_value() ? gap.weights : depth.weights));
    if (next.point == point_) outcome_ = Outcome::stalled;
    point_ = next.point;
    return !outcome_;
  }

  Minimisation& run_;
  Vector point_;
  Box domain_, box_;
  Bundle bundle_;
  double radius_;
  std::optional<Outcome> outcome_;
};

}  // namespace

Outcome run_level(Minimisation& run) { return LevelMethod(run).run(); }

}  // namespace specbundle::core
