// Kiwiel's loop as an engine. A model of the dual function completes it, by solving the proximal subproblem.
#pragma once

#include "core/proximal_bundle.hpp"
#include "sdp/engine/engine.hpp"

namespace specbundle::sdp {

/// That a model takes from the oracle in a step, and the products without which Lanczos would miss them.
inline constexpr Index kNewVectors = 8;
inline constexpr Index kLeastProducts = 20;

/// The ratio of a typical multiplier to a typical residual.
inline double natural_stepsize(const Reduced& problem) { return real(problem.order()) / problem.trace.value; }

class BundleMethod : public Engine, protected core::Model {
 public:
  void start(Vector centre, double stepsize) final;
  bool step() final;
  void resume(Vector centre) final;
  [[nodiscard]] const Vector& centre() const final { return loop_->centre(); }
  [[nodiscard]] double stepsize() const override { return loop_->stepsize() / settings(1).stepsize; }

 protected:
  BundleMethod(const Context& context, SpectralOracle& oracle) : context_(context), oracle_(oracle) {}

  /// An earlier solve suggests this multiple of the usual stepsize.
  [[nodiscard]] virtual core::BundleSettings settings(double multiple) const = 0;
  /// A model may know a better one than a cold start's zeros.
  [[nodiscard]] virtual Vector first_centre(Vector given) const { return given; }
  /// The oracle's answer for the loop. The model knows what it needs from Lanczos.
  virtual Answer evaluate(const Query& query) = 0;
  /// Most models read the oracle's vectors themselves.
  void add(const Vector& /*point*/, const Answer& /*answer*/) override {}
  virtual void data_changed() = 0;

  [[nodiscard]] core::Linearisation linearisation(const Image& image) const {
    return {image.objective, context_.problem().rhs - image.rows};
  }

  const Context& context_;
  SpectralOracle& oracle_;

 private:
  void relocate(Vector centre, double value);

  std::unique_ptr<core::ProximalBundle> loop_;
};

}  // namespace specbundle::sdp
