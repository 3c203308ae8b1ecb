// Kiwiel's proximal-projection bundle method: Algorithm 2.1 with the changes of sections 4.1 to 4.3.
#pragma once

#include "core/model.hpp"

namespace specbundle::core {

struct BundleSettings {
  double stepsize = 1;
  double min_stepsize = 1e-10;
  /// Ends the cycle between Steps 2 and 5, which would prove the centre optimal to the oracle's accuracy (Lemma 2.3).
  double max_stepsize = 1e20;
  /// kappa: the share of the predicted descent that moves the centre.
  double descent_share = 0.1;
  /// Section 4.2: a linearisation that keeps the descent below this share is deep enough for a null step.
  double null_share = 0.3;
  /// Section 4.1: loop until the model itself promises this share of the predicted descent.
  double model_share = 0.6;
  int max_loops = 20;
  /// Section 4.3: test against w = v - t |p|^2 / 2 in place of v.
  bool weak_descent_test = true;
  /// Raise the centre's value to the aggregate's there, which is also a lower estimate. This replaces Step 5 for
  /// models that improve on the oracle, and whose cost a tenfold stepsize would multiply.
  bool raise_centre_value = false;
};

/// What Steps 2 and 3 found.
struct Proposal {
  Linearisation aggregate;
  Vector trial;
  Vector direction;              ///< p, the aggregate subgradient of f and the domain's indicator
  double predicted_descent = 0;  ///< v
  double error = 0;              ///< epsilon: f(u) >= centre value - error + direction'(u - centre) on the domain
};

enum class Step { stopped, null, descent };

class ProximalBundle {
 public:
  /// Step 0. `model` must outlive this object.
  ProximalBundle(Oracle oracle, Model& model, Domain domain, const Vector& start, const BundleSettings& settings);

  /// One pass through Steps 1 to 7. The caller brings the stopping test of Step 4.
  Step iterate(const std::function<bool(const Proposal&)>& should_stop);

  /// Step 5's tenfold stepsize, which then stays until the centre moves. False at the largest stepsize.
  bool enlarge_stepsize();

  /// Goes on with a changed function, such as one that gained or lost multipliers that are zero at the centre.
  void relocate(Domain domain, Vector centre, double centre_value);

  [[nodiscard]] const Vector& centre() const { return centre_; }
  [[nodiscard]] double centre_value() const { return centre_value_; }
  [[nodiscard]] double stepsize() const { return stepsize_; }
  [[nodiscard]] Index corrections() const { return corrections_; }

 private:
  void project(ProximalStep step);
  [[nodiscard]] double required_descent() const;
  [[nodiscard]] bool exposes_oracle_error() const;
  [[nodiscard]] bool model_disagrees() const;
  void update_stepsize(bool descent, double achieved);

  Oracle oracle_;
  Model& model_;
  Domain domain_;
  BundleSettings settings_;
  Vector centre_;
  Vector normal_;
  double centre_value_ = 0;
  double stepsize_;
  bool corrected_ = false;  // i_t: Step 5 has fired since the last descent step
  Index corrections_ = 0;
  int null_steps_ = 0;
  Proposal proposal_;
};

}  // namespace specbundle::core
