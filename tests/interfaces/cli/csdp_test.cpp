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
