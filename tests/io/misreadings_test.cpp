// Files that look like one graph and are another.
#include "io/graph/formats.hpp"
#include "io/plot.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using Sizes = std::pair<int, std::size_t>;

GraphFile graph_in(const std::string& text, const GraphFileOptions& options = {}) {
  return io::parse_graph({"f", text}, options);
}

Sizes sizes_of(const GraphFile& file) { return {file.graph.vertices, file.graph.edges.size()}; }

/// The refusal, or else the warnings.
std::string told_of_graph(const std::string& text, const GraphFileOptions& options = {}) {
  try {
    return testing::PrintToString(graph_in(text, options).warnings);
  } catch (const FileError& error) {
    return std::string("refused: ") + error.what();
  }
}

/// The ten edges between five vertices.
std::string complete_graph_lines(const std::string& weight) {
  std::string text;
  for (int u = 1; u < 5; ++u) {
    for (int v = u + 1; v <= 5; ++v) text += fmt::format("{} {}{}\n", u, v, weight);
  }
  return text;
}

TEST(Misreadings, CountsInWordsOrAfterABarePAreAHeader) {
  for (const std::string header : {"4 nodes, 2 edges.", "Graph with 4 nodes and 2 edges", "n=4 m=2", "p 4 2",
                                   "Edges: 2, Vertices: 4", "Nodes 4\nEdges 2"}) {
    for (const char* edges : {"\n1 2\n2 3\n", "\n1\t2\t7\n2\t3\t8\n"}) {
      const GraphFile file = graph_in(header + edges);
      EXPECT_EQ(sizes_of(file), Sizes(4, 2)) << header;
      EXPECT_THAT(file.warnings, IsEmpty()) << header;
    }
  }
  EXPECT_THAT(graph_in("3 nodes, 1 edges.\n0 1 5\n").names, ElementsAre("0", "1", "2"));
  EXPECT_EQ(graph_in("p 2 1\ne 1 2 -0.9\n").graph.edges.at(0).weight, -0.9);
  EXPECT_THAT(graph_in("p 3 2\ne 9 2\ne 2 7\n").names, ElementsAre("2", "7", "9"));
  EXPECT_THAT(told_of_graph("p 3 2\ne 1 2\ne 2 7\n"), HasSubstr("refused: f:3: a vertex is '7'"));
  EXPECT_EQ(graph_in("p 1 2\nq 1 3\n").format, GraphFormat::edges);
  EXPECT_EQ(graph_in("v 1\ne 2\n").format, GraphFormat::edges);
}

TEST(Misreadings, AHeaderOfThreeNumbersIsNeverSilentlyAnEdge) {
  for (const char* weight : {"", " 1.5"}) {
    const GraphFile file = graph_in("5 10 3\n" + complete_graph_lines(weight));
    EXPECT_EQ(sizes_of(file), Sizes(5, 10));
    EXPECT_THAT(file.warnings, testing::Contains(HasSubstr("f:1: warning: the number after the two counts")));
  }
  for (const char* header : {"10 5 1\n", "5 6 10\n", "5 12 3\n"})
    EXPECT_THAT(told_of_graph(header + complete_graph_lines(" 2")), HasSubstr("f:1: warning: this line is read as an"));
  EXPECT_THAT(told_of_graph("4 3 0\n1 2 1\n2 3 1\n3 4 1\n"), HasSubstr("may be a header"));
  EXPECT_THAT(graph_in("3 4 8\n4 2 1\n1 3 9\n2 3 6\n2 1 7\n").warnings, IsEmpty());
  for (const std::string titles : {"n m k\n", "# source target weight\n"})
    EXPECT_THAT(told_of_graph(titles + "5 2 3\n1 2 1\n2 3 1\n"), HasSubstr("f:2: warning: this line is read as an"));
  // As an edge, its first line would close a cycle.
  const std::string path = "6 5 2\n1 2 1.0\n2 3 1.0\n3 4 1.0\n4 5 1.0\n1 6 1.0\n";
  EXPECT_THAT(told_of_graph(path), HasSubstr("may be a header"));
  EXPECT_EQ(sizes_of(graph_in(path, {GraphFormat::rudy})), Sizes(6, 5));
  EXPECT_THAT(graph_in(path, {GraphFormat::edges}).warnings, IsEmpty());
}

