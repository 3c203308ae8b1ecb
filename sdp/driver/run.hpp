// The bundle loop on one model. It owns all that changes during the loop; the model and the judge only read that.
#pragma once

#include "sdp/driver/answers.hpp"
#include "sdp/driver/forecast.hpp"
#include "sdp/driver/history.hpp"
#include "sdp/driver/judge.hpp"
#include "sdp/driver/schedule.hpp"

namespace specbundle::sdp {

class Run {
 public:
  Run(Job& job, const Stage& stage, std::unique_ptr<Formulation> first, const Point& start);

  Result to_the_end();
  /// Once a limit or a signal is due: the best that has been passed, which may be the start.
  Result end_now();

 private:
  [[nodiscard]] const Formulation& formulation() const { return *context_.formulation; }
  [[nodiscard]] Iterate iterate() const { return {formulation(), *model_, history_.latest(), history_.best()}; }
  [[nodiscard]] DualPoint with_margin(DualPoint point, const Image& image) const;

  /// One iteration, and the result if it is the last.
  std::optional<Result> advance(Judge& judge);
  [[nodiscard]] Result with_stepsize(Result result) const;
  /// Whether the centre moved.
  bool step();
  void observe(const Vector& dual);
  void raise_trace();
  /// Whether the rows changed.
  bool exchange_cuts();
  /// Goes on with a new formulation. `duals` are the those of held_duals().
  void reformulate(double perturbation, std::vector<Vector> duals);
  /// The user's forms of the centre and of all other dual points that the run holds.
  std::vector<Vector> held_duals();
  /// Without a known trace, y cannot be moved into the interior afterwards, so the run must aim there.
  void aim_inside(Result unproved);
  void keep_closest(const Distance& distance);
  std::optional<Result> try_answers(const Verdict& verdict, const Distance& distance);
  [[nodiscard]] bool should_yield() const;
  [[nodiscard]] std::optional<Status> reason_to_stop(const Verdict& verdict) const;
  Result stop(Status status);
  void report(const Image& image, const DualPoint& point, bool descent) const;
  void save_checkpoint() const;
  [[nodiscard]] double relative_stepsize() const;

  Job& job_;
  const Stage& stage_;
  double work_before_;
  Forecast forecast_;
  Context context_;
  SpectralOracle oracle_;
  std::unique_ptr<SpectralModel> model_;
  History history_;
  std::unique_ptr<core::ProximalBundle> bundle_;
  std::optional<Candidate> closest_;  // Exact steps can get worse, so the best pair of theirs is kept.
  std::optional<Result> unproved_;    // optimal but for its bound
  double last_chance_ = kInfinity;    // the work at which the search for that bound ends
  double last_seconds_ = 0;
};

}  // namespace specbundle::sdp
