#include "binary/solve.hpp"
#include "interfaces/cli/commands.hpp"
#include "interfaces/cli/run.hpp"
#include "io/binary/formats.hpp"
#include "io/graph/cut_file.hpp"

namespace specbundle::cli {

int run_bqp(const Arguments& arguments) {
  Run run(arguments, 1);
  const ProgramFile input = read_bqp(arguments.input, arguments.program_format);
  run.describe_input(input.description, input.warnings);
  const BinaryProgram& program = input.program;
  run.warn_unless_checker_reads(input.format == ProgramFormat::opb);
  run.save(arguments.exported, [&](const std::string& path) { write_opb(path, program); });
  const SearchOptions search = run.search_options(input.names, program.objective.variables);
  const SearchResult result =
      binary::solve_program(program, {run.options(), search, arguments.workers, arguments.exact});
  if (!result.solution.empty()) {
    run.write(arguments.assignment,
              [&](io::OutputFile& file) { io::write_cut(file, input.names, result.solution, "variable,value"); });
  }
  return run.finish(result, program.maximise ? 1 : -1,
                    {{"file", arguments.input},
                     {"program",
                      {{"format", io::kProgramFormatNames.at(static_cast<int>(input.format))},
                       {"sense", program.maximise ? "maximise" : "minimise"},
                       {"variables", program.objective.variables},
                       {"rows", program.rows.size()}}},
                     {"warnings", input.warnings}});
}

}  // namespace specbundle::cli
