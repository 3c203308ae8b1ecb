// For each rule of the checker, a certificate of something false that only this rule stops.
#include <set>

#include "certificate/checking.hpp"

namespace specbundle::test {
namespace {

struct Forgery {
  std::string rule, input;
  int optimum;
  std::string section;
};

/// The largest x2 with (1, 1, x2) in the cone.
std::string largest_third(const std::string& cone) {
  return "VER 3 OBJSENSE MAX POWCONES 1 2 2 1 1 VAR 3 1 " + cone +
         " 3 CON 2 1 L= 2 OBJACOORD 1 2 1 ACOORD 2 0 0 1 1 1 1 BCOORD 2 0 -1 1 -1";
}

std::vector<Forgery> conic_forgeries() {
  const std::string third = "conic primal value 0 0 1 0 value 1 1 1 0 value 2 2 3 0",
                    negative = "VER 3 OBJSENSE MAX VAR 1 1 L- 1 OBJACOORD 1 0 1",
                    mean =
                        "VER 3 OBJSENSE MAX POWCONES 1 2 2 1 1 VAR 1 1 F 1 CON 3 1 @0:POW 3 "
                        "OBJACOORD 1 0 1 ACOORD 1 2 0 1 BCOORD 2 0 1 1 1",
                    unit_diagonal = "2\n1\n2\n1 1\n0 1 1 2 1\n1 1 1 1 1\n2 1 2 2 1\n";
  return {{"a point is outside an exponential cone", largest_third("EXP"), 0, third},
          {"a point is outside a dual exponential cone", largest_third("EXP*"), 0, third},
          {"a point is outside a power cone", largest_third("@0:POW"), 1, third},
          {"a point is outside a second-order cone", largest_third("Q"), 0, third},
          {"a point is outside a dual power cone", mean, 1, "conic dual value 2 2 -1 0"},
          {"a scalar has the wrong sign", negative, 0, "conic primal value 0 0 1 0"},
          {"a radius is negative", negative, 0, "conic primal value 0 0 1 -1"},
          {"a factor has a row outside the matrices", negative, 0, "conic primal factor 0 0 1 1"},
          {"a matrix is not proved positive semidefinite", unit_diagonal, 2, "conic dual"},
          {"the radii do not reach a solution of the equations", unit_diagonal, 2,
           "conic primal factor 0 0 1 2 factor 1 0 1 2"},
          {"an equation is added to itself", unit_diagonal, 2, "conic primal factor 0 0 1 1 factor 1 0 1 2 add 1 1 -1"},
          {"a row does not force its variables to zero", unit_diagonal, 2, "conic dual face 0"},
          {"a ray's objective has the wrong sign", unit_diagonal, 2, "conic dual-ray"}};
}

std::vector<Forgery> discrete_forgeries() {
  const std::string edge = "2 1\n1 2 1\n", loss = "2 1\n1 2 -1\n", triangle = "3\n1 2 1\n1 3 1\n2 3 1\n",
                    node = "2 piece 2 1 2 node 0 0 ", cut = "cut " + node, program = "program piece 3 0 1 2 node 0 0 ",
                    either = "max: +1 x1 +1 x2 ;\n+1 x1 +1 x2 <= 1 ;\n";
  return {{"the objective has a negative factor", edge, 1, cut + "bound -1 plain leaf"},
          {"the facts alone do not contradict each other", edge, 1, cut + "bound 0 plain leaf"},
          {"a multiplier is negative", "3 3\n1 2 -1\n1 3 -1\n2 3 -1\n", 0,
           "cut 2 piece 3 1 2 3 node 0 0 bound 1 cycle -1 3 0 3 1 5 0 5 plain leaf"},
          {"a square has a negative weight", loss, -1,
           "bisection " + node + "bound 1 diagonal .5 .5 square -.1 balance leaf"},
          {"a node's matrix is not proved positive semidefinite", edge, 1, cut + "bound 1 diagonal 0 0 leaf"},
          {"a clique with a negative multiplier is not tight", loss, 0, cut + "bound 1 clique -1 2 0 2 plain leaf"},
          {"a cycle is not closed", edge, 1, cut + "bound 1 cycle 1 1 0 3 plain leaf"},
          {"a cycle has the wrong number of chosen edges", edge, 1, cut + "bound 1 cycle .5 2 0 3 0 3 plain leaf"},
          {"a factor of a product is not linear", "max: +1 x1 ;\n+1 x1 x2 <= 0 ;\n", 1,
           program + "bound 1 product .25 1 0 plain leaf"},
          {"a null vector's row is no equality", either, 1, program + "bound 1 null 0 -.5 0 0 plain leaf"},
          {"the parts need not be equal", loss, 0, cut + "bound 1 null balance -.5 0 plain leaf"},
          {"the unit is not positive", edge, 1, "cut 2 weights -1 1 1 2 -1"},
          {"only a cut into two parts has this reduction", "3 " + triangle, 3, "cut 3 follow 1 2"},
          {"only a cut into two parts has stars", "4 6\n1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n", 6, "cut 4 star 1"},
          {"a piece has a vertex twice", "6 " + triangle, 0, "bisection 2 piece 6 4 1 2 3 2 5 node 0 0 cases leaf"},
          {"the rows do not force a tie", edge, 1, cut + "probe 1 0 2 0 cases leaf"},
          {"two open nodes have one name", edge, 1, cut + "branch 0 1 a a node 0 a cases leaf"},
          {"a part of the solution is too large", edge, 1, "bisection 2 solution 0 0"},
          {"the solution breaks a row", either, 1, "program solution 1 1"}};
}

std::set<std::string> rules_in_the_source() {
  std::set<std::string> rules;
  for (const auto& file : std::filesystem::directory_iterator(source_file("checker"))) {
    const std::string text = contents_of(file.path());
    for (std::size_t start = 0; (start = text.find(" rule(", start + 1)) != std::string::npos;) {
      const std::size_t end = text.find(';', start) - 2, first = text.rfind('"', end - 1) + 1;
      if (text[end] == '"') rules.insert(text.substr(first, end - first));
    }
  }
  return rules;
}

TEST(Forgery, EachIsRefusedAndProvesSomethingFalseOnceItsRuleIsTakenOut) {
  std::set<std::string> covered;
  for (const std::vector<Forgery>& forgeries : {conic_forgeries(), discrete_forgeries()}) {
    for (const auto& [rule, input, optimum, section] : forgeries) {
      SCOPED_TRACE(rule);
      const std::string certificate = "specbundle-certificate 1\nproblem " + section + "\nend\n";
      const Checked whole = checked(input, certificate), without = checked(input, certificate, rule);
      EXPECT_EQ(whole.status, 1);
      EXPECT_THAT(whole.text, HasSubstr(rule));
      EXPECT_FALSE(without.is_true(optimum)) << without.text;
      covered.insert(rule);
    }
  }
  EXPECT_EQ(covered, rules_in_the_source());
}

TEST(Forgery, AMalformedOrHugeCertificateIsRefusedWithItsLine) {
  const std::string edge = "2 1\n1 2 1\n", head = "specbundle-certificate 1\nproblem cut 2\n";
  for (const auto& [certificate, status, cause] : std::vector<std::tuple<std::string, int, std::string>>{
           {"", 2, "it is not a certificate"},
           {"specbundle-certificate 2\n", 2, "certificate:1: this checker reads only version 1"},
           {head, 2, "certificate:2: the file ends too soon"},
           {head + "wish\nend", 2, "certificate:3: expected a statement"},
           {head + "weights 1e999999999 0\nend", 2, "certificate:3: expected a number"},
           {head + "weights " + std::string(5000, '1'), 2, "too long"},
           {head + "piece 99999999 1\nend", 2, "certificate:4: expected a whole number"},
           {head + "piece 2 1 3\nend", 1, "certificate:3: an index is out of range"},
           {head + "piece 2 1 2\nnode 0 7\nend", 1, "certificate:4: there is no such open node"},
           {"specbundle-certificate 1\nproblem conic\nend", 1, "it is for another kind of input"}}) {
    const Checked result = checked(edge, certificate);
    EXPECT_EQ(result.status, status) << result.text;
    EXPECT_THAT(result.text, HasSubstr(cause));
  }
  std::string all_cases = "specbundle-certificate 1\nproblem cut 2\npiece 90";
  for (int vertex = 1; vertex <= 90; ++vertex) all_cases += " " + std::to_string(vertex);
  EXPECT_THAT(checked("90 0\n", all_cases + "\nnode 0 0 cases leaf end").text, HasSubstr("too many cases"));
}

TEST(Forgery, DecimalsCountAsTheyAreWritten) {
  // The largest 0.1 x with x = 1. The nearest double of 0.1 is larger, and that of 0.3 is smaller.
  const auto of = [](const std::string& cost, const std::string& multiplier) {
    return checked("1\n1\n1\n1\n0 1 1 1 " + cost + "\n1 1 1 1 1\n",
                   "specbundle-certificate 1\nproblem conic\ndual\nvalue 0 0 " + multiplier + " 0\nend");
  };
  EXPECT_EQ(of("0.3", "5404319552844595p-54").status, 1);
  EXPECT_EQ(of("0.3", "0.30000000000000000000001").upper, mpq_class("30000000000000001/100000000000000000"));
}

}  // namespace
}  // namespace specbundle::test
