#include "io/graph/formats.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

GraphFile parse_graph(const std::string& text, const std::string& name = "f", bool symmetrize = false) {
  return io::parse_graph({name, text}, {.symmetrize = symmetrize});
}

GraphFile parse_with(const std::string& text, const GraphFileOptions& options) {
  return io::parse_graph({"f", text}, options);
}

/// The refusal, or else the warnings.
std::string told_of(const std::string& text, const GraphFileOptions& options = {}) {
  try {
    return testing::PrintToString(parse_with(text, options).warnings);
  } catch (const FileError& error) {
    return std::string("refused: ") + error.what();
  }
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
      {"(0, 0) (0, 1) {}\n(0, 0) (1, 1) {}\n(0, 1) (1, 1) {}\n(1, 1) (2, 1) {}\n", GraphFormat::edges, 1},
      {"a b {'weight': 1}\na c {'p': (1, 2), 'weight': 1}\nb c {'weight': '1'}\nc d {'weight': np.float64(2.5)}\n",
       GraphFormat::edges, 2.5},
      {"ash|birch\nash|cedar\nbirch|cedar\ncedar|deal\n", GraphFormat::edges, 1},
      {"1,2.0\n1,3.0\n2,3.0\n3,4.0\n", GraphFormat::edges, 1},
      {"#a #b\n#a #c\n# a comment\n#b #c\n#c d\n", GraphFormat::edges, 1},
      {"\"1\" 5 6\n\"2\" 5 7\n\"3\" 6 7\n\"4\" 7 8\n", GraphFormat::edges, 1},
      {"4\n0 1\n0 2\n1 2\n2 3\n", GraphFormat::rudy, 1},
      {"4 4 4\n1 2\n1 3\n2 3\n3 4\n", GraphFormat::rudy, 1},
      {"a: b c\nb: a c\nc: a b d\nd: c\n", GraphFormat::adjlist, 1},
      {",d,c,b,a\na,,1,1\nb,,1,,1\nc,2.5,,1,1\nd,,2.5\n", GraphFormat::matrix, 2.5},
      {"4\n0 1 1 0\n0 0 1 0\n0 0 0 2.5\n0 0 0 0\n", GraphFormat::matrix, 2.5},
      {",A.a,X2,c,d\na a,0,1,1,0\n2,1,0,1,0\nc,1,1,0,1\nd,0,0,1,0\n", GraphFormat::matrix, 1},
      {"from to\na b\na c\nfrom to\nb c\nc d\n", GraphFormat::edges, 1},
      {"*Network x\n*Vertices 4\n*Arcs :1 \"r\"\n1 2 c Blue\n*Edges\n3 1\n3 2\n3 4 2.5 c Red\n", GraphFormat::pajek,
       2.5},
      {"Cx\n", GraphFormat::graph6, 1},
      {":CcM\n", GraphFormat::graph6, 1},
      {"&CYlG\n", GraphFormat::graph6, 1},
      {R"(<graphml><key id="weight" for="edge"><default>1</default></key><graph><node id="a"/><node id="b"><graph>
          <node id="c"/><edge source="b" target="c"/></graph></node><node id="d"/><edge source="a" target="b"/>
          <edge source="a" target="c"/><edge source="c" target="d"><data key="weight">2.5</data></edge></graph></graphml>)",
       GraphFormat::graphml, 2.5},
      {R"({"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}, {"name": "d"}], "links": [{"source": 0, "target": 1},
          {"source": 0, "target": 2}, {"source": 1, "target": 2}, {"source": 2, "target": 3, "value": 2.5}]})",
       GraphFormat::json, 2.5},
      {R"({"elements": {"edges": [{"data": {"source": "a", "target": "b"}}, {"data": {"source": "a", "target": "c"}},
          {"data": {"source": "b", "target": "c"}}, {"data": {"source": "c", "target": "d"}}]}})",
       GraphFormat::json, 1},
      {R"({"nodes": [{"id": 1}, {"id": 2}, {"id": 3}, {"id": 4}],
          "adjacency": [[{"id": 2}, {"id": 3}], [{"id": 1}, {"id": 3}], [{"id": 4}], []]})",
       GraphFormat::json, 1},
      {R"([{"from": [0], "to": [1]}, {"from": [0], "to": [2]}, {"from": [1], "to": [2]}, {"from": [2], "to": [3]}])",
       GraphFormat::json, 1},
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
  EXPECT_THAT(summed.warnings, testing::ElementsAre(HasSubstr("f:4: warning: loops with weights"),
                                                    HasSubstr("f:3: warning: an edge is repeated")));
  EXPECT_THAT([] { parse_graph("2 2\n1 2 1\n2 1 2\n"); },
              ThrowsMessage<FileError>(testing::AllOf(HasSubstr("f:3:"), HasSubstr("--symmetrize"))));
  EXPECT_EQ(parse_graph("2 2\n1 2 1\n2 1 2\n", "f", true).graph.edges.at(0).weight, 1.5);
}