TEST(Misreadings, AHeaderPastALimitNamesTheLimit) {
  for (const auto& [header, limit] : {std::pair("200000000 2", "100000000"),
                                      {"200000000,2", "100000000"},
                                      {"200000000 200000000 2", "100000000"},
                                      {"3 600000000", "500000000"}}) {
    for (const char* edges : {"\n", "\n1 2 1\n", "\n1 2\n2 3\n", "\n1 2 1\n2 3 1\n"}) {
      std::string text = header + std::string(edges);
      if (text.find(',') != std::string::npos) std::ranges::replace(text, ' ', ',');
      EXPECT_THAT(told_of_graph(text), testing::AllOf(HasSubstr("f:1: "), HasSubstr("limit"), HasSubstr(limit)))
          << text;
    }
  }
}

TEST(Misreadings, AFooterIsLeftOutOrDoubted) {
  for (const char* text : {"1 2\n2 3\n1 3\nTotal 3\n", "from,to\na,b\nb,c\na,c\nCount:,3\n", "1 2\n2 3\n1 3\n7 rows\n",
                           "1 2 1\n2 3 1\n1 3 4\nTotal weight 6\n", "3 3\n1 2\n2 3\n1 3\nTotal 3\n"}) {
    const GraphFile file = graph_in(text);
    EXPECT_EQ(sizes_of(file), Sizes(3, 3)) << text;
    EXPECT_THAT(file.warnings, testing::Contains(HasSubstr("is taken for a footer"))) << text;
  }
  for (const char* footer : {"Gesamt 10\n", "-1 -1\n", "0 0\n", "5 10\n", "Nodes 5\nEdges 10\n"})
    EXPECT_THAT(told_of_graph(complete_graph_lines("") + footer), HasSubstr("f:11: warning")) << footer;
  EXPECT_THAT(graph_in("a,b\nb,Total\nTotal,c\nc,a\na,d\n").warnings, IsEmpty());
}

TEST(Misreadings, ATableThatIsOffSquareByOneIsNotSilentlyLabelled) {
  const GraphFileOptions as_matrix = {GraphFormat::matrix, true};
  for (const char* text :
       {"0 1 2 3\n1 0 1 2\n2 1 0 1\n", "0 7 8\n7 0 4\n8 4 0\n9 5 6\n", "0.5 1 2\n1 0 3\n", ",0,1,2\n0,0,1,1\n1,1,0,1\n",
        ",0,1\n0,0,1\n1,1,0\n2,1,1\n", "a,0,1\nb,1,2\nc,3,1\n", ",a,b,Total\na,0,2,2\nb,2,0,2\nTotal,2,2,4\n"}) {
    EXPECT_THAT(told_of_graph(text, as_matrix), testing::ContainsRegex("f:1: .*(labels|sums)")) << text;
  }
  for (const char* text : {"0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "10 0 1 0\n20 1 0 1\n30 0 1 0\n",
                           "\"7\" 0 1 0\n\"8\" 0 0 1\n\"4\" 0 0 0\n", "a b c\n0 1 0\n0 0 1\n0 0 0\n"}) {
    EXPECT_EQ(sizes_of(graph_in(text, as_matrix)), Sizes(3, 2)) << text;
    EXPECT_THAT(graph_in(text, as_matrix).warnings, IsEmpty()) << text;
  }
}

