// The maximum of a bundle of linearisations.
#pragma once

#include "core/methods/bundle.hpp"
#include "core/methods/small_qp.hpp"
#include "core/model.hpp"

namespace specbundle::core {

class PolyhedralModel final : public Model {
 public:
  /// Passes over the slopes are most of the work, so idle cuts get no room of their own.
  explicit PolyhedralModel(Index capacity, Domain domain = {}) : bundle_(capacity, 1), domain_(std::move(domain)) {}

  void add(const Vector& point, const Answer& answer) override { bundle_.add(point, answer); }
  ProximalStep minimise(const Subproblem& subproblem) override;
  [[nodiscard]] double value(const Vector& point) const override;

  [[nodiscard]] const Bundle& bundle() const { return bundle_; }

 private:
  void newton_step(const Vector& centre, double stepsize);

  Bundle bundle_;
  Domain domain_;
  Index active_bounds_ = 0;
  Index slow_turns_ = 0;
};

}  // namespace specbundle::core
