#include "io/graph/arcs.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

GraphFile parse_graph(const std::string& text, const std::string& name = "f", bool symmetrize = false) {
  return io::parse_graph({name, text}, GraphFormat::automatic, symmetrize);
}

std::vector<std::tuple<int, int, double>> edges_of(const GraphFile& file) {
  std::vector<std::tuple<int, int, double>> edges;
  for (const auto& [u, v, weight] : file.graph.edges) edges.emplace_back(u, v, weight);
  return edges;
}

// A triangle with a tail. With weights, the tail's is 2.5.
TEST(GraphReader, TellsEveryFormatByItsContent) {
  using namespace std::string_literals;
  const std::vector<std::tuple<std::string, GraphFormat, double>> forms = {
      {"4 4\n1 2 1\n1 3 1\n2 3 1\n3 4 2.5\n", GraphFormat::rudy, 2.5},
      {"% c\n4 4\n2 3\n1 3\n1 2 4\n3\n", GraphFormat::metis, 1},
      {"4 4 1\n2 1 3 1\n1 1 3 1\n1 1 2 1 4 2.5\n3 2.5\n", GraphFormat::metis, 2.5},
      {"4 4 111 2\n9 8 7 2 1 3 1\n9 8 7 1 1 3 1\n9 8 7 1 1 2 1 4 2.5\n9 8 7 3 2.5\n", GraphFormat::metis, 2.5},
      {"%%MatrixMarket matrix coordinate real symmetric\n4 4 5\n2 1 1\n3 1 1\n3 2 1\n4 3 2.5\n4 4 7\n",
       GraphFormat::mtx, 2.5},
      {"%%MatrixMarket matrix array real symmetric\n4 4\n0\n1\n1\n0\n0\n1\n0\n0\n2.5\n0\n", GraphFormat::mtx, 2.5},
      {"c x\r\np edge 4 4\r\ne 1 2\r\ne 2 1\r\ne 1 3\r\ne 2 3\r\ne 3 4\r\n", GraphFormat::dimacs, 1},
      {"11\np edge 4 4\n\x00\x80\xc0\x20"s, GraphFormat::dimacs_binary, 1},
      {"4\n4\n1 2\n1 3\n2 3\n3 4\n", GraphFormat::csdp, 1},
      {"# Nodes: 4 Edges: 4\n30\t100\n0\t7\n0\t30\n7\t30\n", GraphFormat::edges, 1},
      {"% sym positive\n1 2 1 99\n1 3 1 99\n2 3 1 99\n3 4 2.5 99\n", GraphFormat::edges, 2.5},
      {"Source,Target,Type,Weight\na,\"b, jr\",x,1\na,c,x,1\n\"b, jr\",c,x,1\nc,d,x,2.5\n", GraphFormat::edges, 2.5},
      {"von;nach;Gewicht\na;b;1,0\na;c;1\nb;c;1\nc;d;2,5\n", GraphFormat::edges, 2.5}};
  for (const auto& [text, format, tail] : forms) {
    SCOPED_TRACE(text);
    const GraphFile file = parse_graph(text);
    EXPECT_EQ(file.format, format);
    EXPECT_EQ(file.graph.vertices, 4);
    EXPECT_EQ(edges_of(file),
              (std::vector<std::tuple<int, int, double>>{{0, 1, 1}, {0, 2, 1}, {1, 2, 1}, {2, 3, tail}}));
  }
}

TEST(GraphReader, SumsRepeatsAndRefusesDirectionsThatDisagree) {
  const GraphFile summed = parse_graph("2 3\n1 2 1\n1 2 2\n2 2 5\n");
  EXPECT_EQ(summed.graph.edges.at(0).weight, 3);
  EXPECT_THAT(summed.description, HasSubstr("1 loop dropped"));
  EXPECT_THAT(summed.warnings, testing::ElementsAre(HasSubstr("f:3: warning: an edge is repeated")));
  EXPECT_THAT([] { parse_graph("2 2\n1 2 1\n2 1 2\n"); },
              ThrowsMessage<FileError>(testing::AllOf(HasSubstr("f:3:"), HasSubstr("--symmetrize"))));
  EXPECT_EQ(parse_graph("2 2\n1 2 1\n2 1 2\n", "f", true).graph.edges.at(0).weight, 1.5);
}

TEST(GraphReader, WarnsOfWhatItDoubtsOrIgnores) {
  EXPECT_THAT(parse_graph("3 2\n1 2\n2 3\n").warnings, testing::ElementsAre(HasSubstr("--format")));
  EXPECT_THAT(parse_graph("3 2\n1 2\n2 3\n", "f.edges").warnings, testing::IsEmpty());
  EXPECT_THAT(parse_graph("from,to\nAda,Bo\nada,Bo\n").warnings,
              testing::ElementsAre(HasSubstr("f:3: warning: 'ada' differs")));
  EXPECT_THAT(parse_graph("p edge 3 5\ne 1 2\n").warnings,
              testing::ElementsAre(HasSubstr("f:1: warning: the header says 5 edges")));
  EXPECT_THAT(parse_graph("p edge 2 1\nn 1 4\ne 1 2\n").warnings, testing::ElementsAre(HasSubstr("vertex weights")));
}

TEST(GraphReader, NamesTheLineAndTheCauseOfAFault) {
  const std::vector<std::pair<std::string, std::string>> faults = {
      {"", "f:1: the file is empty"},
      {"3 2\n1 2 1\n1 4 1\n", "f:3: a vertex is '4'"},
      {"p edge 9999999999 1\n", "f:1: the number of vertices"},
      {"\x1b[31mc title\np edge 2 1\n", "f:1: the name '?[31mc' has a control character"},
      {"from,to,weight\na,b,x\n", "f:2: 'x' is not a finite number"},
      {"%%MatrixMarket matrix coordinate pattern general\n2 3 0\n", "f:2: the matrix is not square"}};
  for (const auto& fault : faults)
    EXPECT_THAT([&] { parse_graph(fault.first); }, ThrowsMessage<FileError>(HasSubstr(fault.second)));
}

}  // namespace
}  // namespace specbundle::test
