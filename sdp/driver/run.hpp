// The bundle loop on one model. It owns all that changes during the loop; the model and the judge only read that.
#pragma once

#include "sdp/driver/answers.hpp"
#include "sdp/driver/history.hpp"
#include "sdp/driver/judge.hpp"
#include "sdp/driver/schedule.hpp"

namespace specbundle::sdp {

class Run {
 public:
  Run(Job& job, const Stage& stage, std::unique_ptr<Formulation> first, const Point& start);

  Result to_the_end();

 private:
  [[nodiscard]] const Formulation& formulation() const { return *context_.formulation; }
  [[nodiscard]] Iterate iterate() const { return {formulation(), *model_, history_.latest(), history_.best()}; }
  [[nodiscard]] DualPoint with_margin(DualPoint point, const Image& image) const;

  /// Whether the centre moved.
  bool step();
  void observe(const Vector& dual);
  void raise_trace();
  /// Whether the rows changed.
  bool exchange_cuts();
  void keep_closest();
  std::optional<Result> try_answers(const Verdict& verdict);
  [[nodiscard]] std::optional<Status> reason_to_stop(const Verdict& verdict) const;
  Result stop(Status status);
  void report(const Image& image, const DualPoint& point, bool descent) const;
  void save_checkpoint() const;
  [[nodiscard]] double relative_stepsize() const;

  Job& job_;
  const Stage& stage_;
  double work_limit_;
  Context context_;
  SpectralOracle oracle_;
  std::unique_ptr<SpectralModel> model_;
  History history_;
  std::unique_ptr<core::ProximalBundle> bundle_;
  std::optional<Candidate> closest_;  // Exact steps can get worse, so the best pair of theirs is kept.
  double last_seconds_ = 0;
};

}  // namespace specbundle::sdp
