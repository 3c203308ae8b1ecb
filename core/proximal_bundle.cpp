#include "core/proximal_bundle.hpp"

#include <algorithm>
#include <utility>

namespace specbundle::core {

ProximalBundle::ProximalBundle(Oracle oracle, Model& model, Domain domain, const Vector& start,
                               const BundleSettings& settings)
    : oracle_(std::move(oracle)),
      model_(model),
      domain_(std::move(domain)),
      settings_(settings),
      centre_(domain_.project(start)),
      normal_(Vector::Zero(start.size())),
      stepsize_(settings.stepsize) {
  const Answer answer = oracle_({centre_});
  centre_value_ = answer.value;
  model_.add(centre_, answer);
}

Step ProximalBundle::iterate(const std::function<bool(const Proposal&)>& should_stop) {
  for (int loops = 1;; ++loops) {
    ProximalStep step = model_.minimise({centre_, normal_, stepsize_, centre_value_});  // Step 2
    const bool solved_in_full = step.trial.has_value() || domain_.is_free();
    project(std::move(step));                                                         // Step 3
    if (exposes_oracle_error() && enlarge_stepsize()) continue;                       // Step 5
    if (solved_in_full || loops >= settings_.max_loops || !model_disagrees()) break;  // Step 5'
  }
  if (should_stop(proposal_)) return Step::stopped;  // Step 4

  // Step 6. The oracle stops early once it knows f to lie above the first threshold, or below the second.
  const double null_above = centre_value_ - settings_.null_share * required_descent();
  const double descent_below = centre_value_ - settings_.descent_share * required_descent();
  const Answer answer = oracle_({proposal_.trial, null_above, descent_below});
  // So a value between the two moves the centre only with an upper bound.
  const bool descent =
      answer.value <= null_above || (answer.value <= descent_below && answer.upper_bound <= centre_value_);

  model_.add(proposal_.trial, answer);                     // Step 1
  update_stepsize(descent, centre_value_ - answer.value);  // Step 7
  if (!descent) return Step::null;
  centre_ = proposal_.trial;
  centre_value_ = answer.value;
  return Step::descent;
}

bool ProximalBundle::enlarge_stepsize() {
  if (stepsize_ >= settings_.max_stepsize) return false;
  stepsize_ *= 10;
  corrected_ = true;
  ++corrections_;
  return true;
}

void ProximalBundle::relocate(Domain domain, Vector centre, double centre_value) {
  domain_ = std::move(domain);
  centre_ = std::move(centre);
  centre_value_ = centre_value;
  normal_ = Vector::Zero(centre_.size());
}

void ProximalBundle::project(ProximalStep step) {
  Proposal& p = proposal_;
  p.aggregate = std::move(step.aggregate);
  const Vector free_point = centre_ - stepsize_ * p.aggregate.slope;
  const Vector projected = domain_.project(free_point);
  normal_ = (free_point - projected) / stepsize_;  // (2.8)
  p.trial = step.trial ? domain_.project(*step.trial) : projected;
  if (settings_.raise_centre_value) centre_value_ = std::max(centre_value_, p.aggregate.at(centre_));
  p.direction = p.aggregate.slope + normal_;
  p.predicted_descent = centre_value_ - p.aggregate.at(p.trial);
  p.error = centre_value_ - p.aggregate.at(centre_) - normal_.dot(centre_ - projected);  // (2.16)
}

double ProximalBundle::required_descent() const {
  const double v = proposal_.predicted_descent;
  return std::max(0.0, settings_.weak_descent_test ? std::min(v, (v + proposal_.error) / 2) : v);
}

bool ProximalBundle::exposes_oracle_error() const {
  if (settings_.raise_centre_value) return false;
  const double quadratic = stepsize_ * proposal_.direction.squaredNorm();
  return (settings_.weak_descent_test ? quadratic / 2 : quadratic) + proposal_.error < -proposal_.error;
}

bool ProximalBundle::model_disagrees() const {
  return model_.value(proposal_.trial) > centre_value_ - settings_.model_share * proposal_.predicted_descent;  // (4.1)
}

void ProximalBundle::update_stepsize(bool descent, double achieved) {
  constexpr int kPatience = 5;  // null steps between two reductions
  const double achieved_share = proposal_.predicted_descent > 0 ? achieved / proposal_.predicted_descent : 0;
  null_steps_ = descent ? 0 : null_steps_ + 1;
  double wanted = stepsize_;
  if (descent && achieved_share > 0.5) {
    // The minimiser of the parabola with the predicted slope at the centre and the value found at the trial point.
    wanted *= std::clamp(0.5 / std::max(1 - achieved_share, 0.01), 1.5, 10.0);
  } else if (!descent && null_steps_ % kPatience == 0 && achieved_share < -1) {
    wanted /= 2;
  }
  wanted = model_.preferred_stepsize(stepsize_).value_or(wanted);
  if (!descent) wanted = corrected_ ? stepsize_ : std::min(wanted, stepsize_);
  corrected_ = corrected_ && !descent;
  stepsize_ = std::clamp(wanted, settings_.min_stepsize, settings_.max_stepsize);
}

}  // namespace specbundle::core
