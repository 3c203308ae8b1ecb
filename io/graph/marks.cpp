// What a file's first words, or its name, say about its format.
#include <fmt/format.h>

#include "io/graph/formats.hpp"
#include "io/graph/worded_counts.hpp"
#include "io/limits.hpp"

namespace specbundle::io {
namespace {

/// The first characters after the comments, in lower case, with a space for each run of white space.
std::string opening_of(std::string_view text, std::string_view comment_marks) {
  constexpr std::size_t kLength = 1000;
  std::string opening;
  for (Lines lines(text); opening.size() < kLength && lines.next_data(comment_marks);) {
    for (const char c : trimmed(lines.text()).substr(0, kLength)) {
      if (!is_space(c) || !opening.ends_with(' ')) opening += is_space(c) ? ' ' : c;
    }
    opening += ' ';
  }
  return lowercase(opening);
}

/// Whether lines are left, and the first few start as those of DIMACS do.
bool has_dimacs_lines(Lines lines) {
  std::vector<std::string_view> words;
  for (int k = 0; k < kSampleLines && lines.next_data("cC#%"); ++k) {
    split_words(lines.text(), words);
    if (!is_digits(words[0]) && !is_any_of(lowercase(words[0]), {"e", "a", "n"})) return false;
  }
  return !words.empty();
}

bool is_dimacs(const Source& source) {
  std::vector<std::string_view> words;
  Lines lines(source.bytes);
  if (lines.next_data("cC#%")) split_words(lines.text(), words);
  // Without a word for the kind of problem, the line could be an edge with a weight.
  if (words.size() == 3 && lowercase(words[0]) == "p" && is_digits(words[1]) && is_digits(words[2]))
    return count_data_lines(lines, 1) == 0 ? words[2] == "0" : has_dimacs_lines(lines);
  return (words.size() == 4 && lowercase(words[0]) == "p" && !parse_number(words[1]) && parse_number(words[2])) ||
         (words.size() >= 3 && words[0] == "e" && ends_with_any(source.name, {".col", ".clq"}));
}

bool is_gml(std::string_view opening) {
  const std::size_t graph = std::min(opening.find("graph ["), opening.find("graph["));
  return graph == 0 || (graph != std::string_view::npos && starts_with_any(opening, {"creator", "version", "comment"}));
}

/// Lines that number and label the vertices, then a lone #, and then the edges.
bool is_trivial_graph_format(std::string_view text) {
  std::vector<std::string_view> words;
  for (Lines lines(text); lines.next();) {
    if (trimmed(lines.text()) == "#") return lines.number() > 2 && lines.next_data("#%") && is_digit(lines.text()[0]);
    split_words(lines.text(), words);
    const bool has_label = words.size() < 2 || words[1] == words[0] || !parse_number(words[1]);
    if (words.empty() || words[0] != std::to_string(lines.number()) || !has_label) return false;
  }
  return false;
}

/// Empty if it is none of those that we know.
std::string_view foreign_format(std::string_view text, std::string_view opening) {
  if (is_trivial_graph_format(text)) return "TGF";
  if (starts_with_any(opening, {"graph ", "digraph ", "strict ", "/*", "//"}) &&
      opening.find("graph") < opening.find("{ ") && opening.find("{ ") != std::string_view::npos)
    return "Graphviz DOT";
  if (opening.starts_with("leda.graph")) return "LEDA";
  if (starts_with_any(opening, {"dl n=", "dl n =", "dl, n"})) return "UCINET DL";
  return opening.find('\0') != std::string_view::npos ? "binary data" : "";
}

}  // namespace

GraphFormat marked_format(const Source& source) {
  const std::string first = opening_of(source.bytes, "");
  if (first.empty()) source.fail(1, "the file is empty");
  if (starts_with_any(first, {"%%matrixmarket", "%matrixmarket"})) return GraphFormat::mtx;
  if (starts_with_any(first, {"% sym ", "% asym ", "% bip "})) return GraphFormat::edges;
  if (is_graph6(source)) return GraphFormat::graph6;
  if (starts_with_any(first, {"<?xml", "<!", "<graphml", "<gexf"})) return GraphFormat::graphml;
  if (starts_with_any(first, {"{\"", "{ \"", "[{", "[ {", "[[", "[ ["})) return GraphFormat::json;
  const std::string data = opening_of(source.bytes, "#%");
  if (starts_with_any(data, {"*vertices", "*network"})) return GraphFormat::pajek;
  if (is_gml(data)) return GraphFormat::gml;
  if (is_dimacs(source)) return GraphFormat::dimacs;
  if (Lines lines(source.bytes); take_worded_counts(lines, 1)) return GraphFormat::rudy;
  if (Lines lines(source.bytes); take_worded_counts(lines, 2)) return GraphFormat::csdp;
  if (const std::string_view name = foreign_format(source.bytes, data); !name.empty())
    source.fail(0, fmt::format("it is {}, which is not read; save the graph as GraphML or as an edge list", name));
  return GraphFormat::automatic;
}

GraphFormat format_by_name(std::string_view path) {
  std::string name = lowercase(path.substr(path.find_last_of('/') + 1));
  if (ends_with_any(name, {".gz", ".xz", ".bz2", ".zst"})) name.resize(name.rfind('.'));
  if (ends_with_any(name, {".graph", ".metis", ".mgraph"})) return GraphFormat::metis;
  if (ends_with_any(name, {".rudy", ".rud", ".mc"})) return GraphFormat::rudy;
  if (name.ends_with(".adjlist")) return GraphFormat::adjlist;
  if (name.ends_with(".lgl")) return GraphFormat::lgl;
  if (ends_with_any(name, {".edges", ".edgelist", ".el", ".csv", ".tsv"}) || name.starts_with("out."))
    return GraphFormat::edges;
  return GraphFormat::automatic;
}

}  // namespace specbundle::io
