#include "interfaces/cli/program.hpp"

namespace specbundle::test {
namespace {

TEST_F(Program, ColumnsAndUnweightedSettleWhatAFileLeavesOpen) {
  files_.put("g", "0,5,7,2\n1,7,9,3\n2,9,4,4\n");
  const Finished refused = run({"maxcut", "g"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("--columns 2,3,4"));
  EXPECT_EQ(run({"maxcut", "--columns", "2,3,4", "g", "--json"}).json()["cut"], 9);
  EXPECT_EQ(run({"maxcut", "g", "--columns", "2,3,4", "--unweighted", "--json"}).json()["cut"], 3);
}

TEST_F(Program, ACutQuotesNamesThatWouldSplitAndKeepsFormulasAsTextInCsv) {
  files_.put("g", "from;to\nAda King;=1+1\n=1+1;-7\n-7;\"b,\"\"c\"\"\"\n");
  ASSERT_EQ(run({"maxcut", "g", "--cut", "cut"}).status, 0);
  EXPECT_THAT(file("cut"), testing::MatchesRegex("\"Ada King\" [01]\n=1\\+1 [01]\n-7 [01]\n\"b,\"\"c\"\"\" [01]\n"));
  ASSERT_EQ(run({"maxcut", "g", "--cut", "cut.CSV"}).status, 0);
  EXPECT_THAT(file("cut.CSV"),
              testing::MatchesRegex("vertex,part\nAda King,[01]\n'=1\\+1,[01]\n-7,[01]\n\"b,\"\"c\"\"\",[01]\n"));
}

}  // namespace
}  // namespace specbundle::test
