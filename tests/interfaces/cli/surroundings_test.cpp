// The program among closed streams, limits on its memory, and names that are not plain text.
#include "interfaces/cli/program.hpp"

namespace specbundle::test {
namespace {

TEST_F(Program, AStandardErrorThatIsClosedFullOrWithoutAReaderDoesNotEndARun) {
  put_graph("g", cycle(5));
  const auto without_reader = [] {
    std::array<int, 2> ends = {};
    if (pipe(ends.data()) == 0 && close(ends[0]) == 0) dup2(ends[1], STDERR_FILENO);
  };
  for (const auto& spoil : std::array<std::function<void()>, 3>{
           [] { close(STDERR_FILENO); }, [] { dup2(open("/dev/full", O_WRONLY), STDERR_FILENO); }, without_reader}) {
    before_start_ = spoil;
    const Finished finished = run({"maxcut", "g", "--json", "--log", "log"});
    EXPECT_EQ(finished.status, 0);
    EXPECT_EQ(finished.json()["cut"], 4);
    EXPECT_THAT(file("log"), testing::Not(HasSubstr("bound ~")));
  }
}

TEST_F(Program, ControlCharactersOfANameAreSpelledOut) {
  const std::string name = "é\x1b[2J\n\x9b\xc2\x9b";
  files_.put(name, "2 2\n1 2 1\n1 1 1\n");
  for (const std::vector<std::string>& words :
       {std::vector<std::string>{"maxcut", name}, {"solve", name}, {"csdp", name}, {"maxcut", "g", name}}) {
    const Finished finished = run(words);
    EXPECT_THAT(finished.out + finished.err, HasSubstr("é\\x1b[2J\\x0a\\x9b\\xc2\\x9b"));
    EXPECT_EQ((finished.out + finished.err).find_first_of("\x1b\x9b"), std::string::npos);
  }
}

TEST_F(Program, AnOutputWithBillionsOfLinesIsRefusedBeforeTheSolve) {
  put_graph("g", cycle(40000));
  for (const char* flag : {"--export", "--solution"}) {
    const Finished finished = run({"theta", "g", flag, "huge"});
    EXPECT_EQ(finished.status, 2);
    EXPECT_THAT(finished.err, HasSubstr("huge: its dense matrices would take 8.0e+08 lines"));
    EXPECT_EQ(files_.count_files(), 1);
  }
}

TEST_F(Program, ThetaWithACheckpointKeepsItsReductionsAndResumes) {
  Graph graph = cycle(501);
  for (int first = 501; first < 5501; first += 2) graph.edges.push_back({first, first + 1});
  graph.vertices = 5501;
  put_graph("g", graph);
  const nlohmann::json plain = run({"theta", "g", "--json"}).json();
  const nlohmann::json saved = run({"theta", "g", "--json", "--checkpoint", "state", "--checkpoint-every", "0"}).json();
  EXPECT_EQ(saved["iterations"], plain["iterations"]);
  EXPECT_EQ(saved["bound"], plain["bound"]);
  const double cosine = std::cos(std::acos(-1.0) / 501);
  const nlohmann::json resumed = run({"theta", "g", "--json", "--resume", "state"}).json();
  EXPECT_EQ(resumed["status"], "optimal");
  EXPECT_NEAR(resumed["bound"], 2500 + 501 * cosine / (1 + cosine), 1e-3);
}

TEST_F(Program, ScalarsThatAreOppositeButForTheLastDigitAreSolvedAsOneWithAWarning) {
  // max t with t + s = 3, where t is a difference.
  for (const std::string cost : {"1.000000000000001", "0.9999999999999", "1.00000000000000000001"}) {
    files_.put("p", "1\n1\n-3\n3\n0 1 1 1 " + cost + "\n0 1 2 2 -1\n1 1 1 1 1\n1 1 2 2 -1\n1 1 3 3 1\n");
    const nlohmann::json summary = run({"solve", "p", "--json"}).json();
    EXPECT_EQ(summary["status"], "optimal");
    EXPECT_NEAR(summary["primal_objective"], 3, 1e-5);
    EXPECT_EQ(summary["bound_kind"], "none");
    EXPECT_THAT(summary["warnings"].dump(), HasSubstr("entry 1 of block 1 and entry 2 of block 1"));
  }
}

#if !defined(__clang__)  // Its builds have sanitizers, which need terabytes of address space.
TEST_F(Program, UnderALimitOnItsMemoryARunEndsWithAnAnswerOrAMessage) {
  put_graph("g", torus(11));
  for (rlim_t megabytes = 150; megabytes <= 750; megabytes += 50) {
    before_start_ = [=] {
      const rlimit memory{megabytes << 20U, megabytes << 20U}, seconds{20, 20};
      setrlimit(RLIMIT_AS, &memory);
      setrlimit(RLIMIT_CPU, &seconds);
    };
    const Finished finished = run({"maxcut", "g", "--exact", "--threads", "4", "--quiet"});
    EXPECT_TRUE(finished.status == 0 || (megabytes < 600 && finished.err.find("out of memory") != std::string::npos))
        << megabytes << finished.err;
  }
}
#endif

}  // namespace
}  // namespace specbundle::test
