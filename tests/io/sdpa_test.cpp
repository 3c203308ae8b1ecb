#include "io/sdpa.hpp"

#include "support.hpp"

namespace specbundle::test {
namespace {

constexpr std::string_view kHeader = "2\n2\n2 -1\n1 2.5\n";
constexpr std::string_view kClean = "2\n2\n2 -1\n1 2.5\n0 1 1 2 -3\n1 1 1 1 1\n2 1 2 2 0.01\n2 2 1 1 1\n";

Problem parse(std::string_view text, Duplicates duplicates = Duplicates::refuse) {
  return io::parse_sdpa({"f", std::string(text)}, duplicates).problem;
}

void expect_clean(const Problem& problem) {
  ASSERT_EQ(problem.blocks, (std::vector<Index>{2, -1}));
  ASSERT_EQ(problem.rows.size(), 2);
  EXPECT_EQ(to_dense(problem.objective, 3), (Matrix{{0, -3, 0}, {-3, 0, 0}, {0, 0, 0}}));
  EXPECT_EQ(to_dense(problem.rows[0].matrix, 3), Matrix(Vector{{1, 0, 0}}.asDiagonal()));
  EXPECT_EQ(to_dense(problem.rows[1].matrix, 3), Matrix(Vector{{0, 0.01, 1}}.asDiagonal()));
  EXPECT_EQ(problem.rows[1].rhs, 2.5);
}

std::string each_byte(const std::function<std::string(char)>& change) {
  std::string result;
  for (const char c : kClean) result += change(c);
  return result;
}

TEST(SdpaReader, ReadsEveryWayOfWritingTheCleanFile) {
  const std::vector<std::string> forms = {
      std::string(kClean),
      "\"title\n* more\n2 = mDIM\n2 = nBLOCK\n(2, -1) = bLOCKsTRUCT\n{+1.0, 2.5}\n0,1,1,2,-3\n* here\n\n1 1 1 1 1 * "
      "there\n2 1 2 2 1D-2\n2 2 1 1 1",
      "2\n2\n2\n-1\n1\n2.5\n2 2 1 1 1\n0 1 2 1 -3\n1 1 1\n1 1\n2 1 2 2 .1e-1\n",
      std::string(kClean) + "0 1 2 1 -3\n",
      "2\n2\n2 -1\n{1, 2.5}\n{ {{0,-3},{-3,0}} {0} }\n{ {{1,0},{0,0}} {0} }\n{ {{0,0},{0,0.01}} {1} }\n",
      "2\n2\n2 -1\n1 2.5\n0 -3\n-3 0\n0\n1 0\n0 0\n0\n0 0\n0 0.01\n1\n",
      "\xef\xbb\xbf" + std::string(kClean),
      "* caf\xe9\n" + std::string(kClean),
      each_byte([](char c) { return c == '\n' ? "\r\n" : std::string(1, c); }),
      each_byte([](char c) { return std::string(1, c == '\n' ? '\r' : c); }),
      "\xff\xfe" + each_byte([](char c) {
        return std::string{c, '\0'};
      }),
      each_byte([](char c) {
        return std::string{'\0', c};
      })};
  for (const std::string& form : forms) {
    SCOPED_TRACE(form);
    expect_clean(parse(form));
  }
}

TEST(SdpaReader, RefusesARepeatNamingBothLinesUnlessToldWhatToDo) {
  const std::string text = std::string(kHeader) + "0 1 1 1 2\n0 1 1 1 5\n";
  EXPECT_THAT([&] { parse(text); }, ThrowsMessage<FileError>(HasSubstr("f:6: this entry was already given on line 5")));
  EXPECT_EQ(parse(text, Duplicates::sum).objective.entries.at(0).value, 7);
  EXPECT_EQ(parse(text, Duplicates::last).objective.entries.at(0).value, 5);
}

TEST(SdpaReader, NamesTheLineAndTheCauseOfAFault) {
  const std::string header(kHeader);
  const std::vector<std::pair<std::string, std::string>> faults = {
      {"", "f:1: the file ends before the number of constraints"},
      {"99999999999\n1\n1\n", "f:1: the number of constraints is '99999999999', outside the limits"},
      {"1\n1\n4000000000\n1\n", "f:3: a block size is"},
      {header + "3 1 1 1 1\n", "f:5: the matrix number is '3'"},
      {header + "0 1 1 3 1\n", "f:5: the column index is '3'"},
      {header + "0 1 1 1 nan\n", "f:5: 'nan' is not a finite number"},
      {header + "0 1 1 1 1\n1 1 1 1 1\n2 1 1", "f:7: the file ends inside an entry"}};
  for (const auto& fault : faults)
    EXPECT_THAT([&] { parse(fault.first); }, ThrowsMessage<FileError>(HasSubstr(fault.second)));
}

TEST(SdpaReader, WarnsOfAnIntegerSection) {
  EXPECT_THAT(io::parse_sdpa({"f", std::string(kClean) + "*INTEGER\n*1\n"}, Duplicates::refuse).warnings,
              testing::ElementsAre(HasSubstr("f:9: warning")));
}

TEST(SdpaReader, IgnoresSurplusNumbersAfterTheRightSideUnlessTheyMayBeAnEntry) {
  const std::string sizes = "2\n2\n2 -1\n";
  const std::string entries(kClean.substr(kHeader.size()));
  const SdpaFile file = io::parse_sdpa({"f", sizes + "1 2.5 0 7\n" + entries}, Duplicates::refuse);
  expect_clean(file.problem);
  EXPECT_THAT(file.warnings, testing::ElementsAre(HasSubstr("f:4: warning")));
  for (const std::string& start : {sizes, sizes + "1\n", sizes + "1 2.5 "})
    EXPECT_THAT([&] { parse(start + entries); }, ThrowsMessage<FileError>(HasSubstr("more numbers")));
}

TEST(SdpaWriter, WritesWhatTheReaderReadsBackExactly) {
  Random random(1);
  const Scratch scratch;
  for (int trial = 0; trial < 10; ++trial) {
    Problem problem{{5}, from_eigen(random_symmetric(5, random) * std::pow(10, pick(-100, 100, random)))};
    problem.rows.push_back({{.rank_ones = {{2, Vector{{1, -2, 3}}, 1}}}, Sense::equal, uniform(0, 1, random)});
    io::OutputFile file(scratch.path("out"));
    io::write_sdpa(file, problem);
    file.commit();
    const Problem read = read_sdpa(file.path()).problem;
    EXPECT_EQ(to_dense(read.objective, 5), to_dense(problem.objective, 5));
    EXPECT_EQ(to_dense(read.rows.at(0).matrix, 5), to_dense(problem.rows[0].matrix, 5));
    EXPECT_EQ(read.rows[0].rhs, problem.rows[0].rhs);
  }
}

}  // namespace
}  // namespace specbundle::test
