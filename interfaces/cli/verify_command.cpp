#include "interfaces/cli/commands.hpp"
#include "interfaces/cli/run.hpp"
#include "interfaces/cli/solver_input.hpp"
#include "io/arrays.hpp"
#include "io/csdp_solution.hpp"
#include "modelling/stated.hpp"
#include "proof/bound.hpp"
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

int verify_stated_file(const StatedProgram& program, const Arguments& arguments) {
  const bool has_x = !arguments.primal.empty();
  const Vector y = io::parse_dual(io::load(arguments.dual), starts_of(program.rows).back());
  const Vector x = has_x ? io::parse_dual(io::load(arguments.primal), starts_of(program.variables).back()) : Vector();
  const Result found = modelling::verify_stated(program, x, y);
  const auto given_x = [&](double value) { return has_x ? Json(value) : Json(); };
  Json summary = {
      {"version", kJsonVersion},
      {"primal_objective", given_x(found.primal_objective)},
      {"dual_objective", found.dual_objective},
      {"errors",
       {{"primal", given_x(found.errors.primal)}, {"dual", found.errors.dual}, {"gap", given_x(found.errors.gap)}}}};
  add_bound(found.bound, found.bound_kind, arguments.options, summary);
  if (arguments.json) {
    fmt::print("{}\n", dump(summary));
  } else {
    const double sign = proof::sign_of(program.goal);
    fmt::print("{:<28}{}\n", sign > 0 ? "upper bound" : "lower bound", bound_text(summary, sign));
    fmt::print("{:<28}{:.10g}\n{:<28}{:.2e}\n", "dual objective", found.dual_objective, "dual error",
               found.errors.dual);
    if (has_x)
      fmt::print("{:<28}{:.10g}\n{:<28}{:.2e}\n", "primal objective", found.primal_objective, "primal error",
                 found.errors.primal);
  }
  const double largest =
      has_x ? std::max({found.errors.primal, found.errors.dual, found.errors.gap}) : found.errors.dual;
  return largest <= arguments.options.tolerance || !arguments.verify_tolerance ? kFinished : kStoppedShort;
}

}  // namespace

int run_verify(const Arguments& arguments) {
  SolverInput input = read_solver_input(arguments);
  if (const auto* stated = std::get_if<io::StatedFile>(&input.content))
    return verify_stated_file(stated->program, arguments);
  auto& problem = std::get<Problem>(input.content);
  proof::Candidate candidate = read_candidate(arguments, problem);
  candidate.direction = sdp::trace_direction(problem);
  const proof::Verification found = proof::verify(std::move(problem), candidate, arguments.options);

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
