// The input of solve and verify.
#pragma once

#include <variant>

#include "interfaces/cli/arguments.hpp"
#include "io/conic/formats.hpp"

namespace specbundle::cli {

struct SolverInput {
  std::variant<Problem, io::StatedFile> content;
  std::vector<std::string> warnings;
};

/// SDPA, CBF or a MAT-file, told apart by content. Prints its warnings, and refuses the flags that do not suit it.
SolverInput read_solver_input(const Arguments& arguments);

}  // namespace specbundle::cli
