#include "sdp/driver/history.hpp"

#include <algorithm>

namespace specbundle::sdp {

void History::record(const Formulation& formulation, DualPoint point, bool keeps_lowest, const Image& image) {
  latest_ = std::move(point);
  // X shows where the oracle was too low.
  if (keeps_lowest && formulation.problem.trace.derived()) {
    best_.lower =
        std::max(best_.lower, (image.objective - best_.dual.dot(image.rows)) / formulation.problem.trace.value);
    best_.upper = std::max(best_.upper, best_.lower);
  }
  // Estimates compare only where they pay for the eigenvalue.
  const bool stays = keeps_lowest && formulation.problem.trace.derived() &&
                     formulation.estimate(best_) < formulation.estimate(latest_);
  if (std::exchange(best_is_doubtful_, false) || !stays) best_ = latest_;
}

void History::offer(const Formulation& formulation, DualPoint point) {
  const auto most = [&](const DualPoint& one) { return formulation.bound_at(one, one.upper + one.margin); };
  shortlist_.push_back(std::move(point));
  const double sure = most(*std::ranges::min_element(shortlist_, {}, most));
  std::erase_if(shortlist_, [&](const DualPoint& one) {
    const double least = formulation.bound_at(one, one.lower);
    return !(least <= sure && least < kInfinity);
  });
  if (is_full()) shortlist_.erase(std::ranges::max_element(shortlist_, {}, most));
}

void History::distrust_best() {
  best_ = latest_;
  best_is_doubtful_ = true;
}

std::vector<Vector*> History::duals() {
  std::vector<Vector*> duals = {&best_.dual, &latest_.dual};
  for (DualPoint& point : shortlist_) duals.push_back(&point.dual);
  return duals;
}

}  // namespace specbundle::sdp
