// --certificate, and the program that checks it.
#include "specbundle/certificate.hpp"

#include "interfaces/cli/program.hpp"

namespace specbundle::test {
namespace {

class Certificates : public Program {
 protected:
  Finished check(const std::string& input, const std::string& certificate) {
    path_ = PROGRAM "-check";
    Finished finished = run({input, certificate});
    path_ = PROGRAM;
    return finished;
  }

  static std::string both_sides(double value) {
    const std::string number = std::to_string(std::lround(value));
    return "optimum >= " + number + "\noptimum <= " + number + "\n";
  }
};

TEST_F(Certificates, TheCheckerHasAnExitStatusForEachOutcome) {
  const nlohmann::json summary = run({"solve", pentagon_, "--certificate", "proof.gz", "--json"}).json();
  EXPECT_EQ(summary["attained_kind"], "certified");
  EXPECT_TRUE(summary["attained"] <= std::sqrt(5) && summary["bound"] >= std::sqrt(5));
  EXPECT_TRUE(file("proof.gz").starts_with("\x1f\x8b"));
  const Finished proved = check(pentagon_, "proof.gz");
  EXPECT_EQ(proved.status, 0);
  EXPECT_THAT(proved.out, testing::ContainsRegex("\noptimum >= 2.2360[0-9]*\noptimum <= 2.2360"));
  const Finished other = check(source_file("instances/two-blocks.dat-s"), "proof.gz");
  EXPECT_TRUE(other.status == 1 && other.out.empty() && other.err.starts_with("not proved: proof.gz:"));
  files_.put("short.gz", file("proof.gz").substr(0, 100));
  for (const char* name : {"missing", "short.gz", "."}) {
    EXPECT_EQ(check(pentagon_, name).status, 2);
    EXPECT_EQ(check(name, "proof.gz").status, 2);
  }
}

TEST_F(Certificates, TheSummaryOfAGraphStillHasBothSides) {
  for (const auto& [command, optimum] : {std::pair("maxcut", 12.5), std::pair("theta", 4.0)}) {
    const nlohmann::json summary =
        run({command, source_file("instances/petersen.col"), "--certificate", "proof", "--json"}).json();
    ASSERT_EQ(summary["attained_kind"], "certified") << command;
    EXPECT_THAT(summary["attained"].get<double>(), testing::AllOf(testing::Le(optimum), testing::Gt(optimum - 1e-4)));
  }
}

TEST_F(Certificates, OtherFormatsAreCheckedThroughTheFileThatIsExported) {
  const std::string petersen = source_file("instances/petersen.col"), data = source_file("tests/data/conic/");
  EXPECT_THAT(run({"maxcut", petersen, "--certificate", "proof"}).err, HasSubstr("--export writes one"));
  for (auto [words, line] : std::vector<std::pair<std::vector<std::string>, std::string>>{
           {{"maxcut", petersen}, "optimum <= 12.5"},
           {{"maxcut", petersen, "--triangles"}, "optimum <= 12.0"},
           {{"maxcut", petersen, "--exact"}, both_sides(12)},
           {{"maxcut", petersen, "--parts", "3", "--exact"}, both_sides(15)},
           {{"bisect", petersen, "--exact"}, both_sides(5)},
           {{"theta", petersen}, "optimum <= 4.0000"},
           {{"stable", petersen, "--exact"}, both_sides(4)},
           {{"stable", petersen, "--complement", "--exact"}, both_sides(2)},
           {{"cluster", petersen, "--size", "5", "--exact"}, both_sides(5)},
           {{"bqp", source_file("instances/projects.lp"), "--exact"}, "optimum <= "},
           {{"solve", data + "cones.cbf"}, "optimum >= "},
           {{"solve", data + "cones.mat"}, "optimum >= "}}) {
    words.insert(words.end(), {"--certificate", "proof", "--export", "input"});
    EXPECT_EQ(run(words).status, 0) << words[0];
    const Finished proved = check("input", "proof");
    EXPECT_THAT(proved.out, HasSubstr(line)) << words[0] << words[1] << proved.err;
  }
}

TEST_F(Certificates, ASearchThatIsStoppedAndResumedProvesItsOptimum) {
  Random random(1);
  write_rudy(files_.path("graph"), random_graph(70, 0.9, -9, 9, random));
  const std::vector<std::string> search = {"maxcut",       "graph", "--exact",       "--json",
                                           "--checkpoint", "tree",  "--certificate", "proof"};
  const auto with = [&](std::vector<std::string> more) {
    more.insert(more.begin(), search.begin(), search.end());
    return run(more);
  };
  ASSERT_GT(with({"--iteration-limit", "1"}).json()["open_nodes"], 0);
  const Finished early = check("graph", "proof");
  const double optimum = with({"--resume", "tree", "--threads", "2"}).json()["cut"];
  EXPECT_THAT(early.out, testing::AllOf(HasSubstr("optimum <= "), testing::Not(HasSubstr(both_sides(optimum)))));
  EXPECT_THAT(check("graph", "proof").out, HasSubstr(both_sides(optimum)));
  EXPECT_EQ(files_.count_files(), 3);

  run({"maxcut", "graph", "--exact", "--checkpoint", "tree", "--iteration-limit", "2"});
  const std::string kept = file("proof");
  EXPECT_THAT(with({"--resume", "tree"}).err, HasSubstr("is not of a search that wrote this certificate"));
  EXPECT_TRUE(file("proof") == kept);
}

TEST_F(Certificates, AFailureLeavesTheEarlierFileAndTheAnswer) {
  files_.put("proof", "earlier");
  file_size_limit_ = 2000;
  const Finished finished =
      run({"maxcut", source_file("instances/petersen.col"), "--triangles", "--quiet", "--certificate", "proof"});
  EXPECT_EQ(finished.status, 2);
  EXPECT_THAT(finished.out, HasSubstr("upper bound"));
  EXPECT_EQ(file("proof"), "earlier");
}

TEST_F(Certificates, ThoseOfVersionOneStillHold) {
  const std::string data = source_file("tests/data/");
  EXPECT_THAT(check(pentagon_, data + "certificate-v1").out, HasSubstr("optimum >= 2.2360"));
  EXPECT_THAT(check(data + "conic/cones.cbf", data + "certificate-v1-cones").out, HasSubstr("optimum >= "));
  EXPECT_THAT(check(data + "search-v2.opb", data + "certificate-v1-search.gz").out, HasSubstr("optimum <= -1506"));
}

}  // namespace
}  // namespace specbundle::test
