#include "specbundle/result.hpp"

namespace specbundle {

std::string_view name(Status status) {
  switch (status) {
    case Status::optimal:
      return "optimal";
    case Status::primal_infeasible:
      return "primal_infeasible";
    case Status::dual_infeasible:
      return "dual_infeasible";
    case Status::cutoff:
      return "cutoff";
    case Status::time_limit:
      return "time_limit";
    case Status::iteration_limit:
      return "iteration_limit";
    case Status::interrupted:
      return "interrupted";
    case Status::stalled:
      return "stalled";
    case Status::cutoff_unreachable:
      return "cutoff_unreachable";
  }
  return "unknown";
}

std::string_view name(BoundKind kind) {
  switch (kind) {
    case BoundKind::none:
      return "none";
    case BoundKind::conditional:
      return "conditional";
    case BoundKind::probabilistic:
      return "probabilistic";
    case BoundKind::certified:
      return "certified";
    case BoundKind::enclosed:
      return "enclosed";
  }
  return "unknown";
}

}  // namespace specbundle
