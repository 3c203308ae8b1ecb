#include "interfaces/cli/program.hpp"

namespace specbundle::test {
namespace {

TEST_F(Program, SolvesStandardInputAndVerifiesWhatItWroteInEveryForm) {
  input_ = contents_of(pentagon_);
  for (const std::string factor : {"r.mtx", "r.npy"}) {
    const Finished solved = run({"solve", "-", "--json", "--dual", "y", "--factor", factor, "--solution", "sol"});
    ASSERT_EQ(solved.status, 0) << solved.err;
    EXPECT_EQ(solved.json()["bound_kind"], "certified");
    EXPECT_NEAR(solved.json()["bound"], std::sqrt(5.0), 1e-5);
    for (const Finished& checked :
         {run({"verify", pentagon_, "--json", "--tol", "1e-5", "--dual", "y", "--factor", factor}),
          run({"verify", pentagon_, "--json", "--tol", "1e-5", "--solution", "sol"})}) {
      ASSERT_EQ(checked.status, 0) << checked.err;
      EXPECT_EQ(checked.json()["bound"], solved.json()["bound"]);
      EXPECT_NEAR(checked.json()["primal_objective"], solved.json()["primal_objective"], 1e-12);
    }
  }
}

// With y = (1, 0, ...), Z = I - J has the eigenvalue -4, so the bound that can be proved is 5 and not 1.
TEST_F(Program, VerifyDoesNotBelieveAnInfeasibleDual) {
  files_.put("y", "1\n0\n0\n0\n0\n0\n");
  const Finished checked = run({"verify", pentagon_, "--json", "--dual", "y", "--tol", "1e-6"});
  EXPECT_EQ(checked.status, 1);
  EXPECT_EQ(checked.json()["dual_is_feasible"], false);
  EXPECT_NEAR(checked.json()["dimacs"][3], 2, 1e-9);
  EXPECT_GE(checked.json()["bound"], 5);
  EXPECT_LE(checked.json()["bound"], 5.01);
}

TEST_F(Program, BadInputGetsStatus2AndTouchesNoOutput) {
  files_.put("bad", "1\n1\n2\n1\n0 1 3 3 1\n");
  files_.put("y", "precious");
  const Finished refused = run({"solve", "bad", "--dual", "y", "--log", "log"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, testing::StartsWith("bad:5: "));
  EXPECT_THAT(run({"solve", pentagon_, "--dual", "y", "--factor", "no/r"}).err,
              testing::StartsWith("no/r: cannot write it"));
  EXPECT_THAT(run({"solve", "y", "--dual", "./y"}).err, HasSubstr("would overwrite"));
  EXPECT_EQ(run({"solve", pentagon_, "--tol", "-1"}).status, 2);
  EXPECT_EQ(run({}).status, 2);
  EXPECT_EQ(file("y"), "precious");
  EXPECT_EQ(files_.count_files(), 2);
}

TEST_F(Program, ACutUsesTheFilesOwnNamesAndTheFirstLineSaysHowItWasRead) {
  files_.put("g.csv", "from,to\nAda,Bo\nBo,Cy\n");
  const Finished finished = run({"maxcut", "g.csv", "--cut", "cut"});
  EXPECT_THAT(finished.out, testing::StartsWith("g.csv: read as edges: 3 vertices, 2 edges"));
  EXPECT_THAT(finished.out, HasSubstr("optimal: the bound proves it"));
  EXPECT_THAT(file("cut"), testing::AnyOf("Ada 0\nBo 1\nCy 0\n", "Ada 1\nBo 0\nCy 1\n"));
}

TEST_F(Program, AnExportedRelaxationHasTheSameValue) {
  put_graph("g", cycle(9));
  for (const auto& [words, value] : std::vector<std::pair<std::vector<std::string>, double>>{
           {{"maxcut", "g", "--triangles"}, 8},
           {{"bisect", "g", "--parts", "3"}, -6 * std::pow(std::sin(std::acos(-1.0) / 9), 2) * 2}}) {
    std::vector<std::string> all = words;
    all.insert(all.end(), {"--json", "--export", "sdp"});
    EXPECT_NEAR(run(all).json()["bound"], std::abs(value), 1e-4);
    EXPECT_NEAR(run({"solve", "sdp", "--json"}).json()["bound"], value, 1e-4);
  }
}

TEST_F(Program, ACutoffIsInTheCommandsOwnDirection) {
  put_graph("g", cycle(20));
  EXPECT_EQ(run({"maxcut", "g", "--json", "--cutoff", "21"}).json()["status"], "cutoff");
  EXPECT_EQ(run({"bisect", "g", "--json", "--cutoff", "0.2"}).json()["status"], "cutoff");
  EXPECT_EQ(run({"bisect", "g", "--json", "--cutoff", "1"}).json()["status"], "optimal");
}

TEST_F(Program, AnAwkwardFileNameStaysTextInTheSummaryAndThePlot) {
  const std::string awkward = "<b>&\"x\".col";
  put_graph(awkward, cycle(5));
  EXPECT_EQ(run({"theta", awkward, "--json", "--plot", "p.svg", "--log", "log"}).json()["file"], awkward);
  EXPECT_THAT(file("p.svg"), HasSubstr("theta &lt;b&gt;&amp;\"x\".col<"));
  std::istringstream log(file("log"));
  nlohmann::json last;
  for (std::string line; std::getline(log, line);) last = nlohmann::json::parse(line);
  EXPECT_NEAR(last["primal_objective"], std::sqrt(5.0), 1e-4);
}

TEST_F(Program, TheSummaryAndTheLogKeepTheKeysOfVersion1) {
  const nlohmann::json summary =
      run({"maxcut", source_file("instances/petersen.col"), "--json", "--triangles", "--log", "log"}).json();
  const nlohmann::json line = nlohmann::json::parse(file("log").substr(0, file("log").find('\n')));
  for (const auto& [now, kept] : {std::pair(summary, "summary-v1.json"), {line, "log-v1.jsonl"}}) {
    const nlohmann::json old = nlohmann::json::parse(contents_of(source_file("tests/data/") + kept)).flatten();
    for (const auto& item : old.items())
      EXPECT_TRUE(item.value().is_null() || now.flatten().contains(item.key())) << item.key();
  }
}

}  // namespace
}  // namespace specbundle::test
