// A model of the dual function that comes with a primal matrix.
#pragma once

#include <memory>

#include "core/proximal_bundle.hpp"
#include "sdp/model/spectral_oracle.hpp"

namespace specbundle::sdp {

class SpectralModel : public core::Model {
 public:
  [[nodiscard]] virtual core::BundleSettings bundle_settings() const = 0;
  /// The oracle's answer for the bundle loop. The model knows what it needs from Lanczos.
  virtual Answer evaluate(const Query& query) = 0;
  /// For an evaluation that must be accurate.
  [[nodiscard]] virtual OraclePlan careful_plan() const = 0;

  /// R, from the last proximal step.
  [[nodiscard]] virtual Factor factor() = 0;
  /// Of the aggregate, which R R' matches unless its rank was capped.
  [[nodiscard]] virtual const Image& image() const = 0;
  [[nodiscard]] virtual double primal_trace() const = 0;
  [[nodiscard]] virtual Index rank() const = 0;
  /// Iterations without progress after which there is no hope.
  [[nodiscard]] virtual Index patience() const = 0;

  /// Whether the model knows that its precision allows no more progress.
  [[nodiscard]] virtual bool is_exhausted() const { return false; }

  /// Whether a failed proof costs so little that a tighter bound than the tolerance asks for is worth a try.
  [[nodiscard]] virtual bool proofs_are_cheap() const { return true; }

  /// The workspace has a new formulation, with other cuts.
  virtual void rows_changed() = 0;
};

inline core::Linearisation linearisation(const Reduced& problem, const Image& image) {
  return {image.objective, problem.rhs - image.rows};
}

/// The thin model with its subspace chosen by search. `start` may be empty.
std::unique_ptr<SpectralModel> make_refined_model(Workspace& workspace, SpectralOracle& oracle, Factor start);
/// For problems with no rows but unit equalities, no implicit terms and at most one null vector.
std::unique_ptr<SpectralModel> make_swept_model(Workspace& workspace, SpectralOracle& oracle, const Factor& start);
/// The thin model of Helmberg and Rendl: kept columns, new Lanczos vectors and the aggregate.
std::unique_ptr<SpectralModel> make_classical_model(Workspace& workspace, SpectralOracle& oracle);
/// P = I on every block, so the model is f itself.
std::unique_ptr<SpectralModel> make_whole_model(Workspace& workspace, SpectralOracle& oracle);

/// The ratio of a typical multiplier to a typical residual.
inline double natural_stepsize(const Reduced& problem) { return real(problem.order()) / problem.trace.value; }

}  // namespace specbundle::sdp
