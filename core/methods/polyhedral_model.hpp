// The maximum of a bundle of linearisations.
#pragma once

#include "core/methods/bundle.hpp"
#include "core/methods/small_qp.hpp"
#include "core/model.hpp"

namespace specbundle::core {

class PolyhedralModel final : public Model {
 public:
  explicit PolyhedralModel(Index capacity) : bundle_(capacity) {}

  void add(const Vector& point, const Answer& answer) override { bundle_.add(point, answer); }

  /// The dual of (2.5): weights w that minimise  t |G w + normal|^2 / 2 - w'(values at the centre).
  ProximalStep minimise(const Subproblem& subproblem) override {
    const Vector values = bundle_.values_at(subproblem.centre - subproblem.stepsize * subproblem.normal);
    const Vector cost = (values.maxCoeff() - values.array()) / subproblem.stepsize;
    bundle_.set_weights(solve_small_qp(bundle_.gram(), cost, bundle_.minorants(), bundle_.weights()).weights);
    return {{bundle_.constants().dot(bundle_.weights()), bundle_.combined_slope(bundle_.weights())}};
  }

  [[nodiscard]] double value(const Vector& point) const override { return bundle_.values_at(point).maxCoeff(); }

  /// Kiwiel's aggregate primal solution (section 5).
  [[nodiscard]] Vector primal() const { return bundle_.combined_primal(bundle_.weights()); }

 private:
  Bundle bundle_;
};

}  // namespace specbundle::core
