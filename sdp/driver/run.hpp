// The iterations of one engine, with their cuts, progress and checkpoints. It owns all that changes meanwhile.
#pragma once

#include "base/forecast.hpp"
#include "sdp/driver/answers.hpp"
#include "sdp/driver/history.hpp"
#include "sdp/driver/judge.hpp"

namespace specbundle::sdp {

class Run {
 public:
  Run(Job& job, const EngineKind& kind, std::unique_ptr<Formulation> first, const Point& start);

  /// One iteration. Throws Stopped if a limit or a signal cuts it short, and then the point from before stands.
  Verdict advance();
  /// Goes on with C + amount I in the place of C.
  void perturb(double amount);
  /// After a proof that failed although the estimates promised success.
  void note_failed_proof();
  void distrust_estimates() { history_.distrust_best(); }
  /// The best that has been passed, which may be the start.
  Result stop(Status status);

  [[nodiscard]] Iterate iterate() const { return {formulation(), *engine_, history_.latest(), history_.best()}; }
  [[nodiscard]] const Forecast& forecast() const { return forecast_; }

 private:
  [[nodiscard]] const Formulation& formulation() const { return *context_.formulation; }
  [[nodiscard]] DualPoint with_margin(DualPoint point, const Image& image) const;

  void observe(const Vector& dual);
  /// For the best bound of a run that is stopped.
  void offer(DualPoint point);
  /// By proofs, unless they are too dear.
  void keep_best_point();
  double raise_trace();
  /// Whether the rows changed.
  bool exchange_cuts();
  /// Goes on with a new formulation. `duals` are the those of held_duals().
  void reformulate(double perturbation, std::vector<Vector> duals);
  /// The user's forms of the centre and of all other dual points that the run holds.
  std::vector<Vector> held_duals();
  void report(const Image& image, const DualPoint& point, bool descent) const;
  void save_checkpoint() const;

  Job& job_;
  const EngineKind& kind_;
  double work_before_;
  double work_when_ranked_ = work_before_;
  Forecast forecast_;
  Judge judge_;
  Context context_;
  SpectralOracle oracle_;
  std::unique_ptr<Engine> engine_;
  History history_;
  std::optional<Candidate> closest_;
  double last_seconds_ = 0;
};

}  // namespace specbundle::sdp
