// The files of conic programs: CBF, and SeDuMi's data in a MAT-file.
#pragma once

#include "base/stated_program.hpp"
#include "io/output_file.hpp"
#include "io/source.hpp"
#include "specbundle/conic.hpp"

namespace specbundle::io {

struct StatedFile {
  StatedProgram program;
  std::string format;
  std::vector<std::string> warnings = {};
};

/// By their first bytes.
bool is_cbf(const Source& source);
bool is_mat(const Source& source);

StatedFile parse_cbf(Source source);
StatedFile parse_mat(const Source& source);

/// With the program's rows in their order. With Goal::maximise, it maximises minus the objective.
StatedProgram stated_conic(const ConicProgram& program, Goal goal);
void write_cbf(OutputFile& file, const StatedProgram& program);

}  // namespace specbundle::io
