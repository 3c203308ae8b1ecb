// The record of what a solve did, as in Result::steps.
#pragma once

#include <algorithm>
#include <span>

#include "specbundle/result.hpp"

namespace specbundle {

/// The seconds go to an earlier step of the same name, if there is one.
inline void add_step(const Result::Step& step, std::vector<Result::Step>& steps) {
  const auto earlier = std::ranges::find(steps, step.name, &Result::Step::name);
  if (earlier == steps.end()) return steps.push_back(step);
  earlier->seconds += step.seconds;
}

inline void add_steps(std::span<const Result::Step> more, std::vector<Result::Step>& steps) {
  for (const Result::Step& step : more) add_step(step, steps);
}

/// One line for people.
std::string describe(std::span<const Result::Step> steps);

}  // namespace specbundle
