#include "core/methods/minimisation.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <stdexcept>

#include "core/methods/noise.hpp"

namespace specbundle {
namespace core {

std::string current_failure() {
  try {
    throw;
  } catch (const std::exception& error) {
    return fmt::format("it threw: {}", error.what());
  } catch (...) {
    return "it threw something that is not a std::exception";
  }
}

Minimisation::Minimisation(const Oracle& oracle, const MinimiseOptions& given, const Vector& start)
    : options(given), oracle_(oracle) {
  result.point = options.domain.project(start);
}

Outcome Minimisation::until_stopped(const std::function<Outcome()>& method) {
  const StopScope scope([this] {
    if (seconds() >= options.time_limit) limit_ = Outcome::time_limit;
    if (cancelled()) limit_ = Outcome::interrupted;
    return limit_.has_value();
  });
  try {
    return method();
  } catch (const Stop& stop) {
    return stop.outcome;
  } catch (const Stopped&) {
    return limit_.value_or(Outcome::interrupted);
  }
}

Answer Minimisation::domain_cut(const Vector& outside, const Vector& inside) const {
  // Clipping is exact. Other projections are off by a few roundings, which tilt the normal of a short move.
  const Box box = options.domain.bounding_box(inside.size());
  const bool clipped = inside == outside.cwiseMax(box.lower).cwiseMin(box.upper);
  const Vector move = outside - inside;
  const double tilt = clipped ? 0 : kSumError * outside.norm() / move.norm();
  return {.value = -tilt * (1 + inside.norm()), .subgradient = move.normalized(), .outside_domain = true};
}

double Minimisation::allowed_error() const { return options.tolerance * (1 + std::abs(result.value)); }

std::string Minimisation::fault(const Answer& answer) {
  const Index size = result.point.size();
  if (!std::isfinite(answer.value) || std::isnan(answer.upper_bound)) return "its value is not a finite number";
  if (answer.subgradient.size() != size)
    return fmt::format("its subgradient has {} entries, not {}", answer.subgradient.size(), size);
  if (!std::isfinite(answer.subgradient.squaredNorm())) return "its subgradient is not finite";
  if (answer.outside_domain && options.method != Method::level)
    return "it answered outside_domain, which needs Method::level";
  if (options.method == Method::vu &&
      (answer.hessian.rows() != size || answer.hessian.cols() != size || !answer.hessian.allFinite())) {
    return fmt::format("Method::vu needs a finite {0} by {0} Hessian", size);
  }
  if (answer.outside_domain && answer.primal.size() == 0) return {};
  if (primal_size_ < 0) primal_size_ = answer.primal.size();
  if (answer.primal.size() != primal_size_)
    return fmt::format("its primal vector has {} entries, not {}", answer.primal.size(), primal_size_);
  return answer.primal.allFinite() ? "" : "its primal vector is not finite";
}

Answer Minimisation::ask(const Query& query) {
  if (cancelled()) throw Stop{Outcome::interrupted};
  if (result.calls >= options.max_calls) throw Stop{Outcome::call_limit};
  if (result.calls > 0 && seconds() >= options.time_limit) throw Stop{Outcome::time_limit};
  if (!query.point.allFinite()) throw Stop{Outcome::stalled};
  ++result.calls;
  threads_.reset();  // The oracle keeps its caller's threads. Our own products are too small for more than one.
  Answer answer;
  std::string cause;
  try {
    answer = oracle_(query);
    cause = fault(answer);
  } catch (...) {
    result.exception = std::current_exception();
    cause = current_failure();
  }
  threads_.emplace(1);
  if (limit_) {  // It cut short the library's own work inside the oracle.
    result.exception = nullptr;
    throw Stop{*limit_};
  }
  if (cause.empty()) return answer;
  result.message = fmt::format("oracle call {}: {}", result.calls, cause);
  throw Stop{Outcome::oracle_failed};
}

void Minimisation::accept(const Vector& point, const Answer& answer) {
  result.point = point;
  result.value = answer.value;
  result.upper_bound = answer.upper_bound;
  const double value = std::isfinite(answer.upper_bound) ? answer.upper_bound : answer.value;
  if (value < options.unbounded_below) throw Stop{Outcome::unbounded};
  if (options.target && value <= *options.target + allowed_error()) throw Stop{Outcome::target_reached};
}

Answer Minimisation::ask_and_keep_best(const Vector& point) {
  Answer answer = ask({point});
  if (!answer.outside_domain && answer.value < result.value) accept(point, answer);
  return answer;
}

void Minimisation::average(const Bundle& bundle, const Vector& weights) {
  result.primal = bundle.combined_primal(weights);
  result.subgradient = bundle.combined_slope(weights);
}

}  // namespace core

std::string_view name(Outcome outcome) {
  constexpr std::array kNames = {"optimal",    "target_reached", "target_unreachable", "unbounded", "infeasible",
                                 "call_limit", "time_limit",     "interrupted",        "stalled",   "oracle_failed"};
  return kNames.at(static_cast<std::size_t>(outcome));
}

Minimum minimise(const Oracle& oracle, const Vector& start, const MinimiseOptions& options) {
  const Method method = options.method;
  const bool relaxes = method == Method::polyak || method == Method::modified_direction || method == Method::relaxation;
  require(static_cast<bool>(oracle), "the oracle is empty");
  require(start.size() > 0 && start.allFinite(), "the start must be finite and not empty");
  require(options.tolerance > 0 && options.tolerance < 1, "the tolerance must lie between 0 and 1");
  require(options.bundle_size >= 2, "the bundle must hold at least 2 linearisations");
  require(options.max_calls >= 1 && options.time_limit >= 0, "the limits must allow one call");
  require(options.target ? std::isfinite(*options.target) : !relaxes,
          "the target must be finite, and relaxation steps need one");
  require(method != Method::vu || options.domain.is_free(), "Method::vu needs a free domain");

  core::Minimisation run(oracle, options, start);
  const auto algorithm = relaxes                   ? core::run_relaxation
                         : method == Method::level ? core::run_level
                         : method == Method::vu    ? core::run_vu
                                                   : core::run_proximal_projection;
  run.result.outcome = run.until_stopped([&] { return algorithm(run); });
  run.result.seconds = run.seconds();
  return std::move(run.result);
}

}  // namespace specbundle
