// Writes a graph in every format and dialect, each as its usual writer does.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>

#include "specbundle/graph.hpp"

namespace specbundle::test {

/// Edges have u < v, and no vertex is without one. Weights of 1 are left out where a format allows.
struct Drawing {
  Graph graph;
  std::vector<std::string> names;
  bool weighted = false;

  /// The pattern for each edge, with {0} and {1} the names, {2} the weight, {3} and {4} the ends from 1, and {5} the
  /// row.
  [[nodiscard]] std::string edges(const std::string& plain, const std::string& with_weight) const {
    std::string text;
    int row = 0;
    for (const auto& [u, v, weight] : graph.edges)
      text +=
          fmt::format(fmt::runtime(weighted ? with_weight : plain), names[u], names[v], weight, u + 1, v + 1, row++);
    return text;
  }

  /// The pattern for each vertex, with {0} its name and {1} its number from 1.
  [[nodiscard]] std::string vertices(const std::string& pattern) const {
    std::string text;
    for (int v = 0; v < graph.vertices; ++v) text += fmt::format(fmt::runtime(pattern), names[v], v + 1);
    return text;
  }

  /// For each vertex the first pattern, with {2} its count of neighbours, then for each of those the second, with {2}
  /// the weight.
  [[nodiscard]] std::string lists(const std::string& start, const std::string& neighbour, const std::string& end,
                                  bool at_both_ends) const {
    std::string text;
    for (int v = 0; v < graph.vertices; ++v) {
      std::string list;
      int count = 0;
      for (int other = at_both_ends ? 0 : v; other < graph.vertices; ++other) {
        if (weight(v, other) == 0) continue;
        list += fmt::format(fmt::runtime(neighbour), names[other], other + 1, weight(v, other));
        ++count;
      }
      text.append(fmt::format(fmt::runtime(start), names[v], v + 1, count)).append(list).append(end);
    }
    return text;
  }

  /// For each row the pattern of a vertex, and then its entries.
  [[nodiscard]] std::string matrix(const std::string& label, const std::string& separator) const {
    std::string text;
    for (int v = 0; v < graph.vertices; ++v) {
      text += fmt::format(fmt::runtime(label), names[v], v + 1);
      for (int other = 0; other < graph.vertices; ++other)
        text += fmt::format("{}{}", other > 0 ? separator : "", weight(v, other));
      text += '\n';
    }
    return text;
  }

