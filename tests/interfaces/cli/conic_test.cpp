#include "specbundle/conic.hpp"

#include <numbers>

#include "interfaces/cli/program.hpp"

namespace specbundle::test {
namespace {

void expect_bound(const nlohmann::json& summary, double optimum, double sign = -1) {
  ASSERT_TRUE(summary["bound"].is_number()) << summary;
  EXPECT_GE(sign * summary["bound"].get<double>(), sign * optimum);
  EXPECT_NEAR(summary["bound"], optimum, 1e-4);
  EXPECT_NEAR(summary["primal_objective"], optimum, 1e-4);
}

TEST_F(Program, SolvesAndVerifiesEachConeOfCbfAndOfSedumi) {
  const double e = std::numbers::e;
  // The two MAT-files state  1 + 5 + 2 - 3  and  1 - 3,  the second with A transposed and sparse, and with no quadratic
  // cones.
  for (const auto& [name, optimum] :
       {std::pair("cones.cbf", 0.25 + e + 1 / e), std::pair("cones.mat", 5.0), std::pair("matrix.mat", -2.0)}) {
    SCOPED_TRACE(name);
    const std::string path = source_file(std::string("tests/data/conic/") + name);
    const Finished solved = run({"solve", path, "--json", "--primal", "x", "--dual", "y"});
    EXPECT_EQ(solved.status, 0);
    expect_bound(solved.json(), optimum);
    const Finished verified = run({"verify", path, "--json", "--primal", "x", "--dual", "y", "--tol", "1e-5"});
    EXPECT_EQ(verified.status, 0);
    expect_bound(verified.json(), optimum);
  }
}

TEST_F(Program, AModelAndAConicProgramKeepTheirOptimaInCbf) {
  // The largest eigenvalue of [0, i; -i, 0] is 1, the least X(0,1) >= 0 is 0, and the constant is 2.
  const Model model{{{Cone::hermitian, 2}, {Cone::doubly_nonnegative, 2}},
                    Goal::maximise,
                    {{{{2, 3, -1}}}, {{0, 1, 1}}},
                    2,
                    {{{{{{0, 0, 1}, {1, 1, 1}}}}, Sense::equal, 1}, {{{{{2, 2, 1}, {3, 3, 1}}}}, Sense::at_most, 1}}};
  write_cbf(files_.path("model.cbf"), model);
  expect_bound(run({"solve", "model.cbf", "--json"}).json(), 3, 1);
  // The largest t + u with (t, 1, 2) in an exponential cone, and (1, 16, u) in a power cone.
  ConicProgram program{
      Eigen::Vector2d(-1, -1), 0, {{0, 0, -1}, {5, 1, -1}}, (Vector(6) << 0, 1, 2, 1, 16, 0).finished()};
  program.exponential = 1;
  program.power = {0.75};
  write_cbf(files_.path("program.cbf"), program, Goal::maximise);
  expect_bound(run({"solve", "program.cbf", "--json"}).json(), std::numbers::ln2 + 2, 1);
}

TEST_F(Program, AFreeVariableThatIsWrittenAsTwoStillHasABound) {
  files_.put("split.cbf",
             "VER\n3\nOBJSENSE\nMIN\nVAR\n2 1\nL+ 2\nCON\n2 1\nQ 2\nOBJACOORD\n2\n0 3\n1 -3\nACOORD\n2\n1 0 7\n1 1 "
             "-7\nBCOORD\n1\n0 14\n");
  expect_bound(run({"solve", "split.cbf", "--json", "--primal", "x"}).json(), -6);
  EXPECT_THAT(file("x"), testing::StartsWith("0\n"));
}

TEST_F(Program, AConicFileThatIsMalformedOrTooLargeIsRefusedWithItsCause) {
  const std::string start = "VER\n3\nOBJSENSE\nMIN\n", whole = contents_of(source_file("tests/data/conic/matrix.mat"));
  const std::vector<std::pair<std::string, std::string>> refusals = {
      {start + "VAR\n3 1\nQ 2\n", "bad:7: the cones have 2 scalars"},
      {start + "VAR\n3 1\n@0:POW* 3\n", "bad:7: the cone '@0:POW*' cannot be read"},
      {start + "VAR\n1 1\nF 1\nOBJACOORD\n2\n0 1\n", "the file ends before"},
      {start + "PSDVAR\n1\n2\nOBJFCOORD\n2\n0 0 1 1\n0 1 0 1\n", "bad:11: line 10 has given this entry"},
      {start + "VAR\n999999999999 1\n", "bad:6:"},
      {start + "VAR\n1 1\nF 1\nPSDCON\n1\n90000\n", "more than 50,000,000 entries"},
      {whole.substr(0, whole.size() / 2), "bad: it "}};
  for (const auto& [text, message] : refusals) {
    files_.put("bad", text);
    const Finished finished = run({"solve", "bad"});
    EXPECT_EQ(finished.status, 2);
    EXPECT_THAT(finished.err, HasSubstr(message));
  }
}

}  // namespace
}  // namespace specbundle::test
