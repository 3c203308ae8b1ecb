#include <map>
#include <set>

#include "io/graph/formats.hpp"
#include "io/graph_writers.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

using NamedEdges = std::map<std::set<std::string>, double>;

Drawing random_drawing(int vertices, Random& random) {
  Drawing drawing{{vertices}, {}, pick(0, 1, random) == 1};
  const int naming = pick(0, 3, random);
  for (int v = 0; v < vertices; ++v) {
    const std::array names = {std::to_string(v), std::to_string(v + 1), std::to_string(100 + 7 * v),
                              fmt::format("x{}y", static_cast<char>('a' + v))};
    drawing.names.push_back(names[naming]);
  }
  const double density = uniform(0, 0.6, random);
  const double unit = pick(0, 1, random) == 1 ? 1 : -0.1;
  for (int v = 1; v < vertices; ++v) {
    for (int u = 0, parent = pick(0, v - 1, random); u < v; ++u) {
      if (u == parent || uniform(0, 1, random) < density)
        drawing.graph.edges.push_back({u, v, drawing.weighted ? unit * pick(1, 9, random) : 1});
    }
  }
  std::ranges::shuffle(drawing.graph.edges, random);
  return drawing;
}

std::vector<Dialect> all_dialects(const Drawing& drawing, Random& random) {
  const std::array separators = {" ", "\t", ",", ";", "|", ", "};
  std::vector<Dialect> dialects = edge_tables(drawing, separators[pick(0, 5, random)]);
  std::ranges::move(other_formats(drawing), std::back_inserter(dialects));
  return dialects;
}

/// With some line ending and encoding.
std::string saved_somehow(const std::string& text, Random& random) {
  const std::array endings = {"\n", "\r\n", "\r"};
  const char* const ending = endings[pick(0, 2, random)];
  std::string saved;
  for (const char c : text) saved += c == '\n' ? ending : std::string(1, c);
  const int encoding = pick(0, 3, random);
  if (encoding < 3) return encoding == 2 ? "\xef\xbb\xbf" + saved : saved;
  std::string wide = "\xff\xfe";
  for (const char c : saved) wide += {c, '\0'};
  return wide;
}

NamedEdges named_edges(const Graph& graph, const std::vector<std::string>& names, std::optional<int> first_number,
                       bool keeps_weights) {
  const auto name = [&](int v) { return first_number ? std::to_string(v + *first_number) : names[v]; };
  NamedEdges edges;
  for (const Edge& edge : graph.edges) edges[{name(edge.u), name(edge.v)}] = keeps_weights ? edge.weight : 1;
  return edges;
}

bool is_drawn(const GraphFile& file, const Drawing& drawing, const Dialect& dialect) {
  return file.graph.vertices == drawing.graph.vertices &&
         named_edges(file.graph, file.names, file.names.empty() ? std::optional(1) : std::nullopt, true) ==
             named_edges(drawing.graph, drawing.names, dialect.first_number, dialect.keeps_weights);
}

TEST(GraphRoundTrip, EveryDialectGivesTheSameGraphOrAMessageThatNamesAFlag) {
  Random random(1);
  for (int trial = 0; trial < 100; ++trial) {
    const Drawing drawing = random_drawing(pick(4, 9, random), random);
    for (const Dialect& dialect : all_dialects(drawing, random)) {
      SCOPED_TRACE(dialect.name + "\n" + dialect.text);
      try {
        const GraphFile file = io::parse_graph({"f", saved_somehow(dialect.text, random)}, {});
        if (is_drawn(file, drawing, dialect)) continue;
        EXPECT_THAT(file.warnings, testing::Contains(HasSubstr("--"))) << file.description;
      } catch (const FileError& error) {
        EXPECT_THAT(error.what(), HasSubstr("--"));
      }
    }
  }
}

TEST(GraphRoundTrip, ALargerGraphIsReadRightUnlessItsDialectIsAmbiguous) {
  Random random(2);
  for (int trial = 0; trial < 30; ++trial) {
    const Drawing drawing = random_drawing(pick(12, 20, random), random);
    for (const Dialect& dialect : all_dialects(drawing, random)) {
      if (dialect.name == "pandas without a header" || dialect.name == "short titles") continue;
      SCOPED_TRACE(dialect.name + "\n" + dialect.text);
      EXPECT_NO_THROW(
          EXPECT_TRUE(is_drawn(io::parse_graph({"f", saved_somehow(dialect.text, random)}, {}), drawing, dialect)));
    }
  }
}

}  // namespace
}  // namespace specbundle::test
