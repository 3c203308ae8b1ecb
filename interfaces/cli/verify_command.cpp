#include "interfaces/cli/commands.hpp"
#include "interfaces/cli/run.hpp"
#include "io/arrays.hpp"
#include "io/csdp_solution.hpp"
#include "sdp/presolve/presolve.hpp"

namespace specbundle::cli {
namespace {

proof::Candidate read_candidate(const Arguments& arguments, const Problem& problem) {
  if (!arguments.solution.empty()) return io::parse_csdp_solution(io::load(arguments.solution), problem);
  proof::Candidate candidate{io::parse_dual(io::load(arguments.dual), std::ssize(problem.rows))};
  if (!arguments.factor.empty()) candidate.factor = io::parse_factor(io::load(arguments.factor), order(problem));
  return candidate;
}

void print_verification(const proof::Verification& found, const Json& summary) {
  constexpr std::array kLabels = {"A(X) = b", "X psd", "Z = A*y - C", "Z psd", "gap", "<X,Z>"};
  const bool moved =
      !found.dual_is_feasible && found.bound.kind() != BoundKind::none && found.bound.kind() != BoundKind::conditional;
  fmt::print("{:<28}{}{}\n", "upper bound", bound_text(summary, 1), moved ? ", after moving y until Z is psd" : "");
  if (found.primal_objective) fmt::print("{:<28}{:.10g}\n", "primal objective", *found.primal_objective);
  fmt::print("{:<28}{:.10g}\n", "dual objective", found.dual_objective);
  for (std::size_t k = 0; k < kLabels.size(); ++k) {
    const std::optional<double> error = found.dimacs.at(k);
    fmt::print("DIMACS {}: {:<18}{}\n", k + 1, kLabels.at(k), error ? fmt::format("{:.2e}", *error) : "needs X");
  }
}

}  // namespace

int run_verify(const Arguments& arguments) {
  SdpaFile input = read_sdpa(arguments.input, arguments.duplicates);
  print_warnings(input.warnings);
  proof::Candidate candidate = read_candidate(arguments, input.problem);
  candidate.direction = sdp::trace_direction(input.problem);
  const proof::Verification found = proof::verify(std::move(input.problem), candidate, arguments.options);

  const auto or_null = [](std::optional<double> value) { return value ? Json(*value) : Json(); };
  Json summary = {{"version", kJsonVersion},
                  {"primal_objective", or_null(found.primal_objective)},
                  {"dual_objective", found.dual_objective}};
  add_bound(found.bound.value(), found.bound.kind(), arguments.options, summary);
  if (found.bound.kind() == BoundKind::enclosed) summary["dual_radius"] = found.bound.radius();
  summary["dual_is_feasible"] = found.dual_is_feasible;
  bool within = true;
  for (const std::optional<double> error : found.dimacs) {
    summary["dimacs"].push_back(or_null(error));
    within = within && std::abs(error.value_or(0)) <= arguments.options.tolerance;
  }
  if (arguments.json) {
    fmt::print("{}\n", dump(summary));
  } else {
    print_verification(found, summary);
  }
  return within || !arguments.verify_tolerance ? kFinished : kStoppedShort;
}

}  // namespace specbundle::cli
