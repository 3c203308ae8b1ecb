#include <algorithm>

#include "binary/solve.hpp"
#include "interfaces/cli/commands.hpp"
#include "interfaces/cli/run.hpp"
#include "io/graph/cut_file.hpp"
#include "io/qubo.hpp"

namespace specbundle::cli {

int run_qubo(const Arguments& arguments) {
  Run run(arguments, 1);
  const QuboFile input = read_qubo(arguments.input, arguments.qubo_format);
  run.describe_input(input.description, input.warnings);
  run.warn_unless_checker_reads(false);
  run.save(arguments.exported, [&](const std::string& path) {
    write_opb(path, {input.problem, {}, arguments.maximise});
  });
  SearchOptions search = run.search_options(input.names, input.problem.variables, input.spins ? -1 : 0);
  std::ranges::replace(search.start, -1, 0);
  const SearchResult result =
      arguments.exact
          ? binary::solve_qubo(input.problem, arguments.maximise, {run.options(), search, arguments.workers})
          : binary::relax_qubo(input.problem, run.options(), {arguments.maximise, false, arguments.triangles, search});
  std::vector<int> values = result.solution;
  if (input.spins) std::ranges::replace(values, 0, -1);
  run.write(arguments.assignment,
            [&](io::OutputFile& file) { io::write_cut(file, input.names, values, "variable,value"); });
  return run.finish(result, arguments.maximise ? 1 : -1,
                    {{"file", arguments.input},
                     {"qubo",
                      {{"format", io::kQuboFormatNames.at(static_cast<int>(input.format))},
                       {"variables", input.problem.variables},
                       {"entries", input.entries}}},
                     {"warnings", input.warnings}});
}

}  // namespace specbundle::cli
