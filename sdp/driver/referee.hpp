// Watches the iterates and decides when they make an answer. Estimates say when to try; only proofs and measurements
// on the user's problem say yes.
#pragma once

#include "sdp/driver/session.hpp"
#include "sdp/driver/shortlist.hpp"
#include "sdp/model/spectral_model.hpp"

namespace specbundle::sdp {

class Referee {
 public:
  Referee(Session& session, Workspace& workspace, SpectralModel& model, SpectralOracle& oracle, bool whole);

  /// Takes note of the point that the oracle has just evaluated, and updates the workspace's Standing.
  void observe(const Vector& dual);
  /// Takes note of a point that the oracle has not seen, with a primal matrix of this trace.
  void note(const Vector& dual, const Image& image, double trace);
  /// Those that must be carried over when the rows change.
  std::vector<Vector*> duals();
  void rows_changed();

  /// A finished answer, if there is one now.
  std::optional<Result> verdict();
  /// The best answer so far.
  Result stop(Status status);
  [[nodiscard]] bool has_stalled() const;

  [[nodiscard]] const DualPoint& best() const { return best_; }
  [[nodiscard]] const DualPoint& latest() const { return latest_; }
  /// The dual objective that a proof would give at best.
  [[nodiscard]] double estimate(const DualPoint& point) const;
  [[nodiscard]] double primal_error(const Image& image) const;

 private:
  /// The errors of the model's X with best_, each as a multiple of the tolerance.
  struct Distance {
    double primal;
    double gap;
    /// How much X's infeasibility, and without a derived trace y's, contributes to the gap. It can close it by luck.
    double leak;
    double dual;

    [[nodiscard]] double largest() const { return std::max({primal, gap, leak, dual}); }
  };

  [[nodiscard]] Distance distance() const;
  [[nodiscard]] double allowed_gap() const;
  [[nodiscard]] double ceiling_for(double dual_value) const;
  std::optional<Result> try_optimal(const Distance& distance);
  std::optional<Result> try_cutoff();
  std::optional<Result> try_infeasible(const Distance& distance);
  [[nodiscard]] bool cutoff_is_out_of_reach() const;
  [[nodiscard]] Result finish(Status status, Factor factor, DualAnswer dual) const;
  void distrust_best();
  [[nodiscard]] double margin_for(double gap) const;

  Session& session_;
  Workspace& workspace_;
  SpectralModel& model_;
  SpectralOracle& oracle_;
  DualFinisher finisher_;
  Shortlist shortlist_;
  bool whole_;
  DualPoint best_, latest_;
  bool best_is_doubtful_ = true;
  bool was_near_ = false;
  double last_seconds_ = 0;
  double overstatement_ = 0;  // of <C,X> by the model, in allowed gaps

  Index iterations_ = 0;
  Index last_progress_ = 0;
  double progress_mark_ = kInfinity;
  double next_ray_test_ = -1e3;

  /// Steps of the whole model can get worse, so its best pair is kept.
  struct Pair {
    Distance distance;
    DualPoint dual;
    Factor factor;
  };
  std::optional<Pair> closest_;
};

}  // namespace specbundle::sdp
