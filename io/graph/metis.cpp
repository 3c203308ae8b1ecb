// "VERTICES EDGES [FMT [NCON]]", then a line of neighbours for each vertex. The three digits of FMT say whether lines
// start with a vertex size, go on with NCON vertex weights, and give a weight after each neighbour.
#include <fmt/format.h>

#include "io/graph/formats.hpp"

namespace specbundle::io {

ArcList read_metis(const Source& source, const GraphFileOptions& options) {
  Lines lines(source.bytes);
  std::vector<std::string_view> words;
  if (lines.next_data("#%")) split_words(lines.text(), words);
  const Place header{source, std::max<std::int64_t>(lines.number(), 1)};
  if (words.size() < 2 || words.size() > 4)
    header.fail("expected the numbers of vertices and edges, and perhaps fmt and ncon");
  ArcList list;
  list.declare(header, words[0], words[1]);
  const std::int64_t code = words.size() > 2 ? header.integer(words[2], "fmt", 0, 111) : 0;
  if (code % 10 > 1 || code / 10 % 10 > 1) header.fail("fmt must consist of the digits 0 and 1");
  const std::int64_t weights =
      std::max<std::int64_t>(words.size() > 3 ? header.integer(words[3], "ncon", 0, 1000) : 1, 1);
  const auto skipped = static_cast<std::size_t>(code / 100 + code / 10 % 10 * weights);
  const std::size_t stride = 1 + code % 10;
  const bool is_weighed = options.vertex_weights && code / 10 % 10 == 1;
  if (skipped > (is_weighed ? 1 : 0))
    list.warnings.push_back(
        header.warning(is_weighed ? "only the first weight of a vertex counts" : "the vertex weights are ignored"));
  const std::int64_t listed = count_data_lines(lines, list.vertices + 1);
  // This spares a pass over a large file of another format.
  if (options.format == GraphFormat::automatic && listed > list.vertices) header.fail("there are too many lines");

  int vertex = 0;
  while (lines.next()) {
    const Place place{source, lines.number()};
    split_words(lines.text(), words);
    if (words.empty() && (vertex == list.vertices || skipped > 0 || !trimmed(lines.text()).empty())) continue;
    if (vertex == list.vertices)
      place.fail(fmt::format("there are more lines than the {} vertices of the header", list.vertices));
    if (words.size() < skipped || (words.size() - skipped) % stride != 0)
      place.fail("a weight is missing, given the header's fmt");
    for (std::size_t k = 0; k < skipped; ++k) static_cast<void>(place.number(words[k]));
    if (is_weighed) list.weigh_vertex(place, vertex, words[code / 100]);
    const std::string tail = std::to_string(++vertex);
    for (std::size_t k = skipped; k < words.size(); k += stride)
      list.add(place, tail, words[k], stride == 2 ? words[k + 1] : "");
  }
  // Editors strip blank lines from the end, so only a vertex that has neighbours is missed.
  for (const Arc& arc : list.arcs) {
    if (arc.head >= vertex)
      source.fail(lines.number(), fmt::format("the file ends after {} of {} vertices", vertex, list.vertices));
  }
  const bool symmetric = list.is_symmetric();
  if (!symmetric) list.warnings.push_back(header.warning("some edges are listed at only one of their ends"));
  const bool complete = (listed > 0) == !list.arcs.empty() && list.declared_edges <= 2 * std::ssize(list.arcs);
  list.fit = !symmetric || !complete ? Fit::strained : list.has_loops() ? Fit::possible : Fit::confirmed;
  return list;
}

}  // namespace specbundle::io
