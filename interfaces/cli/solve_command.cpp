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
  Solver solver(std::move(input.problem));
  solver.warm_start(std::move(start));
  const Result result = solver.solve(run.options());
  run.write(arguments.solution, [&](io::OutputFile& file) { io::write_csdp_solution(file, solver.problem(), result); });
  return run.finish(result, {{"file", arguments.input}, {"warnings", input.warnings}});
}

}  // namespace specbundle::cli
