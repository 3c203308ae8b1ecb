// A libFuzzer target for every reader. The first byte picks the reader: from A on the graph formats, from a on their
// detection with each set of flags, and from i to o the formats of a QUBO, the last being its detection. From 0 on come
// the formats of a binary program, the first being its detection. Only FileError may come out.
#include <cmath>
#include <cstdlib>

#include "binary/whole_row.hpp"
#include "graph/adjacency.hpp"
#include "io/archive.hpp"
#include "io/arrays.hpp"
#include "io/binary/formats.hpp"
#include "io/checkpoint.hpp"
#include "io/conic/formats.hpp"
#include "io/csdp_parameters.hpp"
#include "io/csdp_solution.hpp"
#include "io/graph/cut_file.hpp"
#include "io/graph/formats.hpp"
#include "io/qubo.hpp"
#include "io/sdpa.hpp"
#include "proof/validate.hpp"

namespace specbundle {
namespace {

void check_graph(io::Source source, const GraphFileOptions& options) {
  const GraphFile file = io::parse_graph(std::move(source), options);
  if (!file.names.empty() && std::ssize(file.names) != file.graph.vertices) std::abort();
  for (const Edge& edge : file.graph.edges) {
    if (edge.u < 0 || edge.u >= edge.v || edge.v >= file.graph.vertices) std::abort();
  }
}

void check_qubo(io::Source source, QuboFormat format) {
  const QuboFile file = io::parse_qubo(std::move(source), format);
  const Qubo& problem = file.problem;
  if (!file.names.empty() && std::ssize(file.names) != problem.variables) std::abort();
  if (!std::isfinite(problem.constant + problem.constant_error + problem.absolute_error)) std::abort();
  for (const Entry& term : problem.terms) {
    if (std::min(term.row, term.col) < 0 || std::max(term.row, term.col) >= problem.variables) std::abort();
  }
}

void check_program(io::Source source, ProgramFormat format) {
  const ProgramFile file = io::parse_program(std::move(source), format);
  const int variables = file.program.objective.variables;
  if (std::ssize(file.names) != variables) std::abort();
  for (const BinaryRow& row : file.program.rows) binary::WholeRow::of(row, variables);
  for (const Entry& term : file.program.objective.terms) {
    if (std::min(term.row, term.col) < 0 || std::max(term.row, term.col) >= variables) std::abort();
  }
}

void check_stated(const StatedProgram& program) {
  const Index rows = starts_of(program.rows).back(), cols = starts_of(program.variables).back();
  for (const auto& [row, col, value] : program.terms) {
    if (std::min(row, col) < StatedProgram::kOutside || row >= rows || col >= cols || !std::isfinite(value))
      std::abort();
  }
}

void read_with(char reader, io::Source source) {
  constexpr std::size_t kMostBytes = 1U << 18U;
  source = std::move(io::unpack(std::move(source), kMostBytes).files[0]);
  if (reader >= '0' && reader - '0' < std::ssize(io::kProgramFormatNames)) {
    check_program(std::move(source), ProgramFormat{reader - '0'});
  } else if (reader >= 'A' && reader < 'A' + io::kGraphFormats) {
    check_graph(std::move(source), {GraphFormat{reader - 'A'}, true});
  } else if (reader >= 'a' && reader <= 'd') {
    const std::array<std::vector<std::string>, 4> columns = {{{}, {}, {"2", "1"}, {"a", "b", "3"}}};
    check_graph(std::move(source),
                {.columns = columns[reader - 'a'], .unweighted = reader == 'b', .vertex_weights = reader == 'a'});
  } else if (reader <= 'o' && 'o' - reader < std::ssize(io::kQuboFormatNames)) {
    check_qubo(std::move(source), QuboFormat{'o' - reader});
  } else if (reader >= 'p' && reader <= 'r') {
    Problem problem = io::parse_sdpa(std::move(source), Duplicates{reader - 'p'}).problem;
    proof::Validator(problem.blocks).prepare(problem);
  } else if (reader == 's') {
    io::parse_csdp_solution(std::move(source), {.blocks = {2, -2}, .rows = {{}, {}}});
  } else if (reader == 't') {
    io::parse_factor(std::move(source), 2);
  } else if (reader == 'u') {
    io::parse_dual(std::move(source), 2);
  } else if (reader == 'v') {
    io::parse_checkpoint(source, 0);
  } else if (reader == 'x') {
    check_stated(io::parse_cbf(std::move(source)).program);
  } else if (reader == 'w') {
    io::read_cut(std::move(source), {}, 3, 0, 1);
  } else {
    io::parse_csdp_parameters(std::move(source));
  }
}

}  // namespace
}  // namespace specbundle

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  try {
    if (size > 0) specbundle::read_with(data[0], {"input", {data + 1, size - 1}});
  } catch (const specbundle::FileError&) {
    return 0;
  }
  return 0;
}
