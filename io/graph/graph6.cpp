// nauty's graph6, sparse6 and digraph6: a graph on a line, six bits to a character, with vertices numbered from 0.
#include <bit>

#include "io/graph/formats.hpp"

namespace specbundle::io {
namespace {

class SixBits {
 public:
  explicit SixBits(std::string_view text) : text_(text) {}

  [[nodiscard]] std::int64_t left() const { return 6 * std::ssize(text_) - taken_; }

  std::int64_t take(const Place& place, int bits) {
    if (bits > left()) place.fail("the line is cut short");
    std::int64_t value = 0;
    for (; bits > 0; --bits, ++taken_) value = 2 * value + (((text_[taken_ / 6] - '?') >> (5 - taken_ % 6)) & 1);
    return value;
  }

 private:
  std::string_view text_;
  std::int64_t taken_ = 0;
};

/// The kind's character, which is ':' for sparse6, '&' for digraph6 and 0 for graph6, and the rest of the line.
std::pair<char, std::string_view> split_kind(std::string_view line) {
  line = trimmed(line);
  if (starts_with_any(line, {">>graph6<<", ">>sparse6<<", ">>digraph6<<"})) line.remove_prefix(line.find("<<") + 2);
  return starts_with_any(line, {":", "&"}) ? std::pair(line[0], line.substr(1)) : std::pair('\0', line);
}

bool is_six_bit_text(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return c >= '?' && c <= '~'; });
}

/// Steps of a bit that moves on to the next vertex, and a number that is either its neighbour or a vertex to jump to.
void read_sparse6(const Place& place, SixBits& bits, ArcList& list) {
  const auto width = static_cast<int>(std::bit_width(static_cast<unsigned>(list.vertices - 1)));
  for (std::int64_t vertex = 0; bits.left() > width;) {
    vertex += bits.take(place, 1);
    const std::int64_t other = bits.take(place, width);
    if (std::max(vertex, other) >= list.vertices) {
      if (bits.left() >= 6) place.fail("the line goes on after the last vertex");
      return;
    }
    if (other <= vertex) list.add(place, {static_cast<int>(other), static_cast<int>(vertex), {1}, place.line});
    vertex = std::max(vertex, other);
  }
}

}  // namespace

bool is_graph6(const Source& source) {
  std::string_view first;
  for (Lines lines(source.bytes); lines.next_data("");) {
    if (!is_six_bit_text(split_kind(lines.text()).second)) return false;
    if (first.empty()) first = lines.text();
  }
  if (first.starts_with(">>") || source.bytes.find('|') == std::string::npos) return true;
  // "ash|birch" has only those characters too.
  try {
    return read_graph6({source.name, std::string(first)}, {}).vertices > 0;
  } catch (const FileError&) {
    return false;
  }
}

ArcList read_graph6(const Source& source, const GraphFileOptions& /*options*/) {
  Lines lines(source.bytes);
  if (!lines.next_data("")) source.fail(1, "the file is empty");
  const Place place{source, lines.number()};
  const auto [kind, text] = split_kind(lines.text());
  if (!is_six_bit_text(text)) place.fail("graph6 has only the characters from '?' to '~'");
  if (lines.next_data("")) source.fail(lines.number(), "each line of graph6 is a graph, and only one can be read");
  const std::size_t marks = text.starts_with("~~") ? 2 : text.starts_with('~') ? 1 : 0;
  SixBits bits(text.substr(marks));
  ArcList list;
  const std::string order = std::to_string(bits.take(place, marks == 0 ? 6 : 18 * static_cast<int>(marks)));
  list.vertices = static_cast<int>(place.integer(order, "the number of vertices", 1, kLargestOrder));
  if (kind == ':') read_sparse6(place, bits, list);
  for (int row = 0; kind != ':' && row < list.vertices; ++row) {
    for (int col = 0; col < (kind == '&' ? list.vertices : row); ++col) {
      if (bits.take(place, 1) == 1) list.add(place, {row, col, {1}, place.line});
    }
  }
  if (kind != ':' && bits.left() >= 6) place.fail("the line is too long for graph6 with " + order + " vertices");
  list.name_from_zero(place);
  return list;
}

}  // namespace specbundle::io
