// The format of the Large Graph Layout: "# VERTEX", and then a line "NEIGHBOUR [WEIGHT]" for each of its edges.
#include "io/graph/formats.hpp"
#include "io/graph/names.hpp"

namespace specbundle::io {

ArcList read_lgl(const Source& source, const GraphFileOptions& /*options*/) {
  ArcList list;
  VertexNames names(list);
  std::vector<std::string_view> words;
  int tail = -1;
  int groups = 0;
  bool tails_recur = false;
  bool has_bare_neighbours = false;
  for (Lines lines(source.bytes); lines.next_data("");) {
    const Place place{source, lines.number()};
    const std::string_view line = trimmed(lines.text());
    const bool starts_group = line.starts_with('#');
    split_words(line.substr(starts_group ? 1 : 0), words);
    if (starts_group ? words.size() != 1 : tail < 0) place.fail("expected '#' and a vertex");
    if (words.empty() || words.size() > 2) place.fail("expected a vertex and perhaps a weight");
    const int known = list.vertices;
    const int vertex = names.vertex(place, words[0]);
    if (starts_group) {
      tail = vertex;
      ++groups;
      tails_recur = tails_recur || vertex < known;
      continue;
    }
    list.add(place, {tail, vertex, words.size() == 2 ? place.rounded(words[1]) : Rounded{1}, place.line});
    (words.size() == 2 ? list.weighted : has_bare_neighbours) = true;
    // CSV below a comment of one word.
    if (words[0].find_first_of(",;|") != std::string_view::npos) list.fit = Fit::strained;
  }
  // With weights, it is also a list of pairs with comments.
  const auto loops = std::ranges::count_if(list.arcs, &Arc::is_loop);
  if (list.arcs.empty() || 2 * loops >= std::ssize(list.arcs) || (list.weighted && (groups < 2 || has_bare_neighbours)))
    list.fit = Fit::strained;
  if (list.fit != Fit::strained) list.fit = tails_recur || has_bare_neighbours ? Fit::confirmed : Fit::possible;
  order_integer_names(list);
  return list;
}

}  // namespace specbundle::io
