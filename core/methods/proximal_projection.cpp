// Kiwiel's loop on the polyhedral model, with the stopping test of Step 4.
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/methods/minimisation.hpp"
#include "core/methods/noise.hpp"
#include "core/methods/polyhedral_model.hpp"
#include "core/proximal_bundle.hpp"

namespace specbundle::core {
namespace {

Outcome iterate(Minimisation& run, PolyhedralModel& model) {
  Answer last = run.ask_and_keep_best(run.result.point);
  // The first step aims at a tenth of the value, and is neither tiny nor huge against the point.
  const double slope = std::max(last.subgradient.norm(), kTiny);
  const double size = 1 + run.result.point.norm();
  const double stepsize = std::clamp(0.1 * std::abs(last.value) / slope, 0.01 * size, 100 * size) / slope;
  const auto oracle = [&, first = true](const Query& query) mutable {
    return std::exchange(first, false) ? last : last = run.ask(query);
  };
  // The stepsize's limits only keep its products finite and above the rounding errors.
  ProximalBundle bundle(oracle, model, run.options.domain, run.result.point,
                        {.stepsize = stepsize, .min_stepsize = 1e-12 * stepsize, .max_stepsize = 1e30 * stepsize});
  bool is_optimal = false;
  const auto should_stop = [&](const Proposal& proposal) {
    // By (2.16), no point within this distance of the centre is better by more than the allowed error.
    const double radius = 1 + bundle.centre().norm() / 10;
    is_optimal = std::max(proposal.error, 0.0) + radius * proposal.direction.norm() <= run.allowed_error();
    return is_optimal || proposal.predicted_descent < kNegligibleError * run.allowed_error();
  };
  while (true) {
    const Step step = bundle.iterate(should_stop);
    if (is_optimal) return Outcome::optimal;
    if (step == Step::stopped && !bundle.enlarge_stepsize()) return Outcome::stalled;
    if (step == Step::descent) run.accept(bundle.centre(), last);
  }
}

}  // namespace

Outcome run_proximal_projection(Minimisation& run) {
  PolyhedralModel model(run.options.bundle_size, run.options.domain);
  const Outcome outcome = run.until_stopped([&] { return iterate(run, model); });
  if (model.bundle().size() > 0) run.average(model.bundle(), model.bundle().weights());  // Kiwiel's section 5
  return outcome;
}

}  // namespace specbundle::core
