#include <csignal>
#include <thread>

#include "interfaces/cli/program.hpp"

namespace specbundle::test {
namespace {

TEST_F(Program, AnExactSearchProvesTheKnownCutsOfThePetersenGraph) {
  for (const auto& [command, optimum] : {std::pair("maxcut", 12), {"bisect", 5}}) {
    const Finished finished = run({command, source_file("instances/petersen.col"), "--exact", "--json", "--cut", "cut",
                                   "--plot", "plot.svg", "--log", "log"});
    EXPECT_EQ(finished.status, 0);
    EXPECT_EQ(finished.json()["status"], "optimal");
    EXPECT_EQ(finished.json()["cut"], optimum);
    EXPECT_EQ(finished.json()["bound"], optimum);
    EXPECT_EQ(std::ranges::count(file("cut"), '\n'), 10);
    EXPECT_THAT(file("plot.svg"), HasSubstr("proved bound"));
    EXPECT_THAT(file("log"), HasSubstr("\"open_nodes\":0"));
  }
}

TEST_F(Program, QuboSaysItsConventionFirstAndWritesTheAssignment) {
  const std::string path = source_file("tests/data/qubo/qbsolv.qubo");
  const Finished least = run({"qubo", path, "--exact", "--assignment", "x"});
  EXPECT_THAT(least.out.substr(0, least.out.find('\n')), HasSubstr("counts once"));
  EXPECT_THAT(least.out, HasSubstr("-7  (optimal"));
  EXPECT_EQ(file("x"), "0 0\n1 1\n2 1\n");
  const Finished most = run({"qubo", path, "--maximise", "--json"});
  EXPECT_EQ(most.json()["value"], 1);
  EXPECT_GE(most.json()["bound"], 1);
}

TEST_F(Program, FlagsThatASearchCannotHonourAreRefused) {
  put_graph("g", cycle(6));
  EXPECT_THAT(run({"bisect", "g", "--start", "g"}).err, HasSubstr("--start requires --exact"));
  EXPECT_EQ(run({"maxcut", "g", "--exact", "--dual", "y"}).status, 2);
  EXPECT_EQ(run({"maxcut", "g", "--improve", "-1"}).status, 2);
  run({"maxcut", "g", "--checkpoint", "state"});
  EXPECT_THAT(run({"maxcut", "g", "--exact", "--resume", "state"}).err,
              HasSubstr("state: it is not a checkpoint of an exact"));
}

TEST_F(Program, ASearchOutlastsASignalAndAKill) {
  Random random(1);
  put_graph("g", random_graph(130, 0.5, 1, 1, random));
  for (const int signal : {SIGTERM, SIGKILL}) {
    std::filesystem::remove(files_.path("tree"));
    const pid_t child = start(
        {"maxcut", "g", "--exact", "--json", "--threads", "2", "--checkpoint", "tree", "--checkpoint-every", "0"});
    for (int waited = 0; waited < 30000 && file("tree").empty(); ++waited)
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    kill(child, signal);
    const Finished stopped = wait_for(child);
    EXPECT_TRUE(signal == SIGKILL || stopped.json()["status"] == "interrupted");
    const Finished resumed =
        run({"maxcut", "g", "--exact", "--json", "--threads", "1", "--resume", "tree", "--iteration-limit", "1"});
    EXPECT_EQ(resumed.status, 1);
    EXPECT_GE(resumed.json()["nodes"], 2);
    EXPECT_GT(resumed.json()["bound"], resumed.json()["cut"]);
  }
}

// A random graph's tree after its root: two open nodes and their warm start. BiqBin finds the same optimum.
TEST_F(Program, TheFirstVersionOfASearchCheckpointStillResumes) {
  const Finished finished = run({"maxcut", source_file("tests/data/search-v1.g6"), "--exact", "--json", "--resume",
                                 source_file("tests/data/search-v1")});
  EXPECT_EQ(finished.json()["status"], "optimal");
  EXPECT_EQ(finished.json()["cut"], 531);
  EXPECT_GE(finished.json()["nodes"], 3);
}

}  // namespace
}  // namespace specbundle::test
