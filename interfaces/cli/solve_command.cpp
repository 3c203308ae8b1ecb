#include "certificate/sections.hpp"
#include "interfaces/cli/commands.hpp"
#include "interfaces/cli/run.hpp"
#include "interfaces/cli/solver_input.hpp"
#include "io/arrays.hpp"
#include "io/csdp_solution.hpp"
#include "io/sdpa.hpp"
#include "modelling/stated.hpp"
#include "proof/bound.hpp"

namespace specbundle::cli {
namespace {

int solve_stated_file(const io::StatedFile& input, const Arguments& arguments, Run& run, Json extra) {
  run.warn_unless_checker_reads(input.format == "cbf");
  run.write(arguments.exported, [&](io::OutputFile& file) { io::write_cbf(file, input.program); });
  modelling::StatedResult result = modelling::solve_stated(input.program, run.options_before_attaining(),
                                                           !(arguments.primal + arguments.certificate).empty());
  run.certify(
      [&](const Options& options) { return certificate::stated_section(input.program, result.x, result, options); });
  run.write(arguments.primal, [&](io::OutputFile& file) { io::write_dual(file, result.x); });
  const double sign = proof::sign_of(input.program.goal);
  for (double* value : {&result.bound, &result.attained, &result.primal_objective, &result.dual_objective})
    *value *= sign;
  run.set_sign(sign);
  extra["program"] = {{"format", input.format}, {"sense", sign > 0 ? "maximise" : "minimise"}};
  return run.finish(result, extra);
}

}  // namespace

int run_solve(const Arguments& arguments) {
  Run run(arguments, 1);
  SolverInput input = read_solver_input(arguments);
  const Json extra = {{"file", arguments.input}, {"warnings", input.warnings}};
  if (const auto* stated = std::get_if<io::StatedFile>(&input.content))
    return solve_stated_file(*stated, arguments, run, extra);
  auto& problem = std::get<Problem>(input.content);
  run.warn_unless_checker_reads(input.warnings.empty() && arguments.duplicates == Duplicates::refuse);
  Point start = run.start(problem);
  run.write(arguments.exported, [&](io::OutputFile& file) { io::write_sdpa(file, problem); });
  const Problem kept = (arguments.solution + arguments.certificate).empty() ? Problem() : problem;
  Result result = solve_from(std::move(start), std::move(problem), run.options_before_attaining());
  run.certify([&](const Options& options) { return certificate::semidefinite_section(kept, result, options); });
  run.write(arguments.solution, [&](io::OutputFile& file) { io::write_csdp_solution(file, kept, result); });
  return run.finish(result, extra);
}

}  // namespace specbundle::cli
