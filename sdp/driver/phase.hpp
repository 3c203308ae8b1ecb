// The bundle loop on one kind of model, with everything that happens between its iterations.
#pragma once

#include "sdp/driver/plan.hpp"
#include "sdp/driver/referee.hpp"

namespace specbundle::sdp {

class Phase {
 public:
  Phase(Session& session, std::unique_ptr<Formulation> formulation, ModelKind kind, const Point& start);

  /// Ends as stalled once it has done `work_limit` of work.
  Result run(double work_limit);

 private:
  [[nodiscard]] std::unique_ptr<SpectralModel> make_model(ModelKind kind, const Point& start);
  [[nodiscard]] core::ProximalBundle make_bundle(const Point& start);
  void raise_trace();
  void exchange_cuts();
  void report(const Image& image, double dual_value, double eigenvalue, bool descent) const;
  void checkpoint();
  [[nodiscard]] std::optional<Status> limit_reached(double work_limit) const;
  [[nodiscard]] double relative_stepsize() const;

  Session& session_;
  bool whole_;
  Workspace workspace_;
  SpectralOracle oracle_;
  std::unique_ptr<SpectralModel> model_;
  Referee referee_;
  core::ProximalBundle bundle_;
};

}  // namespace specbundle::sdp
