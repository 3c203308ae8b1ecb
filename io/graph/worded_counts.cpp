#include "io/graph/worded_counts.hpp"

#include "io/limits.hpp"

namespace specbundle::io {
namespace {

struct CountWords {
  std::vector<std::string_view> numbers;
  /// v for each word that means vertices, e for edges, and ? for one that has no place here.
  std::string meanings;

  void add(std::string_view token, bool has_sign) {
    if (is_digits(token)) return numbers.push_back(token);
    const std::string word = lowercase(token);
    // A letter alone is more likely the name of a vertex.
    if (is_any_of(word, {"nodes", "vertices"}) || (has_sign && is_any_of(word, {"n", "v"}))) {
      meanings += 'v';
    } else if (is_any_of(word, {"edges", "edge", "arcs", "links"}) || (has_sign && is_any_of(word, {"m", "e"}))) {
      meanings += 'e';
    } else if (!is_any_of(word, {"", "graph", "digraph", "with", "and", "number", "num", "of", "weighted", "unweighted",
                                 "directed", "undirected"})) {
      meanings += '?';
    }
  }
};

}  // namespace

std::optional<std::array<std::string_view, 2>> take_worded_counts(Lines& lines, int count) {
  Lines after = lines;
  CountWords words;
  for (; count > 0 && after.next_data("#%") && after.text().size() <= kLongestLine; --count) {
    for (std::string_view rest = after.text(); !rest.empty();) {
      const std::string_view token = rest.substr(0, rest.find_first_of(" \t,;.:=|_\"()"));
      rest.remove_prefix(token.size());
      words.add(token, starts_with_any(trimmed(rest), {"=", ":"}));
      rest.remove_prefix(rest.empty() ? 0 : 1);
    }
    if (words.numbers.empty()) return {};  // It may hold the titles of columns.
  }
  if (count > 0 || words.numbers.size() != 2 || !is_any_of(words.meanings, {"ve", "ev"})) return {};
  lines = after;
  return std::array{words.numbers[words.meanings.find('v')], words.numbers[words.meanings.find('e')]};
}

}  // namespace specbundle::io