TEST(GraphReader, WarnsOfWhatItDoubtsOrIgnores) {
  EXPECT_THAT(parse_graph("4 2\n1 2\n1 3\n").warnings, testing::ElementsAre(HasSubstr("--format")));
  EXPECT_THAT(parse_graph("4 2\n1 2\n1 3\n", "f.edges").warnings, testing::IsEmpty());
  EXPECT_THAT(parse_graph("from,to\nAda,Bo\nada,Bo\n").warnings,
              testing::ElementsAre(HasSubstr("f:3: warning: 'ada' differs")));
  EXPECT_THAT(parse_graph("p edge 3 5\ne 1 2\n").warnings,
              testing::ElementsAre(HasSubstr("f:1: warning: the header says 5 edges")));
  EXPECT_THAT(parse_graph("p edge 2 1\nn 1 4\ne 1 2\n").warnings, testing::ElementsAre(HasSubstr("vertex weights")));
}

TEST(GraphReader, NamesTheFlagThatSettlesADoubtAndIsSilentOnceItIsGiven) {
  struct Doubt {
    std::string text;
    bool refused;
    std::string flag;
    GraphFileOptions settled;
    double weight;
  };
  const std::vector<Doubt> doubts = {
      {"0,5,7,2\n1,5,8,2\n2,7,8,2\n", true, "--columns 2,3,4", {.columns = {"2", "3", "4"}}, 6},
      {"0,5,7\n1,5,8\n2,7,8\n", false, "--columns 2,3", {.columns = {"2", "3"}}, 3},
      {"0,1,2\n5,7,1\n5,8,1\n", false, "--columns 0,1,2", {.columns = {"0", "1", "2"}}, 2},
      {"left right\nx y\ny z\n", false, "--columns left,right", {.columns = {"left", "right"}}, 2},
      {"source,target,score\nx,y,4\n", false, "--columns 1,2,3", {.columns = {"Source", "2", "score"}}, 4},
      {"source target weight\n7 1 2 3\n4 2 3 3\n", false, "--columns", {.columns = {"2", "3", "4"}}, 6},
      {"0.5 1 2\n1.5 2 3\n", false, "--columns", {.columns = {"2", "3", "1"}}, 2},
      {"x y 2 7\ny z 3 7\n", false, "--columns 1,2,3", {.columns = {"1", "2", "4"}}, 14},
      {"x y {'length': 4}\n", false, "--columns source,target,length", {.columns = {"source", "target", "length"}}, 4},
      {"a b 1400000001\na c 1400000100\na d 1400000200\nb c 1400000300\nb d 1400000400\n",
       true,
       "--unweighted",
       {.unweighted = true},
       5},
      {"a b 1999\na c 2004\n", false, "--unweighted", {.columns = {"1", "2", "3"}}, 4003},
      {"a b likes\nb c knows well\n", true, "--unweighted", {.unweighted = true}, 2},
      {"3 9\n1 2\n2 3\n", false, "--format rudy", {.format = GraphFormat::edges}, 3},
      {"5 10\n1 2\n1 3\n1 4\n1 5\n2 3\n2 4\n2 5\n3 4\n", true, "--format edges", {.format = GraphFormat::edges}, 9},

      {"4 8\n1 2\n1 3\n1 4\n1 5\n2 3\n2 4\n2 5\n3 4\n", false, "--format rudy", {.format = GraphFormat::edges}, 9},
      {"4 4\n2 4\n1 3\n2 4\n1 3\n", false, "--format metis", {.format = GraphFormat::metis}, 4}};
  for (const Doubt& doubt : doubts) {
    SCOPED_TRACE(doubt.text);
    EXPECT_THAT(told_of(doubt.text), HasSubstr(doubt.flag));
    EXPECT_EQ(told_of(doubt.text).starts_with("refused"), doubt.refused);
    const GraphFile file = parse_with(doubt.text, doubt.settled);
    EXPECT_THAT(file.warnings, testing::IsEmpty());
    double weight = 0;
    for (const Edge& edge : file.graph.edges) weight += edge.weight;
    EXPECT_EQ(weight, doubt.weight);
  }
}

