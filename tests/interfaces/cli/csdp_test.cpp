#include <sstream>

#include "interfaces/cli/program.hpp"

namespace specbundle::test {
namespace {

TEST_F(Program, ThroughALinkNamedCsdpItBehavesAsCsdp) {
  std::filesystem::create_symlink(path_, files_.path("csdp"));
  path_ = files_.path("csdp");
  const Finished solved = run({pentagon_, "sol"});
  EXPECT_EQ(solved.status, 0);
  EXPECT_EQ(solved.err, "");
  EXPECT_THAT(
      solved.out,
      HasSubstr(
          "\nSuccess: SDP solved\nPrimal objective value: 2.2360680e+00 \nDual objective value: 2.2360680e+00 \n"));
  EXPECT_NEAR(std::stod(file("sol")), std::sqrt(5.0), 1e-7);
  files_.put("y", file("sol").substr(0, file("sol").find('\n') + 1));
  for (const char* start : {"sol", "y"}) EXPECT_EQ(run({pentagon_, "again", start}).status, 0);
  files_.put("param.csdp", "axtol=1e-4\natytol=1e-4\nobjtol=1e-4\nmaxiter=1\nprintlevel=0\n");
  const Finished silent = run({pentagon_});
  EXPECT_EQ(silent.status, 0);
  EXPECT_EQ(silent.out, "");
}

TEST_F(Program, AsCsdpItPassesOverWhatCsdpPassesOver) {
  files_.put("param.csdp", "axtol=1.0e-8;\nobjtol = 1e-8 % tight\n");
  // max 2 X(1,2) with a unit diagonal
  const std::string body = "0 1 1 2 1\n1 1 1 1 1\n2 1 2 2 1\n";
  for (const std::string& text : {"2\n1\n2\n1 1 1 1 1 1 1\n" + body, "2 3\n1 1\n2 5\n1 1\n" + body,
                                  "2\n1\n2\n1 1\n" + body + "0 1 1 2 0\nThe end\n"}) {
    files_.put("problem", text);
    EXPECT_THAT(run({"csdp", "problem"}).out, HasSubstr("Success: SDP solved\nPrimal objective value: 2.0000000e+00"))
        << text;
  }
  files_.put("problem", "2\n1\n2\n1 1\n0 1 1 2 1\n1 1 1 1 1\nlost\n2 1 2 2 1\n");
  EXPECT_THAT(run({"csdp", "problem"}).out, HasSubstr("problem:7:"));
}

TEST_F(Program, AsCsdpItWritesMatricesThatCanBeFactored) {
  files_.put("problem", "2\n1\n2\n1 1\n0 1 1 2 1\n1 1 1 1 1\n2 1 2 2 1\n");
  ASSERT_EQ(run({"csdp", "problem", "solution"}).status, 0);
  std::istringstream entries(file("solution").substr(file("solution").find('\n')));
  std::array<Matrix, 2> matrices = {Matrix::Zero(2, 2), Matrix::Zero(2, 2)};
  for (int number = 0, block = 0, row = 0, col = 0; entries >> number >> block >> row >> col;)
    entries >> matrices.at(number - 1)(row - 1, col - 1);
  for (const Matrix& matrix : matrices) {
    EXPECT_GT(matrix(0, 0) * matrix(1, 1), matrix(0, 1) * matrix(0, 1));
    EXPECT_NEAR(matrix(0, 0), 1, 1e-6);
  }
}

TEST_F(Program, AsCsdpItFindsAPointOfAConeOtherThanZeroIfThereIsOne) {
  const auto first_multiplier = [&](const std::string& entries) {
    files_.put("problem", "1\n1\n2\n0\n" + entries);
    EXPECT_EQ(run({"csdp", "problem", "solution"}).status, 0);
    return std::stod(file("solution"));
  };
  EXPECT_LT(first_multiplier("1 1 1 1 -1\n1 1 2 2 -1\n"), -1e-3);
  EXPECT_GT(first_multiplier("1 1 1 1 1\n1 1 1 2 1\n1 1 2 2 1\n"), 1e-3);
  EXPECT_EQ(first_multiplier("1 1 1 1 1\n1 1 2 2 -2\n"), 0);
}

TEST_F(Program, CsdpsExitStatusesTellTheOutcomeAndTheSolutionIsAlwaysWritten) {
  files_.put("infeasible", "1\n1\n1\n-1\n1 1 1 1 1\n");
  files_.put("unbounded", "1\n1\n2\n1\n0 1 2 2 1\n1 1 1 1 1\n");
  EXPECT_EQ(run({"csdp", "infeasible", "ray"}).status, 1);
  EXPECT_EQ(std::stod(file("ray")), 1);
  EXPECT_EQ(run({"csdp", "unbounded", "ray"}).status, 2);
  EXPECT_EQ(run({"csdp"}).status, 200);
  EXPECT_EQ(run({"csdp", "missing"}).status, 201);
  EXPECT_EQ(run({"csdp", pentagon_, "sol", "missing"}).status, 202);
  EXPECT_EQ(run({"csdp", pentagon_, "no/sol"}).status, 204);
}

}  // namespace
}  // namespace specbundle::test
