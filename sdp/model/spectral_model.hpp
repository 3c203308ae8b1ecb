// A model of the dual function that comes with a primal matrix.
#pragma once

#include <memory>

#include "core/proximal_bundle.hpp"
#include "sdp/model/spectral_oracle.hpp"

namespace specbundle::sdp {

/// How a model's steps come, which tells the run how to treat them.
struct Pace {
  /// Steps without progress after which there is no hope. 0 when the model's precision allows no more.
  Index patience;
  /// The share of the allowed gap from which a proof is worth more than another step.
  double ready_gap = kGoalShare;
  /// A failed proof costs so little that a tighter bound than the tolerance asks for is worth a try.
  bool proofs_are_cheap = true;
  /// A step may end above an earlier one. Otherwise a lower estimate from before was only a worse estimate.
  bool keeps_lowest = false;
  /// The model is f itself, so each step solves the present rows afresh, at a cost beside which any test is cheap.
  bool is_exact = false;
};

class SpectralModel : public core::Model {
 public:
  [[nodiscard]] virtual core::BundleSettings bundle_settings() const = 0;
  [[nodiscard]] virtual Pace pace() const = 0;
  /// The oracle's answer for the bundle loop. The model knows what it needs from Lanczos.
  virtual Answer evaluate(const Query& query) = 0;
  /// Most models read the oracle's vectors themselves.
  void add(const Vector& /*point*/, const Answer& /*answer*/) override {}
  /// The context has a new formulation, with other cuts or a perturbed C.
  virtual void data_changed() = 0;

  /// R, from the last proximal step.
  [[nodiscard]] virtual Factor factor() const = 0;
  /// One of the model's factors without the columns that only serve the model, if it has such.
  [[nodiscard]] virtual std::optional<Factor> trimmed(const Factor& /*factor*/) const { return {}; }
  /// Of the aggregate, which R R' matches unless its rank was capped.
  [[nodiscard]] virtual const Image& image() const = 0;
  [[nodiscard]] virtual double primal_trace() const = 0;
  [[nodiscard]] virtual Index rank() const = 0;
};

inline core::Linearisation linearisation(const Reduced& problem, const Image& image) {
  return {image.objective, problem.rhs - image.rows};
}

/// `start` may be empty.
using ModelMaker = std::unique_ptr<SpectralModel>(const Context& context, SpectralOracle& oracle, Factor&& start);

/// Its subspace is found by Burer and Monteiro's search on a factor.
ModelMaker make_low_rank_model;
/// For problems with no rows but unit equalities, no implicit terms and at most one null vector.
ModelMaker make_sweep_model;
/// The spectral model of Helmberg and Rendl: kept columns, new Lanczos vectors and the aggregate.
ModelMaker make_bundle_model;
/// P = I on every block, so the model is f itself.
ModelMaker make_interior_point_model;
/// P = I too, with steps that need only projections on the cone.
ModelMaker make_splitting_model;
/// Of one such projection.
double projection_work(const Reduced& problem);

/// The ratio of a typical multiplier to a typical residual.
inline double natural_stepsize(const Reduced& problem) { return real(problem.order()) / problem.trace.value; }

}  // namespace specbundle::sdp
