#include "binary/programs.hpp"

#include "io/binary/formats.hpp"

namespace specbundle::test {
namespace {

ProgramFile parsed(const std::string& text) { return io::parse_program({"input", text}, ProgramFormat::automatic); }

double optimum_of(const std::string& text) { return bqp(parsed(text).program, {}, {true}).value; }

TEST(ProgramFiles, EveryFormatGivesTheSameFunctionAndRows) {
  for (const std::string ending : {"lp", "mps", "opb", "qplib", "bc"}) {
    SCOPED_TRACE(ending);
    const ProgramFile file = parsed(contents_of(source_file("tests/data/programs/three." + ending)));
    EXPECT_THAT(file.description, HasSubstr("read as " + ending + ": maximise over 3 binary variables and 2 rows; "));
    EXPECT_THAT(file.names, testing::ElementsAre("x1", "x2", "x3"));
    for (int bits = 0; bits < 8; ++bits) {
      const int a = bits % 2, b = bits / 2 % 2, c = bits / 4;
      const Qubo& objective = file.program.objective;
      EXPECT_EQ(sum_at(objective.terms, {a, b, c}) + objective.constant,
                3 * a + 2 * b + c + 4 * a * b - 6 * a * c + 2 * b * c + 1);
      EXPECT_EQ(meets_rows(file.program, {a, b, c}), a + b + c <= 2 && c + a * b >= 1);
    }
  }
}

TEST(ProgramFiles, AnAssignmentCostsWhatItsPermutationDoes) {
  const BinaryProgram program = read_bqp(source_file("tests/data/programs/assignment.dat")).program;
  const Eigen::Matrix3d flows{{0, 5, 2}, {1, 0, 3}, {0, 4, 0}}, distances{{0, 1, 7}, {2, 0, 6}, {9, 3, 0}};
  std::array places = {0, 1, 2};
  do {
    std::vector<int> x(9);
    for (int k = 0; k < 3; ++k) x[3 * k + places.at(k)] = 1;
    EXPECT_TRUE(meets_rows(program, x));
    EXPECT_EQ(sum_at(program.objective.terms, x), flows.cwiseProduct(distances(places, places)).sum());
  } while (std::ranges::next_permutation(places).found);
}

TEST(ProgramFiles, EachConventionForProductsCountsAsItsFormatSays) {
  EXPECT_EQ(optimum_of("max\n 3 x*y\nst\n x + y >= 1\nbin\n x y\nend\n"), 3);
  EXPECT_EQ(optimum_of("max\n [ 3 x*y + x^2 ] / 2\nbin\n x y\nend\n"), 2);
  const std::string start = "NAME\nROWS\n N c\nCOLUMNS\n x c 0\n y c 0\nBOUNDS\n BV B x\n BV B y\n";
  EXPECT_EQ(optimum_of(start + "QMATRIX\n x y -3\n y x -3\n x x -2\nENDATA\n"), -4);
  EXPECT_EQ(optimum_of(start + "QUADOBJ\n x y -3\n x x -2\nENDATA\n"), -4);
}

TEST(ProgramFiles, IntegersBeyondDoublesAreExactInRowsAndWarnedOfInTheObjective) {
  EXPECT_EQ(optimum_of("min: -1 x1 -2 x2 ;\n+9007199254740993 x1 -9007199254740992 x2 = 1 ;\n"), -3);
  EXPECT_EQ(optimum_of("min: -1 x1 ;\n+9007199254740993 x1 <= 9007199254740992 ;\n"), 0);
  EXPECT_THAT(parsed("min: +9007199254740993 x1 ;\n").warnings, testing::ElementsAre(HasSubstr("beyond 2^53")));
}

TEST(ProgramFiles, WhatIsNotABinaryQuadraticProgramIsRefusedByNameAndLine) {
  const std::vector<std::pair<std::string, std::string>> refusals = {
      {"min\n x + y\nbin\n x\nend\n", "input:2: the variable 'y' is continuous"},
      {"min\n x\ngeneral\n x\nend\n", "input:4: the variable 'x' is a general integer"},
      {"min\n x * y * z\nbin\n x y z\nend\n", "input:2: the term 'x * y * z' has a degree above 2"},
      {"min: +1 x1 ;\n+2 x1 x2 x3 >= 0 ;\n", "input:2: the term 'x1 x2 x3' has a degree above 2"},
      {"min\n x\nbin\n x\n", "may be cut short"},
      {"NAME\nROWS\n N c\nCOLUMNS\n x c 1\nENDATA\n", "input:5: the variable 'x' is continuous"},
      {"NAME\nROWS\n N c\nCOLUMNS\n x d 1\nENDATA\n", "input:5: no row is named 'd'"},
      {"* #variable= 1 #constraint= 2\n+1 x1 >= 0 ;\n", "announces 2 rows"},
      {"2\n0 1\n1 0\n0 1\n", "needs 8 numbers"},
      {"hello\n", "input:1: this starts no LP"}};
  for (const auto& refusal : refusals)
    EXPECT_THAT([&] { parsed(refusal.first); }, ThrowsMessage<FileError>(HasSubstr(refusal.second)));
}

}  // namespace
}  // namespace specbundle::test
