// minimise(), for C.
#include <array>
#include <cmath>

#include "interfaces/c/handle.hpp"

namespace specbundle::c {
namespace {

Domain domain_of(Index size, const double* lower, const double* upper, specbundle_projection projection, void* user) {
  const auto bounds = [&](const double* given, double none) {
    return given != nullptr ? Vector(Vector::Map(given, size)) : Vector::Constant(size, none);
  };
  if (lower != nullptr || upper != nullptr) {
    require(projection == nullptr, "give bounds or a projection, not both");
    return Domain::box(bounds(lower, -kInfinity), bounds(upper, kInfinity));
  }
  if (projection == nullptr) return {};
  return Domain([projection, user](Vector point) {
    check_callback(projection(user, point.data()), "the projection");
    return point;
  });
}

Oracle oracle_of(specbundle_oracle oracle, Index primal_size, void* user) {
  require(oracle != nullptr && primal_size >= 0, "the oracle is null or its primal vector has a negative size");
  return [=](const Query& query) {
    Answer answer{
        .value = std::nan(""), .subgradient = Vector::Zero(query.point.size()), .primal = Vector::Zero(primal_size)};
    const std::array thresholds = {query.null_above, query.descent_below};
    check_callback(oracle(user, query.point.data(), thresholds.data(), &answer.value, &answer.upper_bound,
                          answer.subgradient.data(), answer.primal.data()),
                   "the oracle");
    return answer;
  };
}

}  // namespace
}  // namespace specbundle::c

int specbundle_minimise(specbundle_handle* handle, int64_t size, const double* start, const double* lower,
                        const double* upper, specbundle_projection projection, int64_t primal_size,
                        specbundle_oracle oracle, void* user) {
  using namespace specbundle;
  return c::guarded(handle, [&] {
    const c::Solving busy(*handle);
    c::checked_array(start, size);
    MinimiseOptions options = c::settings_for_run(*handle).convex;
    options.domain = c::domain_of(size, lower, upper, projection, user);
    handle->results = {};
    const Minimum found = minimise(c::oracle_of(oracle, primal_size, user), Vector::Map(start, size), options);
    handle->results = c::results_of(found);
    if (found.outcome == Outcome::oracle_failed) throw c::CallbackFailed(found.message);
  });
}
