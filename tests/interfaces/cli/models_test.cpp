#include "interfaces/cli/program.hpp"

namespace specbundle::test {
namespace {

TEST_F(Program, BothNamesOfAModelGiveOneAnswer) {
  const auto bound = [&](const std::string& model) {
    return run({"solve", pentagon_, "--model", model, "--json", "--quiet"}).json()["bound"].get<double>();
  };
  EXPECT_EQ(bound("thin"), bound("low-rank"));
  EXPECT_EQ(bound("whole"), bound("interior-point"));
  EXPECT_EQ(bound("projected"), bound("splitting"));
  EXPECT_NE(bound("whole"), bound("projected"));
}

TEST_F(Program, TheSummaryNamesTheReductionsAndTheEnginesThatRan) {
  const nlohmann::json summary = run({"solve", pentagon_, "--model", "splitting", "--attain", "off", "--json"}).json();
  EXPECT_EQ(summary["steps"].front()["name"], "scaling");
  EXPECT_EQ(summary["steps"].back()["name"], "splitting");
  EXPECT_GT(summary["steps"].back()["seconds"], 0);
  EXPECT_THAT(run({"theta", source_file("instances/petersen.col")}).out, testing::ContainsRegex("steps +.* model "));
}

}  // namespace
}  // namespace specbundle::test
