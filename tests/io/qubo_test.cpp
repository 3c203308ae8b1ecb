#include "io/qubo.hpp"

#include "support.hpp"

namespace specbundle::test {
namespace {

TEST(QuboFiles, EveryFormatGivesTheSamePolynomialAndSaysHowItCounted) {
  const std::map<std::pair<int, int>, double> expected = {
      {{0, 0}, -3}, {{0, 1}, 4}, {{1, 1}, -5}, {{1, 2}, -3}, {{2, 2}, 1}};
  for (const auto& [name, times] : {std::pair("biqmac.sparse", "twice"),
                                    {"qbsolv.qubo", "once"},
                                    {"symmetric.mtx", "twice"},
                                    {"general.mtx", "once"},
                                    {"array.mtx", "twice"},
                                    {"dense.txt", "once"},
                                    {"named.csv", "once"}}) {
    SCOPED_TRACE(name);
    const QuboFile file = read_qubo(source_file(std::string("tests/data/qubo/") + name));
    std::map<std::pair<int, int>, double> polynomial;
    for (const auto& [row, col, value] : file.problem.terms) polynomial[std::minmax(row, col)] += value;
    EXPECT_EQ(polynomial, expected);
    EXPECT_EQ(file.problem.variables, 3);
    EXPECT_THAT(file.description, testing::EndsWith(times));
    EXPECT_THAT(file.warnings, testing::IsEmpty());
  }
}

TEST(QuboFiles, RefusalsNameTheLineAndTheCause) {
  for (const auto& [text, message] : {std::pair("2 2\n1 1 1\n1 3 1\n", "q:3: a variable"),
                                      {"2 2\n1 1 1\n1 2 x\n", "q:3: "},
                                      {"2 3\n1 1 1\n1 2 1\n", "q:1: the header announces 3 entries"},
                                      {"2 2\n1 2 1\n2 1 1\n", "q:3: this entry mirrors that on line 2"},
                                      {"p qubo 0 2 1 0\n0 0\n", "q:2: expected two variables and a value"},
                                      {"p qubo 0 2\n", "q:1: expected 'p qubo"},
                                      {"", "q: "}}) {
    const io::Source source{"q", text};
    EXPECT_THAT([&] { io::parse_qubo(source, QuboFormat::automatic); }, ThrowsMessage<FileError>(HasSubstr(message)));
  }
}

TEST(QuboFiles, TheBoundHoldsForDecimalsAsTheyAreWritten) {
  // The doubles nearest to 0.1 and 0.7 add up to less than 0.8.
  const QuboFile file = io::parse_qubo({"q", "2 2\n1 1 0.1\n2 2 0.7\n"}, QuboFormat::automatic);
  const SearchResult result = qubo(file.problem, {}, {.maximise = true, .exact = true});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_GE(result.bound, 0.8);
}

}  // namespace
}  // namespace specbundle::test
