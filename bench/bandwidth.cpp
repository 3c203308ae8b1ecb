// The memory traffic of a sweep, as a share of a streaming copy's:  bandwidth GRAPH...
//
// A sweep reads the matrix, reads and writes each row of R, and reads the rows of its neighbours. A neighbour's row
// counts only if it was last touched more than a cache's worth of traffic ago.
#include <fmt/format.h>

#include <cstring>
#include <filesystem>

#include "base/stopwatch.hpp"
#include "base/thread_scope.hpp"
#include "sdp/presolve/presolve.hpp"
#include "sdp/sweeps/sweeps.hpp"
#include "specbundle/io.hpp"

namespace specbundle::bench {
namespace {

double best_seconds(const std::function<void()>& action) {
  double best = kInfinity;
  for (int run = 0; run < 5; ++run) {
    const Stopwatch stopwatch;
    action();
    best = std::min(best, stopwatch.seconds());
  }
  return best;
}

double sweep_bytes(const sdp::ColouredMatrix& matrix, double row_bytes) {
  constexpr double kCacheBytes = 32e6;
  std::vector<double> last_use(matrix.original.size(), -kInfinity);
  double bytes = 0;
  const auto touch = [&](Index row) {
    bytes += bytes - std::exchange(last_use[row], bytes) > kCacheBytes ? row_bytes : 0;
  };
  for (Index row = 0; row < std::ssize(last_use); ++row) {
    for (auto k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) touch(matrix.columns[k]);
    touch(row);
    bytes += row_bytes + 8 * real(matrix.starts[row + 1] - matrix.starts[row] + 1);
  }
  return bytes;
}

void measure(const std::filesystem::path& graph) {
  const Problem problem = maxcut_problem(read_graph(graph).graph);
  const sdp::Reduced reduced = sdp::presolve(problem);
  const sdp::ColouredMatrix matrix{sdp::LinearMap(reduced)};
  Random random(1);
  for (const Index columns : {16, 224}) {
    const kernels::Array<char> from(std::size_t{1} << 29U, 1);
    kernels::Array<char> to(from.size());
    const double copy =
        2 * real(std::ssize(from)) / best_seconds([&] { std::memcpy(to.data(), from.data(), from.size()); });
    sdp::SweepFactor factor(matrix, {.columns = columns, .coarse = true}, Factor(), 1, random);
    const double sweep =
        sweep_bytes(matrix, real(columns) * sizeof(std::int16_t)) / best_seconds([&] { factor.sweep(1.5); });
    fmt::print("| {} | {} | {:.1f} | {:.1f} | {:.0f}% |\n", graph.filename().string(), columns, sweep / 1e9, copy / 1e9,
               100 * sweep / copy);
  }
}

}  // namespace
}  // namespace specbundle::bench

int main(int argc, char** argv) {
  const specbundle::ThreadScope threads(1);
  std::puts("| Graph | Columns | Sweep, GB/s | Copy, GB/s | Share |\n|---|---|---|---|---|");
  std::for_each(argv + 1, argv + argc, specbundle::bench::measure);
}
