// A square Matrix Market matrix, in coordinate or array form, as an adjacency matrix.
#include <fmt/format.h>

#include "io/graph/formats.hpp"

namespace specbundle::io {
namespace {

void read_array(const Source& source, Lines& lines, bool symmetric, ArcList& list) {
  std::vector<std::string_view> words;
  list.weighted = true;
  int row = 0;
  int col = 0;
  while (lines.next_data("#%")) {
    const Place place{source, lines.number()};
    split_words(lines.text(), words);
    for (const std::string_view word : words) {
      if (col == list.vertices) place.fail("there are more numbers than the matrix has");
      list.add_entry(place, row, col, place.rounded(word));
      if (++row < list.vertices) continue;
      ++col;
      row = symmetric ? col : 0;
    }
  }
  if (col < list.vertices) source.fail(lines.number(), "the file ends before the matrix does");
}

}  // namespace

ArcList read_matrix_market(const Source& source, const GraphFileOptions& /*options*/) {
  Lines lines(source.bytes);
  const std::string banner = lines.next_data("") ? lowercase(trimmed(lines.text())) : "";
  const auto says = [&](std::string_view word) { return banner.find(word) != std::string::npos; };
  const Place top{source, std::max<std::int64_t>(lines.number(), 1)};
  if (!says("%matrixmarket")) top.fail("expected the %%MatrixMarket banner");
  if (says("complex") || says("skew")) top.fail("a complex or skew-symmetric matrix is not a graph");

  std::vector<std::string_view> words;
  if (lines.next_data("#%")) split_words(lines.text(), words);
  const Place header{source, lines.number()};
  const bool array = says("array");
  if (words.size() != (array ? 2 : 3)) header.fail("expected the size of the matrix");
  ArcList list;
  list.declare(header, words[0], array ? "0" : words[2]);
  if (header.integer(words[1], "the number of columns", 1, kLargestOrder) != list.vertices)
    header.fail("the matrix is not square");
  if (array) {
    list.declared_edges.reset();
    read_array(source, lines, !says("general"), list);
    return list;
  }
  list.has_stored_entries = true;
  list.reserve_declared(source);
  const std::size_t fields = says("pattern") ? 2 : 3;
  while (lines.next_data("#%")) {
    const Place place{source, lines.number()};
    split_words(lines.text(), words);
    if (words.size() != fields) place.fail(fmt::format("expected {} numbers, given the banner", fields));
    list.add(place, words[0], words[1], fields == 3 ? words[2] : "");
  }
  return list;
}

}  // namespace specbundle::io