TEST(Misreadings, AStoredZeroOfAMatrixIsNoEdge) {
  const std::string banner = "%%MatrixMarket matrix coordinate real general\n";
  for (const bool unweighted : {false, true}) {
    const GraphFile file = graph_in(banner + "3 3 3\n2 1 1\n3 1 0\n3 2 -0.0\n", {.unweighted = unweighted});
    EXPECT_EQ(sizes_of(file), Sizes(3, 1));
    EXPECT_THAT(file.description, HasSubstr("2 stored zeros dropped"));
    EXPECT_THAT(file.warnings, IsEmpty());
  }
  EXPECT_EQ(sizes_of(graph_in("3 3 2\n2 1 1\n3 1 0\n", {GraphFormat::rudy})), Sizes(3, 1));
  EXPECT_EQ(sizes_of(graph_in(banner + "2 2 1\n2 1 1e-400\n")), Sizes(2, 1));
  EXPECT_EQ(graph_in(banner + "2 2 2\n2 1 0\n1 2 5\n", {.symmetrize = true}).graph.edges.at(0).weight, 2.5);
  EXPECT_EQ(sizes_of(graph_in("3 2\n2 1 1\n3 1 0\n")), Sizes(3, 2));
}

TEST(Misreadings, XmlTextInSeveralPartsIsReadWhole) {
  const GraphFile file = graph_in(R"(<graphml><key id="weight"><default>1<?p?>2</default></key><graph>
      <node id="a"><data key="name"> <![CDATA[Ada]]> <![CDATA[Byron]]> </data></node>
      <node id="b"><data key="name">B<!-- -->o</data></node><node id="c"><data key="name">C<i>y</i></data></node>
      <edge source="a" target="b"/><edge source="b" target="c"><data key="weight">3<!-- -->4<![CDATA[.5]]></data></edge>
      </graph></graphml>)");
  EXPECT_THAT(file.names, ElementsAre("Ada Byron", "Bo", "Cy"));
  EXPECT_EQ(file.graph.edges.at(0).weight, 12);
  EXPECT_EQ(file.graph.edges.at(1).weight, 34.5);
}

TEST(Misreadings, TwoUnicodeSpellingsOfANameAreOneVertex) {
  for (const auto& [first, second] :
       {std::pair("Jos\u00e9", "Jose\u0301"), {"Jose\u0301", "Jos\u00e9"}, {"\ud55c", "\u1112\u1161\u11ab"}}) {
    for (const char* form :
         {"source,target\n{0},b\nb,c\nc,{1}\n", "{0} b c\nb {1} c\nc {0} b\n",
          ",{1},b,c\n{0},0,1,1\nb,1,0,1\nc,1,1,0\n",
          R"([{{"from": "{0}", "to": "b"}}, {{"from": "b", "to": "c"}}, {{"from": "c", "to": "{1}"}}])",
          R"(<graphml><graph><node id="{0}"/><node id="b"/><node id="c"/><edge source="{1}" target="b"/>
             <edge source="b" target="c"/><edge source="c" target="{0}"/></graph></graphml>)"}) {
      const GraphFile file = graph_in(fmt::format(fmt::runtime(form), first, second));
      EXPECT_THAT(file.names, ElementsAre(first, "b", "c")) << form;
      EXPECT_EQ(file.graph.edges.size(), 3) << form;
    }
  }
  EXPECT_THAT(told_of_graph(R"(graph [ node [ id 1 label "&#233;" ] node [ id 2 label "e&#769;" ] ])"),
              HasSubstr("declared in two Unicode spellings"));
}

TEST(Plot, CharactersThatXmlForbidsAreReplaced) {
  const Scratch scratch;
  io::OutputFile file(scratch.path("plot.svg"));
  io::write_search_plot(file, "a\xef\xbf\xbe\xef\xbf\xbf\x01<\u00e9\U0001F600", {});
  file.commit();
  EXPECT_THAT(contents_of(scratch.path("plot.svg")), HasSubstr(">a???&lt;\u00e9\U0001F600<"));
}

}  // namespace
}  // namespace specbundle::test
