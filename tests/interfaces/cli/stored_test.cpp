// Checkpoints as users have them, from the program of commit 0976171. The files never change. Their fingerprints hash
// what the readers, the reductions and a bisection's first cut make of the input, so those must stay within reach.
#include "interfaces/cli/program.hpp"

namespace specbundle::test {
namespace {

class Stored : public Program {
 protected:
  nlohmann::json resume(const std::string& checkpoint, std::vector<std::string> words) {
    const std::string folder = source_file("tests/data/stored/");
    words[1].insert(0, folder);
    words.insert(words.end(), {"--resume", folder + checkpoint, "--json", "--quiet", "--threads", "1"});
    const Finished finished = run(std::move(words));
    EXPECT_EQ(finished.status, 0) << finished.err;
    return finished.json();
  }
};

TEST_F(Stored, SearchesResume) {
  EXPECT_EQ(resume("reducible.tree", {"maxcut", "reducible.txt", "--exact"})["bound"], 168);
  EXPECT_EQ(resume("heavy.tree", {"bisect", "heavy.txt", "--exact"})["bound"], 209);
  EXPECT_EQ(resume("binary.tree", {"qubo", "binary.sparse", "--exact", "--maximise"})["bound"], 403);
  EXPECT_NEAR(resume("real.tree", {"maxcut", "real.txt", "--exact"})["value"], 27.620883592845, 1e-11);
}

TEST_F(Stored, RelaxationsResume) {
  EXPECT_NEAR(resume("theta.checkpoint", {"theta", "reducible.txt"})["bound"], 17, 1e-4);
  EXPECT_NEAR(resume("maxcut.checkpoint", {"maxcut", "reducible.txt"})["bound"], 179.4927, 1e-3);
  EXPECT_NEAR(resume("parts.checkpoint", {"bisect", "real.txt", "--parts", "3", "--triangles"})["bound"], -16.22155,
              1e-4);
}

}  // namespace
}  // namespace specbundle::test
