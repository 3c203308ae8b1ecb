#include <fmt/format.h>
#include <gmpxx.h>

#include "io/qubo.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

QuboFile qubo_in(const std::string& text, QuboFormat format = QuboFormat::automatic) {
  return io::parse_qubo({"q", text}, format);
}

/// The refusal, or else the warnings.
std::string told_of_qubo(const std::string& text) {
  try {
    return testing::PrintToString(qubo_in(text).warnings);
  } catch (const FileError& error) {
    return std::string("refused: ") + error.what();
  }
}

/// Variable k is bit k of `point`.
mpq_class exact_objective(const Qubo& problem, unsigned point) {
  mpq_class total = problem.constant;
  for (const auto& [row, col, value] : problem.terms)
    total += ((point >> row) & (point >> col) & 1U) * mpq_class(value);
  return total;
}

double least_value(const Qubo& problem) {
  mpq_class least = exact_objective(problem, 0);
  for (unsigned point = 1; point < 1U << problem.variables; ++point)
    least = std::min(least, exact_objective(problem, point));
  return least.get_d();
}

TEST(QuboTerms, TheSampleFilesHaveTheirKnownMinima) {
  for (const auto& [name, format, least] : {std::tuple("with-offset.qs", QuboFormat::biqmac, 0.0),
                                            {"spins.coo", QuboFormat::ising, -4.5},
                                            {"qubo-terms.csv", QuboFormat::terms, -3.0}}) {
    const QuboFile file = read_qubo(source_file(std::string("tests/data/qubo/") + name));
    EXPECT_EQ(file.format, format) << name;
    EXPECT_EQ(least_value(file.problem), least) << name;
    EXPECT_THAT(file.warnings, IsEmpty()) << name;
  }
}

TEST(QuboTerms, EveryLayoutOfATableGivesTheSameTerms) {
  for (const char* text : {"i,j,q\n1,1,-3\n1,2,2.5\n2,2,-2\n", "bias,u,v\n-3,a,a\n2.5,a,b\n-2,b,b\n",
                           "q i j\n-3 0 0\n2.5 0 1\n-2 1 1\n", ",i,j,q\n0,1,1,-3\n1,1,2,2.5\n2,2,2,-2\n",
                           "My model\nrow;col;value\n5;5;-3\n5;9;2,5\n9;9;-2\n", "# q i j\n-3 0 0\n2.5 0 1\n-2 1 1\n",
                           "x,x,-3\nx,y,2.5\ny,y,-2\n", "# vartype=BINARY\n0.0e+00 0 -3\n0 1.0e+00 2.5\n1 1 -2\n"}) {
    SCOPED_TRACE(text);
    const QuboFile file = qubo_in(text);
    EXPECT_EQ(file.format, QuboFormat::terms);
    EXPECT_THAT(file.warnings, IsEmpty());
    ASSERT_EQ(file.problem.variables, 2);
    for (unsigned point = 0; const double value : {0.0, -3.0, -2.0, -2.5})
      EXPECT_EQ(exact_objective(file.problem, point++), value);
  }
}

TEST(QuboTerms, RandomListsAgreeWithTheirOwnEnergyWithinTheCarriedError) {
  Random random(1);
  for (int trial = 0; trial < 100; ++trial) {
    const bool spins = trial % 2 == 0;
    const int variables = pick(1, 5, random);
    const int offset = pick(-9999, 9999, random);
    std::string text = fmt::format("# vartype={}\n# offset: {}e-2\n", spins ? "SPIN" : "BINARY", offset);
    std::vector<std::array<int, 3>> hundredths;
    for (int k = 0, count = variables + pick(0, 8, random); k < count; ++k) {
      const auto& [i, j, q] =
          hundredths.emplace_back(std::array{k % variables, pick(0, variables - 1, random), pick(-9999, 9999, random)});
      text += fmt::format("{} {} {}e-2\n", 3 * i, 3 * j, q);
    }
    SCOPED_TRACE(text);
    const QuboFile file = qubo_in(text);
    ASSERT_EQ(file.problem.variables, variables);
    EXPECT_EQ(file.spins, spins);
    EXPECT_EQ(file.entries, std::ssize(hundredths));
    mpq_class error = mpq_class(file.problem.absolute_error) + file.problem.constant_error;
    for (const Entry& term : file.problem.terms) error += mpq_class(file.problem.relative_error) * std::abs(term.value);
    EXPECT_LT(error, 1e-11);
    for (unsigned point = 0; point < 1U << variables; ++point) {
      const auto value_of = [&](int k) { return ((point >> k) & 1U) == 1 ? 1 : spins ? -1 : 0; };
      int energy = offset;
      for (const auto& [i, j, q] : hundredths) energy += q * value_of(i) * (i == j ? 1 : value_of(j));
      EXPECT_LE(abs(exact_objective(file.problem, point) - mpq_class(energy) / 100), error);
    }
  }
}

