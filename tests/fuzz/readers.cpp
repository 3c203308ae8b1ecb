// A libFuzzer target for every reader. The first byte picks the reader. Only FileError may come out.
#include <cstdlib>

#include "graph/adjacency.hpp"
#include "io/archive.hpp"
#include "io/arrays.hpp"
#include "io/checkpoint.hpp"
#include "io/csdp_parameters.hpp"
#include "io/csdp_solution.hpp"
#include "io/graph/arcs.hpp"
#include "io/sdpa.hpp"

namespace specbundle {
namespace {

void read_with(char reader, io::Source source) {
  constexpr std::size_t kMostBytes = 1U << 18U;
  source = std::move(io::unpack(std::move(source), kMostBytes).files[0]);
  if (reader >= 'a' && reader <= 'h') {
    for (const Edge& edge : io::parse_graph(std::move(source), GraphFormat{reader - 'a'}, true).graph.edges) {
      if (edge.u < 0 || edge.u >= edge.v) std::abort();
    }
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
