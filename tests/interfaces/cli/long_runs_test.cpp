#include <csignal>
#include <thread>

#include "interfaces/cli/program.hpp"

namespace specbundle::test {
namespace {

TEST_F(Program, ASignalEndsTheRunWithABoundAndAllOutputsAndTheRunResumes) {
  put_graph("g", torus(21));
  for (const int signal : {SIGINT, SIGTERM}) {
    std::filesystem::remove(files_.path("state"));
    const pid_t child = start({"maxcut", "g", "--triangles", "--tol", "1e-14", "--time-limit", "300", "--json", "--cut",
                               "cut", "--checkpoint", "state", "--checkpoint-every", "0"});
    for (int waited = 0; waited < 30000 && file("state").empty(); ++waited)
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    kill(child, signal);
    const Finished stopped = wait_for(child);
    EXPECT_EQ(stopped.status, 1);
    EXPECT_EQ(stopped.json()["status"], "interrupted");
    EXPECT_EQ(stopped.json()["bound_kind"], "certified");
    EXPECT_GE(stopped.json()["bound"], 840);
    EXPECT_EQ(std::ranges::count(file("cut"), '\n'), 441);
  }
  EXPECT_EQ(run({"maxcut", "g", "--triangles", "--tol", "0.05", "--resume", "state"}).status, 0);
}

TEST_F(Program, ResumingTakesAnotherToleranceButNotAnotherProblem) {
  put_graph("g", cycle(301));
  put_graph("other", cycle(303));
  ASSERT_EQ(run({"maxcut", "g", "--tol", "1e-3", "--checkpoint", "state"}).status, 0);
  const std::string saved = file("state");
  const Finished refused = run({"maxcut", "other", "--resume", "state", "--checkpoint", "state"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("state: the checkpoint belongs to another problem"));
  EXPECT_EQ(file("state"), saved);
  EXPECT_NEAR(run({"maxcut", "g", "--tol", "1e-7", "--json", "--resume", "state"}).json()["bound"],
              odd_cycle_bound(301), 1e-4);
}

TEST_F(Program, TheTrianglesOfACheckpointDoNotCountInARunWithoutThem) {
  put_graph("g", cycle(5));
  EXPECT_NEAR(run({"maxcut", "g", "--triangles", "--json", "--checkpoint", "state"}).json()["bound"], 4, 1e-4);
  EXPECT_EQ(run({"maxcut", "g", "--resume", "state"}).status, 2);
}

TEST_F(Program, WhenTheDiskFillsTheLastCheckpointStaysAndTheAnswerIsStillPrinted) {
  put_graph("g", cycle(301));
  run({"maxcut", "g", "--tol", "1e-3", "--checkpoint", "state"});
  const std::string saved = file("state");
  file_size_limit_ = 2000;
  const Finished finished = run({"maxcut", "g", "--json", "--quiet", "--checkpoint", "state"});
  EXPECT_EQ(finished.status, 2);
  EXPECT_THAT(finished.err, HasSubstr("state: cannot write it: File too large"));
  EXPECT_EQ(finished.json()["status"], "optimal");
  EXPECT_EQ(file("state"), saved);
  EXPECT_EQ(files_.count_files(), 2);
}

}  // namespace
}  // namespace specbundle::test