TEST(QuboTerms, ThreeRowsOfThreeAreNeverGuessedInSilence) {
  for (const auto& [text, likelier] :
       {std::pair("0 0 -1\n0 1 2\n1 1 -1\n", QuboFormat::terms), {"1 2 3\n2 4 5\n3 5 6\n", QuboFormat::matrix}}) {
    EXPECT_EQ(qubo_in(text).format, likelier);
    EXPECT_THAT(qubo_in(text).warnings, ElementsAre(HasSubstr("--format matrix or --format terms")));
    for (const QuboFormat format : {QuboFormat::matrix, QuboFormat::terms, QuboFormat::ising}) {
      EXPECT_EQ(qubo_in(text, format).format, format);
      EXPECT_THAT(qubo_in(text, format).warnings, IsEmpty());
    }
  }
  EXPECT_THAT(qubo_in("# vartype=BINARY\n-1 2 3\n2 4 5\n3 5 6\n").warnings, IsEmpty());
}

TEST(QuboTerms, FaultsAndDoubtsNameTheirLine) {
  for (const auto& [text, message] :
       {std::pair("i,j,q\n1,1,-3\n1,-2,2\n2,2,-2\n", "refused: q:3: a variable is '-2'"),
        {"i,j,q\n1,1,-3\n1,2\n", "refused: q:3: expected two variables and a value"},
        {"# vartype=INTEGER\n0 1 1\n", "refused: q:1: expected 'vartype=BINARY'"},
        {"# vartype=SPIN\n0 1 1e150\n", "refused: q:2: as a term in variables of 0 and 1"},
        {"# vartype=SPIN\n0 1 1\n1 0 1\n", "q:3: warning: repeated entries"},
        {"# vartype=SPIN\n2 1\n1 2 1\n", "q:1: warning: this format has no convention for spins"},
        {"# An Ising chain\n0 1 1\n", "q:1: warning: this line suggests spins"},
        {"SPIN\n0 1 1\n", "q:1: warning: this line suggests spins"},
        {"3 3 4\n1 1 1\n1 2 1\n2 2 1\n3 3 1\n", "q:1: warning: this line is read as a term"},
        {"-5,2,1,3\n2,-2,1,4\n1,1,-1,2\n", "refused: q:1: the matrix is not square"}}) {
    EXPECT_THAT(told_of_qubo(text), HasSubstr(message));
    EXPECT_THAT(told_of_qubo(text), testing::Not(HasSubstr("--columns")));
  }
}

TEST(QuboComments, AnOffsetIsTheConstantInEveryFormat) {
  for (const char* text :
       {"# ObjectiveOffset -2.5\n1 1\n1 1 4\n", "1 1\n1 1 4\n% constant term = -2.5\n", "1 1 # Offset: -25e-1\n1 1 4\n",
        "c id : 7\nc scale : 1.0\nc offset : -2.5\np qubo 0 1 1 0\n0 0 4\n", "# offset,-2.5\n4,0\n0,0\n",
        "%%MatrixMarket matrix coordinate real general\n% n=1, energy_offset=-2.5\n1 1 1\n1 1 4\n",
        "# {\"vartype\": \"BINARY\", \"offset\": -2.5}\n0 0 4\n",
        "# A large-scale test of 2020\n# offset -2.5\n0 0 4\n"}) {
    SCOPED_TRACE(text);
    const QuboFile file = qubo_in(text);
    EXPECT_EQ(exact_objective(file.problem, 1), 1.5);
    EXPECT_EQ(file.problem.constant_error, 0);
    EXPECT_THAT(file.description, HasSubstr("offset -2.5"));
    EXPECT_THAT(file.warnings, IsEmpty());
  }
  EXPECT_GE(qubo_in("# offset 9007199254740993\n0 0 4\n").problem.constant_error, 1);
}

TEST(QuboComments, WhatIsNotAppliedGetsAWarning) {
  for (const std::string comment :
       {"scale: 0.5", "ScalingFactor -1", "offset 3 (already included)", "offset = 3 * 4", "offset - 3", "offset 1,5",
        "index offset 1", "constant factor 5", "add the constant 12 to the result", "offset: 1/2", "sense: maximize",
        "offset: - 3"}) {
    const QuboFile file = qubo_in("1 1\n# " + comment + "\n1 1 4\n");
    EXPECT_EQ(exact_objective(file.problem, 1), 4) << comment;
    EXPECT_THAT(file.warnings, ElementsAre(HasSubstr("q:2: warning"))) << comment;
  }
  EXPECT_THAT(told_of_qubo("# offset 1\n# offset 2\n0 0 4\n"), HasSubstr("refused: q:2: line 1 gives an offset too"));
}

}  // namespace
}  // namespace specbundle::test
