// "VERTICES EDGES", then "U V [WEIGHT]" lines: rudy, Gset and Biq Mac. CSDP's graphs have the counts on two lines.
#include "io/graph/arcs.hpp"

namespace specbundle::io {
namespace {

ArcList read_counted_pairs(const Source& source, std::size_t counts_on_a_line) {
  Lines lines(source.bytes);
  std::vector<std::string_view> counts;
  std::vector<std::string_view> words;
  while (counts.size() < 2) {
    if (!lines.next_data("#%"))
      source.fail(std::max<std::int64_t>(lines.number(), 1), "the file ends before the numbers of vertices and edges");
    split_words(lines.text(), words);
    if (words.size() != counts_on_a_line) source.fail(lines.number(), "expected the numbers of vertices and edges");
    counts.insert(counts.end(), words.begin(), words.end());
  }
  ArcList list;
  list.declare({source, lines.number()}, counts[0], counts[1]);
  list.arcs.reserve(std::min<std::size_t>(list.declared_edges.value_or(0), source.bytes.size() / 4));
  while (lines.next_data("#%")) {
    const Place place{source, lines.number()};
    split_words(lines.text(), words);
    if (words.size() != 2 && words.size() != 3) place.fail("expected two vertices and perhaps a weight");
    if (!list.arcs.empty() && list.weighted != (words.size() == 3))
      place.fail("some edges have a weight and some have none");
    list.add(place, words[0], words[1], words.size() == 3 ? words[2] : "");
  }
  return list;
}

}  // namespace

ArcList read_rudy(const Source& source) { return read_counted_pairs(source, 2); }
ArcList read_csdp_graph(const Source& source) { return read_counted_pairs(source, 1); }

}  // namespace specbundle::io
