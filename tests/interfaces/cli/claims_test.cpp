#include "interfaces/cli/program.hpp"

namespace specbundle::test {
namespace {

TEST_F(Program, SaysWhetherAnInfeasibilityIsProvedAndWhatItShowsIfNot) {
  files_.put("plain", "2\n1\n1\n1 2\n1 1 1 1 1\n2 1 1 1 1\n");
  EXPECT_EQ(run({"solve", "plain", "--json"}).json()["infeasibility_proved"], true);
  // x1 = x2 and (1 + 2^-44) x1 - x2 = 1 have a solution whose trace is 2^45.
  files_.put("distant",
             "2\n1\n-2\n0 1\n0 1 1 1 -1\n1 1 1 1 1\n1 1 2 2 -1\n2 1 2 2 -1\n"
             "2 1 1 1 1.00000000000005684341886080801486968994140625\n");
  const nlohmann::json distant = run({"solve", "distant", "--json"}).json();
  EXPECT_EQ(distant["infeasibility_proved"], false);
  EXPECT_GE(distant["least_solution_size"], 1e9);
  EXPECT_LE(distant["least_solution_size"], 0x1p45);
  EXPECT_THAT(run({"solve", "distant"}).out, HasSubstr("holds only within the tolerance"));
}

TEST_F(Program, SaysWhyAnOptimalAnswerHasNoBound) {
  // Z(1,1) is 0 for every y, so no y is feasible, although some come arbitrarily close.
  files_.put("p", "1\n1\n2\n0\n0 1 1 2 1\n1 1 2 2 1\n");
  const Finished finished = run({"solve", "p"});
  EXPECT_THAT(finished.out, HasSubstr("nothing proved"));
}

TEST_F(Program, SubnormalWeightsGiveABoundAndNoNan) {
  files_.put("g", "3 3\n1 2 1e-320\n2 3 1e-320\n1 3 1e-320\n");
  const Finished finished = run({"maxcut", "g"});
  EXPECT_THAT(finished.out + finished.err, testing::Not(HasSubstr("nan")));
  EXPECT_GE(run({"maxcut", "g", "--json"}).json()["bound"], 2e-320);
}

}  // namespace
}  // namespace specbundle::test