// The fuzzer starts from these files too.
TEST(GraphReader, ReadsEachSampleFileAsAPathOfThreeVertices) {
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(source_file("tests/data/graphs"))) {
    const GraphFile file = read_graph(entry.path(), {.unweighted = true});
    EXPECT_EQ(edges_of(file), (std::vector<std::tuple<int, int, double>>{{0, 1, 1}, {1, 2, 1}})) << entry.path();
    ++count;
  }
  EXPECT_GT(count, 0);
}

TEST(GraphReader, RefusesColumnsThatTheFileDoesNotHave) {
  EXPECT_THAT(told_of("a,b\n1,2\n", {.columns = {"a", "c"}}), HasSubstr("refused: f:1: --columns names 'c'"));
  EXPECT_THAT(told_of("1 2\n", {.columns = {"1", "3"}}), HasSubstr("no number from 1 to 2"));
  EXPECT_THAT(told_of("1 2\n", {.columns = {"1", "1"}}), HasSubstr("twice"));
  EXPECT_THAT(told_of("1 2\n", {.columns = {"1"}}), HasSubstr("SOURCE,TARGET"));
  EXPECT_THAT(told_of("1 2 {}\n", {.columns = {"1", "2", "x"}}), HasSubstr("no edge has the attribute 'x'"));
  EXPECT_THAT(told_of("p edge 2 1\ne 1 2\n", {.columns = {"1", "2"}}), HasSubstr("no meaning"));
}

TEST(GraphReader, TellsANameThatStartsWithAHashFromARowThatIsStruckOut) {
  const GraphFile tagged = parse_graph("from,to\nAda,Bo\n#rust,Bo\n");
  EXPECT_THAT(tagged.names, testing::ElementsAre("Ada", "Bo", "#rust"));
  EXPECT_THAT(tagged.warnings, testing::ElementsAre(HasSubstr("f:3: warning: lines like this are read as data")));
  const GraphFile struck = parse_graph("from,to\nAda,Bo\n#Ada,Cy\n");
  EXPECT_THAT(struck.names, testing::ElementsAre("Ada", "Bo"));
  EXPECT_THAT(struck.warnings, testing::ElementsAre(HasSubstr("f:3: warning: lines like this are read as comments")));
}

