#include "interfaces/cli/solver_input.hpp"

#include "interfaces/cli/run.hpp"
#include "io/archive.hpp"
#include "io/sdpa.hpp"

namespace specbundle::cli {

SolverInput read_solver_input(const Arguments& arguments) {
  SolverInput input =
      io::parse_one(io::unpack(io::load_packed(arguments.input)), [&](io::Source source) -> SolverInput {
        if (!io::is_mat(source) && !io::is_cbf(source)) {
          SdpaFile file = io::parse_sdpa(std::move(source), arguments.duplicates);
          return {std::move(file.problem), std::move(file.warnings)};
        }
        io::StatedFile file = io::is_mat(source) ? io::parse_mat(source) : io::parse_cbf(std::move(source));
        std::vector<std::string> warnings = std::move(file.warnings);
        return {std::move(file), std::move(warnings)};
      });
  const bool is_sdpa = std::holds_alternative<Problem>(input.content);
  if (is_sdpa && !arguments.primal.empty())
    throw FileError(arguments.input + ": --primal is not for an SDPA file, whose X --factor holds");
  if (!is_sdpa && !(arguments.factor + arguments.solution + arguments.checkpoint + arguments.resume).empty())
    throw FileError(arguments.input +
                    ": --factor, --solution, --checkpoint and --resume are only for SDPA files; --primal holds x");
  print_warnings(input.warnings);
  return input;
}

}  // namespace specbundle::cli
