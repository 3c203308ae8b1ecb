#include <array>

#include "specbundle/result.hpp"

namespace specbundle {

std::string_view name(Status status) {
  constexpr std::array kNames = {
      "optimal",     "primal_infeasible", "dual_infeasible",    "cutoff", "time_limit", "iteration_limit",
      "interrupted", "stalled",           "cutoff_unreachable", "bounded"};
  return static_cast<std::size_t>(status) < kNames.size() ? kNames[static_cast<int>(status)] : "unknown";
}

std::string_view name(BoundKind kind) {
  constexpr std::array kNames = {"none", "conditional", "probabilistic", "certified", "enclosed"};
  return static_cast<std::size_t>(kind) < kNames.size() ? kNames[static_cast<int>(kind)] : "unknown";
}

}  // namespace specbundle
