// Limits and signals, at moments that fall into each stage of a long run. bench/stops.py times them.
#include <fmt/format.h>

#include <csignal>
#include <fstream>
#include <thread>

#include "interfaces/cli/program.hpp"
#include "specbundle/model.hpp"

namespace specbundle::test {
namespace {

struct LongRun {
  const char* name;
  std::vector<std::string> words;
  /// Every bound lies at or beyond this value of some solution, upwards for a sign of 1.
  double reached;
  double sign;
};

void PrintTo(const LongRun& run, std::ostream* out) { *out << run.name; }  // NOLINT(readability-identifier-naming)

constexpr int kTorusSide = 151;
constexpr double kLargestCut = 2 * kTorusSide * (kTorusSide - 1);

class Stages : public Program, public testing::WithParamInterface<LongRun> {
 protected:
  void SetUp() override {
    const Graph graph = torus(kTorusSide);
    std::string text = fmt::format("{} {}\n", graph.vertices, graph.edges.size());
    for (const Edge& edge : graph.edges) text += fmt::format("{} {} 1\n", edge.u + 1, edge.v + 1);
    files_.put("torus", text);
    files_.put("spins.coo", "# vartype=SPIN" + text.substr(text.find('\n')));
    put_graph("medium", torus(35));
    if (GetParam().words[0] == "solve") write_sdpa(files_.path("torus.dat-s"), maxcut_problem(graph));
  }

  [[nodiscard]] static std::vector<std::string> words() {
    std::vector<std::string> all = GetParam().words;
    all.insert(all.end(), {"--tol", "1e-14", "--json", "--quiet"});
    return all;
  }

  /// Until then, while the input is read, a signal just ends the process.
  static void wait_for_handler(pid_t child) {
    for (std::uint64_t caught = 0; (caught >> (SIGTERM - 1) & 1U) == 0; std::this_thread::yield()) {
      std::ifstream status(fmt::format("/proc/{}/status", child));
      for (std::string key; status >> key;) {
        if (key == "(zombie)") return;
        if (key == "SigCgt:") status >> std::hex >> caught;
      }
    }
  }

  static void expect_stopped(const Finished& finished, const char* status) {
    ASSERT_EQ(finished.status, 1) << finished.err;
    const nlohmann::json summary = finished.json();
    EXPECT_EQ(summary["status"], status);
    ASSERT_TRUE(summary["bound"].is_number());
    EXPECT_GE(GetParam().sign * (summary["bound"].get<double>() - GetParam().reached), 0);
  }
};

TEST_P(Stages, ALimitOrASignalEndsTheRunWithATrueBound) {
  for (const double moment : {0.0, 0.04, 0.15, 0.5}) {
    SCOPED_TRACE(moment);
    std::vector<std::string> limited = words();
    limited.insert(limited.end(), {"--time-limit", std::to_string(moment)});
    expect_stopped(run(limited), "time_limit");

    const pid_t child = start(words());
    wait_for_handler(child);
    std::this_thread::sleep_for(std::chrono::duration<double>(moment));
    kill(child, moment < 0.1 ? SIGINT : SIGTERM);
    expect_stopped(wait_for(child), "interrupted");
  }
}

INSTANTIATE_TEST_SUITE_P(
    EveryCommand, Stages,
    testing::Values(LongRun{"solve", {"solve", "torus.dat-s"}, kLargestCut, 1},
                    LongRun{"maxcut", {"maxcut", "torus"}, kLargestCut, 1},
                    LongRun{"triangles", {"maxcut", "torus", "--triangles"}, kLargestCut, 1},
                    LongRun{"exact_maxcut", {"maxcut", "torus", "--exact", "--improve", "1000"}, kLargestCut, 1},
                    LongRun{"bisect", {"bisect", "torus", "--parts", "151"}, kTorusSide* kTorusSide, -1},
                    LongRun{
                        "exact_bisect", {"bisect", "torus", "--exact", "--improve", "1000"}, 2 * kTorusSide + 2, -1},
                    LongRun{"qubo", {"qubo", "spins.coo"}, 2 * kTorusSide* kTorusSide - 2 * kLargestCut, -1},
                    LongRun{"exact_qubo",
                            {"qubo", "spins.coo", "--exact", "--improve", "1000"},
                            2 * kTorusSide* kTorusSide - 2 * kLargestCut,
                            -1},
                    LongRun{"theta", {"theta", "torus"}, kTorusSide*(kTorusSide - 1) / 2.0, 1},
                    LongRun{"projected", {"theta", "medium", "--model", "projected"}, 35 * 17, 1},
                    LongRun{"whole", {"theta", "medium", "--model", "whole"}, 35 * 17, 1}));

}  // namespace
}  // namespace specbundle::test