TEST(GraphReader, KeepsLabelsAndVerticesWithoutEdges) {
  EXPECT_THAT(parse_graph(R"(graph [ node [ id 7 label "Zo&#235; &amp; &#x20AC;" ] node [ id 3 label "b" ] ])").names,
              testing::ElementsAre("Zo\u00eb & \u20ac", "b"));
  EXPECT_THAT(parse_graph(R"(graph [ node [ id 7 label "b" ] node [ id 3 label "b" ] ])").names,
              testing::ElementsAre("7", "3"));
  EXPECT_THAT(parse_graph("4 1\n0 1 5\n").names, testing::ElementsAre("0", "1", "2", "3"));
}

TEST(GraphReader, CarriesTheErrorOfADecimalInEveryFormat) {
  for (const std::string form :
       {"a b {'weight': W}\n", "0 W 0\nW 0 0\n0 0 0\n", "*Vertices 2\n*Edges\n1 2 W\n", "a 1\nb {'weight': W}\n",
        "# a\nb W\n# b\n", "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight W ] ]",
        "<graphml><graph><node id='a'/><node id='b'/><edge source='a' target='b' weight='W'/></graph></graphml>",
        R"([{"source": 1, "target": 2, "weight": W}])"}) {
    const auto error_with = [&](const std::string& weight) {
      std::string text;
      for (const char c : form) text += c == 'W' ? weight : std::string(1, c);
      return parse_graph(text).graph.relative_error;
    };
    EXPECT_EQ(error_with("0.5"), 0) << form;
    EXPECT_GE(error_with("0.50000000000000000001"), 0x1p-53) << form;
    EXPECT_GE(error_with("9007199254740993"), 0x1p-53) << form;
  }
}

TEST(GraphReader, AddsParallelEdgesOfAnUndirectedFileButNotTheTwoDirectionsOfADirectedOne) {
  const std::string rest =
      "node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 w 3 ] edge [ source 2 target 1 w 3 ] ]";
  EXPECT_EQ(parse_graph("graph [ " + rest).graph.edges.at(0).weight, 6);
  EXPECT_EQ(parse_graph("graph [ directed 1 " + rest).graph.edges.at(0).weight, 3);
}

TEST(GraphReader, RefusesDeepNestingAndXmlThatDeclaresEntities) {
  std::string gml;
  std::string xml = "<graphml>";
  for (int k = 0; k < 1000; ++k) {
    gml += "graph [ ";
    xml += "<graph><node id='n" + std::to_string(k) + "'>";
  }
  for (int k = 0; k < 1000; ++k) xml += "</node></graph>";
  for (const std::string& text : {gml, xml + "</graphml>", "[ " + std::string(1000, '[')})
    EXPECT_THAT(told_of(text), HasSubstr("the nesting exceeds"));
  const Scratch scratch;
  EXPECT_THAT(told_of("<!DOCTYPE graphml [<!ENTITY e SYSTEM '" + scratch.put("nodes", "<node id='a'/>") +
                      "'>]><graphml><graph>&e;</graph></graphml>"),
              HasSubstr("refused: f:1: it declares entities"));
}

TEST(GraphReader, NamesTheLineAndTheCauseOfAFault) {
  const std::vector<std::pair<std::string, std::string>> faults = {
      {"", "f:1: the file is empty"},
      {"3 2\n1 2 1\n1 4 1\n", "f:3: a vertex is '4'"},
      {"p edge 9999999999 1\n", "f:1: the number of vertices"},
      {"\x1b[31mc title\np edge 2 1\n", "f:1: the name '?[31mc' has a control character"},
      {"from,to,weight\na,b,x\n", "f:2: 'x' is not a finite number"},
      {"p cnf 2 1\n1 2 0\n", "f:1: it holds clauses"},
      {"graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", "f:3: no vertex has the id '2'"},
      {"graph [\nnode [ id 1 ]\nnode [ id 2", "f:3: the file ends before this bracket is closed"},
      {"graph [ node [ id 1 ] ]\ngraph [ ]", "f:2: 'graph' stands outside the first graph"},
      {"<graphml><graph>\n<hyperedge/></graph></graphml>", "f:2: expected a node or an edge"},
      {"<graphml>\n<graph></graphml>", "f:2: the XML is damaged"},
      {"{\"nodes\": [1],\n\"links\": [}\n\n", "f:2: the JSON is damaged"},
      {"{\"links\": [\n{\"source\": 1, \"target\": 2, \"weight\": null}]}", "f:2: 'null' is not a finite number"},
      {"*Vertices 2\n*Matrix\n0 1\n", "f:3: the matrix ends too early"},
      {"Cx\nCw\n", "f:2: each line of graph6 is a graph"},
      {"0 0 0 1 0 0\n0 1 0 0 0 0\n1 0 0 0 0 1\n", "f:3: the matrix has 6 columns, but is not square"},
      {"from,to,weight\n#a,#b,\n#b,#c,1\n", "f:2: the weight is missing"},
      {"Kx\n", "f:1: the line is cut short"},
      {"digraph {\n1 -> 2\n}\n", "Graphviz DOT"},
      {"1 a\n2 b\n#\n1 2\n", "TGF"},
      {"%%MatrixMarket matrix coordinate pattern general\n2 3 0\n", "f:2: the matrix is not square"}};
  for (const auto& fault : faults)
    EXPECT_THAT([&] { parse_graph(fault.first); }, ThrowsMessage<FileError>(HasSubstr(fault.second)));
}

}  // namespace
}  // namespace specbundle::test
