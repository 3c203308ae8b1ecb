#include "sdp/driver/shortlist.hpp"

#include <algorithm>

namespace specbundle::sdp {

void Shortlist::offer(const Formulation& formulation, DualPoint point) {
  constexpr Index kLongest = 8;  // Seldom more than three points have estimates that overlap.
  const auto most = [&](const DualPoint& one) { return finisher_.bound_at(formulation, one, one.upper + one.margin); };
  points.push_back(std::move(point));
  const double sure = most(*std::ranges::min_element(points, {}, most));
  std::erase_if(points, [&](const DualPoint& one) {
    const double least = finisher_.bound_at(formulation, one, one.lower);
    return !(least <= sure && least < kInfinity);
  });
  if (std::ssize(points) > kLongest) points.erase(std::ranges::max_element(points, {}, most));
}

DualAnswer Shortlist::prove_best(const Formulation& formulation, DualAnswer incumbent,
                                 const std::function<bool()>& has_time) {
  const auto least = [&](const DualPoint& one) { return finisher_.bound_at(formulation, one, one.lower); };
  // Short of time, the point with the lowest upper estimate, or else the latest, must be the first.
  std::ranges::reverse(points);
  auto next = std::ranges::min_element(
      points, {}, [&](const DualPoint& one) { return finisher_.bound_at(formulation, one, one.upper); });
  while (!points.empty() && least(*next) < kInfinity && (!incumbent.bound || has_time())) {
    if (least(*next) < incumbent.bound.value()) finisher_.sharpen(formulation, *next);
    if (least(*next) < incumbent.bound.value()) {
      DualAnswer answer = finisher_.settle(formulation, *next);
      if (answer.bound.value() < incumbent.bound.value()) incumbent = std::move(answer);
    }
    points.erase(next);
    next = std::ranges::min_element(points, {}, least);
  }
  return incumbent;
}

}  // namespace specbundle::sdp
