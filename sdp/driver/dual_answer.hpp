// Turns a point of the bundle method into a vector y for the user's problem, with the best bound that can be proved.
#pragma once

#include "proof/prover.hpp"
#include "sdp/driver/deadline.hpp"
#include "sdp/model/workspace.hpp"
#include "sdp/presolve/reduced.hpp"

namespace specbundle::sdp {

/// A point of the reduced problem with estimates of the top eigenvalue of S there.
struct DualPoint {
  Vector dual;
  double lower = -kInfinity;
  double upper = kInfinity;
  /// What a proof may add to the eigenvalue without spoiling the bound, given the gap at that time.
  double margin = 0;
};

struct DualAnswer {
  Vector dual;
  double objective = kInfinity;
  proof::Bound bound;
  double error = kInfinity;
  std::string_view remark = {};
};

class DualFinisher {
 public:
  DualFinisher(const Problem& problem, const Options& options, proof::Prover& prover, Deadline& deadline)
      : problem_(problem), options_(options), prover_(prover), deadline_(deadline) {}

  /// Tries to prove that the top eigenvalue is at most `ceiling`. With a derived trace, y moves until Z is psd.
  std::optional<DualAnswer> prove(const Formulation& formulation, const DualPoint& point, double ceiling,
                                  bool tight = false);

  /// Raises the ceiling, from the lower estimate plus the margin, until a proof succeeds. Where none can, returns the
  /// point as it is.
  DualAnswer settle(const Formulation& formulation, const DualPoint& point);

  /// The bound that a proof of this ceiling would give.
  [[nodiscard]] double bound_at(const Formulation& formulation, const DualPoint& point, double ceiling) const;
  /// The loop's estimates may be rough. Better ones save failed proofs. They depend on nothing but the point.
  void sharpen(const Formulation& formulation, DualPoint& point) const;

  /// For a point where f is far below 0: a candidate proof of infeasibility.
  [[nodiscard]] Vector ray(const Formulation& formulation, const DualPoint& point) const;

 private:
  [[nodiscard]] Vector shifted(const Formulation& formulation, const DualPoint& point, double ceiling) const;
  [[nodiscard]] DualAnswer answer(Vector dual, proof::Bound bound, double error) const;

  const Problem& problem_;
  const Options& options_;
  proof::Prover& prover_;
  Deadline& deadline_;
};

}  // namespace specbundle::sdp