  [[nodiscard]] double weight(int u, int v) const {
    for (const Edge& edge : graph.edges) {
      if (edge.u == std::min(u, v) && edge.v == std::max(u, v)) return edge.weight;
    }
    return 0;
  }
};

inline std::string six_bit_text(int vertices, std::string bits, char padding) {
  bits.append((6 - bits.size() % 6) % 6, padding);
  std::string text(1, static_cast<char>('?' + vertices));
  for (std::size_t k = 0; k < bits.size(); k += 6)
    text += static_cast<char>('?' + std::stoi(bits.substr(k, 6), nullptr, 2));
  return text + "\n";
}

inline std::string as_graph6(const Drawing& d) {
  std::string bits;
  for (int v = 0; v < d.graph.vertices; ++v) {
    for (int u = 0; u < v; ++u) bits += d.weight(u, v) != 0 ? '1' : '0';
  }
  return six_bit_text(d.graph.vertices, bits, '0');
}

inline std::string as_sparse6(const Drawing& d) {
  const auto width = std::bit_width(static_cast<unsigned>(d.graph.vertices - 1));
  std::string bits;
  for (int v = 1; v < d.graph.vertices; ++v) {
    bits += fmt::format("0{:0{}b}", v, width);
    for (int u = 0; u < v; ++u) bits += d.weight(u, v) != 0 ? fmt::format("0{:0{}b}", u, width) : "";
  }
  return ":" + six_bit_text(d.graph.vertices, bits, '1');
}

struct Dialect {
  std::string name;
  std::string text;
  /// What the file's vertices are called: by the drawing's names, or else by numbers from this one.
  std::optional<int> first_number = {};
  bool keeps_weights = true;
};

inline std::vector<Dialect> edge_tables(const Drawing& d, const std::string& separator) {
  const auto row = [&](const std::vector<std::string>& fields) {
    return fmt::format("{}\n", fmt::join(fields, separator));
  };
  const auto header = [&](std::vector<std::string> titles) {
    if (!d.weighted) titles.pop_back();
    return row(titles);
  };
  const std::string bare = d.edges(row({"{0}", "{1}"}), row({"{0}", "{1}", "{2}"}));
  const std::string indexed = d.edges(row({"{5}", "{0}", "{1}"}), row({"{5}", "{0}", "{1}", "{2}"}));
  const std::string from_r =
      d.edges(row({R"("{5}")", R"("{0}")", R"("{1}")"}), row({R"("{5}")", R"("{0}")", R"("{1}")", "{2}"}));
  const std::string labels = d.vertices(separator + "{0}") + "\n";
  return {{"bare", bare},
          {"known titles", header({"Source", "Target", "Weight"}) + bare},
          {"capital titles", header({"FROM", "TO", "WEIGHT"}) + bare},
          {"other titles", header({"gene1", "gene2", "score"}) + bare},
          {"short titles", header({"u", "v", "w"}) + bare},
          {"titles in a comment", "# " + header({"source", "target", "weight"}) + bare},
          {"pandas", header({"", "a", "b", "w"}) + indexed},
          {"pandas without titles", header({"", "0", "1", "2"}) + indexed},
          {"pandas without a header", indexed},
          {"R", header({R"("V1")", R"("V2")", R"("V3")"}) + from_r},
          {"count line", row({std::to_string(d.graph.vertices), std::to_string(d.graph.edges.size())}) + bare},
          {"networkx", d.edges(row({"{0}", "{1}", "{{}}"}), row({"{0}", "{1}", "{{'kind': 'a, b', 'weight': {2}}}"}))},
          {"adjacency list", d.lists("{0}", separator + "{0}", "\n", false), {}, false},
          {"adjacency list with both ends", d.lists("{0}", separator + "{0}", "\n", true), {}, false},
          {"matrix", d.matrix("", separator), 1},
          {"matrix with labels", labels + d.matrix("{0}" + separator, separator)},
          {"matrix with labels above", labels.substr(separator.size()) + d.matrix("", separator)},
          {"matrix with labels beside", d.matrix("{0}" + separator, separator)}};
}

inline std::vector<Dialect> other_formats(const Drawing& d) {
  const int n = d.graph.vertices;
  const std::string counts = fmt::format("{} {}", n, d.graph.edges.size());
  const std::string numbered = d.edges("{3} {4}\n", "{3} {4} {2}\n");
  const auto json_list = [](const std::string& items) { return "[" + items.substr(1) + "]"; };
  return {
      {"rudy", counts + "\n" + numbered, 1},
      {"CSDP", fmt::format("{}\n{}\n", n, d.graph.edges.size()) + numbered, 1},
      {"METIS", counts + (d.weighted ? " 1\n" : "\n") + d.lists("", d.weighted ? " {1} {2}" : " {1}", "\n", true), 1},
      {"Matrix Market",
       fmt::format("%%MatrixMarket matrix coordinate {} symmetric\n{} {}\n", d.weighted ? "real" : "pattern", n,
                   counts) +
           numbered,
       1},
      {"DIMACS", "p edge " + counts + "\n" + d.edges("e {3} {4}\n", "e {3} {4} {2}\n"), 1},
      {"PACE", "c text\np tw " + counts + "\n" + numbered, 1},
      {"Pajek", fmt::format("*Vertices {}\n", n) + d.vertices("{1} \"{0}\" 0.5 0.5\n") + "*Edges\n" + numbered},
      {"Pajek lists", fmt::format("*VERTICES {}\n*ARCSLIST\n", n) + d.lists("{1}", " {1}", "\n", true), 1, false},
      {"Pajek matrix", fmt::format("*vertices {}\n*matrix\n", n) + d.matrix("", " "), 1},
      {"GML", "Creator \"x\"\ngraph\n[\n" + d.vertices("node [ id {1} label \"{0}\" ]\n") +
                  d.edges("edge [ source {4} target {3} ]\n", "edge [ source {4} target {3} Weight {2} ]\n") + "]\n"},
      {"GraphML", R"(<graphml><key id="k" for="edge" attr.name="weight"/><graph edgedefault="undirected">)" +
                      d.edges("<edge source='{0}' target='{1}'/>\n",
                              "<edge source='{0}' target='{1}'><data key='k'>\n{2}\n</data></edge>") +
                      d.vertices("<node id='{0}'/>\n") + "</graph></graphml>\n"},
      {"node-link", R"({"nodes": )" + json_list(d.vertices(R"(,{{"id": "{0}"}})")) + ",\n\"links\": " +
                        json_list(d.edges(R"(,{{"source": "{0}", "target": "{1}"}})",
                                          R"(,{{"source": "{0}", "target": "{1}", "weight": {2}}})")) +
                        "}\n"},
      {"multiline", d.lists("{0} {2}\n", d.weighted ? "{0} {{'weight': {2}}}\n" : "{0} {{}}\n", "", false)},
      {"LGL", d.lists("# {0}\n", d.weighted ? "{0} {2}\n" : "{0}\n", "", false)},
      {"graph6", as_graph6(d), 0, false},
      {"sparse6", ">>sparse6<<" + as_sparse6(d), 0, false}};
}

}  // namespace specbundle::test
