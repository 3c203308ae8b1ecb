// Turns a point of an engine into a vector y for the user's problem, with the best bound that can be proved.
#pragma once

#include "sdp/driver/job.hpp"

namespace specbundle::sdp {

struct DualAnswer {
  Vector dual;
  proof::Bound bound = {};
  double error = kInfinity;
  std::string remark = {};
};

class Certifier {
 public:
  Certifier(Job& job, const Formulation& formulation) : job_(job), formulation_(formulation) {}

  /// A bound of at most `loose`, or else nothing. It first tries for `tight`, unless that is infinite.
  std::optional<DualAnswer> prove_below(const DualPoint& point, double tight, double loose);
  /// Raises the eigenvalue's ceiling until a proof succeeds. Where none can, returns the point as it is.
  DualAnswer settle(const DualPoint& point);
  /// The best of `incumbent` and the points, which it proves best first until the rest cannot win, or time is up.
  /// `winner` gets the point that gave it.
  DualAnswer best_of(std::vector<DualPoint> points, DualAnswer incumbent, DualPoint* winner = nullptr);
  /// Moves a proved y as far towards a later one as a few proofs allow.
  DualAnswer moved_towards(const DualPoint& outside, DualAnswer proved);
  /// The loop's estimates may be rough. Better ones save failed proofs. They depend on nothing but the point.
  [[nodiscard]] DualPoint sharpened(DualPoint point) const;
  /// For a point where f is far below 0: a candidate proof of infeasibility.
  [[nodiscard]] Vector ray(const DualPoint& point) const;

 private:
  DualAnswer narrowed(const DualPoint& point, double low, double high, DualAnswer proved);
  [[nodiscard]] DualPoint estimated_afresh(DualPoint point, double accuracy, Index products) const;
  [[nodiscard]] double dual_error(const DualPoint& point) const;
  std::optional<DualAnswer> prove(const DualPoint& point, double ceiling, proof::Margin margin = proof::Margin::wide);
  [[nodiscard]] Vector moved(const DualPoint& point, double ceiling) const;

  Job& job_;
  const Formulation& formulation_;
};

}  // namespace specbundle::sdp
