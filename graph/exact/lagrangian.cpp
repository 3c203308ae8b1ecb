#include "graph/exact/lagrangian.hpp"

#include <algorithm>

#include "base/arithmetic.hpp"
#include "graph/exact/node_kernels.hpp"

namespace specbundle::graph {
namespace {

constexpr int kMostBacktracks = 6;

float inner(const FloatArray& a, const FloatArray& b) { return kernels::dot(a.data(), b.data(), std::ssize(a)); }

/// out = a + factor * b
SPECBUNDLE_KERNEL void combine(const FloatArray& a, float factor, const FloatArray& b,
                               FloatArray& out) {
  out.resize(a.size());
  const float* const left = a.data();
  const float* const right = b.data();
  float* const sum = out.data();
  for (Index k = 0, size = std::ssize(a); k < size; k += kLanes)
    Floats::at(sum + k) = Floats::at(left + k) + factor * Floats::at(right + k);
}

SPECBUNDLE_KERNEL void scale_rows(float* rows, Index width, std::span<const float> factors, float common) {
  for (const float own : factors) {
    const float factor = own * common;
    for (Index k = 0; k < width; k += kLanes, rows += kLanes) Floats::at(rows) *= factor;
  }
}

SPECBUNDLE_KERNEL void make_unit_rows(float* rows, Index order, Index width) {
  for (Index row = 0; row < order; ++row) {
    const float factor = 1 / std::sqrt(Floats::dot(rows, rows, width));
    for (Index k = 0; k < width; k += kLanes, rows += kLanes) Floats::at(rows) *= factor;
  }
}

/// Takes from each row of `gradient` its part along that of `rows`, adds those to `radial`, and returns their sum.
SPECBUNDLE_KERNEL double remove_radial(const float* rows, Index width, float* gradient, std::span<float> radial) {
  double sum = 0;
  for (float& total : radial) {
    const float part = Floats::dot(rows, gradient, width);
    for (Index k = 0; k < width; k += kLanes, rows += kLanes, gradient += kLanes)
      Floats::at(gradient) -= part * Floats::at(rows);
    total += part;
    sum += part;
  }
  return sum;
}

template <typename Visit>
void with_packs(int width, Visit visit) {
  if (width == 16) return visit(std::integral_constant<int, 2>());
  if (width == 24) return visit(std::integral_constant<int, 3>());
  if (width == 32) return visit(std::integral_constant<int, 4>());
  visit(std::integral_constant<int, 6>());
}

}  // namespace

Lagrangian::Lagrangian(const Subproblem& subproblem, double scale, NodePoint& point)
    : point_(point),
      constant_(subproblem.constant),
      scale_(scale),
      matrix_(subproblem.objective.size()),
      balance_(subproblem.balance.begin(), subproblem.balance.end()),
      balance_multiplier_(point.width) {
  std::transform(subproblem.objective.data(), subproblem.objective.data() + matrix_.size(), matrix_.begin(),
                 [factor = -2 / scale](double entry) { return static_cast<float>(factor * entry); });
  balance_penalty_ = static_cast<float>(TUNE(SIGMA, 10) / std::max(1.0, subproblem.balance.squaredNorm()));
  for (int size = 1; size <= Inequality::kMostMembers; ++size) penalties_[size] = TUNE(RHO, 0.1) * std::pow(3.0 / size, TUNE(RHOP, 1));
}

double Lagrangian::add_balance(Trial& trial) const {
  const int width = point_.width;
  FloatArray& pull = trial.balance_pull = balance_multiplier_;
  for (Index row = 0; row < std::ssize(balance_); ++row) {
    for (int k = 0; k < width; ++k) pull[k] += balance_penalty_ * balance_[row] * trial.rows[row * width + k];
  }
  for (Index row = 0; row < std::ssize(balance_); ++row) {
    for (int k = 0; k < width; ++k) trial.gradient[row * width + k] += balance_[row] * pull[k];
  }
  return inner(pull, pull) / (2 * balance_penalty_);
}

void Lagrangian::evaluate(Trial& trial) const {
  trial.gradient.resize(trial.rows.size());
  trial.pulls.resize(point_.inequalities.size());
  trial.radial.assign(point_.order, 0);
  const auto project = [&] { return remove_radial(trial.rows.data(), point_.width, trial.gradient.data(), trial.radial); };
  with_packs(point_.width, [&](auto packs) {
    multiply_dense<packs>(matrix_.data(), point_.order, trial.rows.data(), trial.gradient.data());
    trial.value = project() / 2;
    trial.value += add_pulls<packs>(point_.inequalities, penalties_.data(), trial.rows.data(), trial.gradient.data(),
                                    trial.pulls.data());
  });
  trial.value += add_balance(trial);
  project();
}

void Lagrangian::precondition() {
  FloatArray& curvatures = inverse_curvatures_ = now_.radial;
  for (float& curvature : curvatures) curvature = -curvature;
  FloatArray stiffness(point_.order, TUNE(FLOOR, 0.05));
  for (std::size_t k = 0; k < now_.pulls.size(); ++k) {
    if (now_.pulls[k] == 0) continue;
    for (const Member member : point_.inequalities[k].members()) {
      curvatures[row_of(member)] -= now_.pulls[k];
      stiffness[row_of(member)] += TUNE(STIFF, 0.15) * penalties_[point_.inequalities[k].size];
    }
  }
  for (std::size_t row = 0; row < balance_.size(); ++row) stiffness[row] += balance_penalty_ * balance_[row] * balance_[row];
  for (int row = 0; row < point_.order; ++row) curvatures[row] = 1 / (std::abs(curvatures[row]) + stiffness[row]);
}

// Nocedal's two loops. The step is minus the direction.
void Lagrangian::find_direction() {
  direction_ = now_.gradient;
  std::array<float, kMemory> shares = {};
  for (int k = 0; k < known_pairs_; ++k) {
    shares[k] = inner(pairs_[k].step, direction_) / pairs_[k].curvature;
    combine(direction_, -shares[k], pairs_[k].change, direction_);
  }
  scale_rows(direction_.data(), point_.width, inverse_curvatures_, step_scale_);
  for (int k = known_pairs_ - 1; k >= 0; --k)
    combine(direction_, shares[k] - inner(pairs_[k].change, direction_) / pairs_[k].curvature, pairs_[k].step, direction_);
}

bool Lagrangian::take_step() {
  find_direction();
  const float slope = inner(direction_, now_.gradient);
  const double noise = 2e-7 * std::abs(now_.value);
  float length = 1;
  for (int attempt = 0;; ++attempt) {
    if (attempt == kMostBacktracks || !(slope > 0)) return std::exchange(known_pairs_, 0) > 0;
    combine(now_.rows, -length, direction_, next_.rows);
    make_unit_rows(next_.rows.data(), point_.order, point_.width);
    evaluate(next_);
    const double rise = next_.value - now_.value;
    if (rise <= noise) break;
    length *= static_cast<float>(std::max(0.1, length * slope / (2 * (rise + length * slope))));
  }
  std::rotate(pairs_.begin(), pairs_.end() - 1, pairs_.end());
  Pair& pair = pairs_[0];
  combine(next_.rows, -1, now_.rows, pair.step);
  combine(next_.gradient, -1, now_.gradient, pair.change);
  pair.curvature = inner(pair.step, pair.change);
  direction_ = pair.change;
  scale_rows(direction_.data(), point_.width, inverse_curvatures_, 1);
  const float ratio = pair.curvature / inner(direction_, pair.change);
  const bool is_usable = ratio > 0 && std::isfinite(ratio);
  known_pairs_ = is_usable ? std::min<int>(known_pairs_ + 1, TUNE(MEM, kMemory)) : 0;
  step_scale_ = is_usable ? ratio : 1;
  std::swap(now_, next_);
  return true;
}

double Lagrangian::update_multipliers() {
  double value = -now_.value;
  for (std::size_t k = 0; k < now_.pulls.size(); ++k) {
    Inequality& inequality = point_.inequalities[k];
    const double pull = now_.pulls[k];
    value += pull * (inequality.multiplier - pull / 2) / penalties_[inequality.size];
    inequality.multiplier = now_.pulls[k];
  }
  value += (inner(now_.balance_pull, balance_multiplier_) - inner(now_.balance_pull, now_.balance_pull) / 2) / balance_penalty_;
  balance_multiplier_ = now_.balance_pull;
  std::erase_if(point_.inequalities, [](const Inequality& inequality) { return inequality.multiplier == 0; });
  return constant_ + scale_ * value;
}

double Lagrangian::iterate(int steps) {
  [[maybe_unused]] const FlushSubnormals flush;
  now_.rows = point_.rows;
  evaluate(now_);
  precondition();
  if (TUNE(FORGET, 0) > 0) known_pairs_ = 0;
  for (int step = 0; step < steps && take_step();) ++step;
  point_.rows = now_.rows;
  return update_multipliers();
}

Vector Lagrangian::balance_multiplier() const {
  Vector multiplier(point_.width);
  std::ranges::transform(balance_multiplier_, multiplier.begin(), [&](float entry) { return scale_ * entry; });
  return multiplier;
}

}  // namespace specbundle::graph
