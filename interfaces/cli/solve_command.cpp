#include "interfaces/cli/commands.hpp"
#include "interfaces/cli/run.hpp"
#include "io/csdp_solution.hpp"
#include "specbundle/solver.hpp"

namespace specbundle::cli {

int run_solve(const Arguments& arguments) {
  Run run(arguments, 1);
  SdpaFile input = read_sdpa(arguments.input, arguments.duplicates);
  print_warnings(input.warnings);
  Point start = run.start(input.problem);
  const Problem kept = arguments.solution.empty() ? Problem() : input.problem;
  const Result result = solve_from(std::move(start), std::move(input.problem), run.options());
  run.write(arguments.solution, [&](io::OutputFile& file) { io::write_csdp_solution(file, kept, result); });
  return run.finish(result, {{"file", arguments.input}, {"warnings", input.warnings}});
}

}  // namespace specbundle::cli
