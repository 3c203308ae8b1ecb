// Turns a point of the bundle method into a vector y for the user's problem, with the best bound that can be proved.
#pragma once

#include "sdp/model/workspace.hpp"
#include "sdp/presolve/reduced.hpp"
#include "sdp/proof/prover.hpp"

namespace specbundle::sdp {

/// A point of the reduced problem with estimates of the top eigenvalue of S there.
struct DualPoint {
  Vector dual;
  double lower = kInfinity;
  double upper = kInfinity;
};

struct DualAnswer {
  Vector dual;
  double objective = kInfinity;
  ProvedBound bound;
  double error = kInfinity;
};

class DualFinisher {
 public:
  DualFinisher(const Problem& problem, const Options& options, Prover& prover)
      : problem_(problem), options_(options), prover_(prover) {}

  /// Tries to prove that the top eigenvalue is at most `ceiling`. With a derived trace, y moves until Z is psd.
  std::optional<DualAnswer> prove(const Formulation& formulation, const DualPoint& point, double ceiling,
                                  bool tight = false);

  /// Raises the ceiling, from the lower estimate plus `margin`, until a proof succeeds. Where none can, returns the
  /// point as it is.
  DualAnswer settle(const Formulation& formulation, const DualPoint& point, double margin);

  /// For a point where f is far below 0: a candidate proof of infeasibility.
  [[nodiscard]] Vector ray(const Formulation& formulation, const DualPoint& point) const;

 private:
  [[nodiscard]] Vector shifted(const Formulation& formulation, const DualPoint& point, double ceiling) const;
  [[nodiscard]] DualAnswer answer(Vector dual, ProvedBound bound, double error) const;

  const Problem& problem_;
  const Options& options_;
  Prover& prover_;
};

}  // namespace specbundle::sdp
