#include "interfaces/cli/program.hpp"

namespace specbundle::test {
namespace {

TEST_F(Program, SolvesAProgramAndStartsAgainFromItsAssignment) {
  const std::string projects = source_file("instances/projects.lp");
  for (const std::string name : {"chosen.txt", "chosen.csv"}) {
    const Finished first = run({"bqp", projects, "--exact", "--assignment", name, "--plot", "run.svg"});
    EXPECT_EQ(first.status, 0);
    EXPECT_THAT(first.out, HasSubstr("[ ] / 2 count half"));
    EXPECT_THAT(first.out, HasSubstr("29  (optimal"));
    EXPECT_EQ(run({"bqp", projects, "--start", name, "--time-limit", "0", "--json"}).json()["value"], 29);
  }
  EXPECT_EQ(file("chosen.txt"), "bridge 0\nferry 1\nroad 1\nharbour 1\nmarket 1\n");
  files_.put("all", "bridge 1\nferry 1\nroad 1\nharbour 1\nmarket 1\n");
  files_.put("other", "bridge 1\ntunnel 1\n");
  EXPECT_THAT(run({"bqp", projects, "--start", "all"}).err, HasSubstr("all: the start breaks row 0"));
  EXPECT_THAT(run({"bqp", projects, "--start", "other"}).err,
              HasSubstr("other:2: the problem has nothing named 'tunnel'"));
}

TEST_F(Program, AnInfeasibleProgramIsProvedSoAndWritesNoAssignment) {
  files_.put("odd.opb", "min: +1 x1 ;\n+2 x1 +2 x2 = 3 ;\n");
  const Finished finished = run({"bqp", "odd.opb", "--exact", "--json", "--assignment", "x", "--plot", "run.svg"});
  EXPECT_EQ(finished.status, 0);
  EXPECT_EQ(finished.json()["status"], "primal_infeasible");
  EXPECT_EQ(finished.json()["infeasibility_proved"], true);
  EXPECT_TRUE(finished.json()["value"].is_null());
  EXPECT_FALSE(std::filesystem::exists(files_.path("x")));
}

TEST_F(Program, ThePetersenGraphHasItsKnownSetsAndCuts) {
  const std::string petersen = source_file("instances/petersen.col");
  EXPECT_EQ(run({"stable", petersen, "--exact", "--json"}).json()["bound"], 4);
  EXPECT_EQ(run({"stable", petersen, "--complement", "--exact", "--json"}).json()["bound"], 2);
  EXPECT_EQ(run({"cluster", petersen, "--size", "5", "--exact", "--json"}).json()["value"], 5);
  EXPECT_EQ(run({"maxcut", petersen, "--parts", "3", "--json"}).json()["cut"], 15);
  EXPECT_EQ(run({"bisect", petersen, "--parts", "5", "--exact", "--json"}).json()["cut"], 10);
}

TEST_F(Program, AStableSetTakesTheWeightsOfTheFilesVertices) {
  files_.put("path.clq", "p edge 3 2\nn 2 5\ne 1 2\ne 2 3\n");
  files_.put("path.graph", "3 2 10\n1 2\n5 1 3\n1 2\n");
  for (const std::string name : {"path.clq", "path.graph"}) {
    EXPECT_EQ(run({"stable", name, "--exact", "--json"}).json()["value"], 5);
    EXPECT_EQ(run({"stable", name, "--exact", "--json", "--unweighted"}).json()["value"], 2);
  }
}

// Its tree after the root, with rows and a null vector in the warm start. SCIP finds the same optimum.
TEST_F(Program, TheSecondVersionOfASearchCheckpointResumes) {
  const Finished finished = run({"bqp", source_file("tests/data/search-v2.opb"), "--exact", "--json", "--resume",
                                 source_file("tests/data/search-v2")});
  EXPECT_EQ(finished.json()["status"], "optimal");
  EXPECT_EQ(finished.json()["value"], -1506);
  EXPECT_GE(finished.json()["nodes"], 3);
}

}  // namespace
}  // namespace specbundle::test
