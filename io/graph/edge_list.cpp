// An edge on each line, between named vertices: SNAP, KONECT and CSV.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <unordered_map>
#include <unordered_set>

#include "io/graph/arcs.hpp"
#include "io/graph/fields.hpp"

namespace specbundle::io {
namespace {

using Fields = std::vector<std::string_view>;
constexpr std::size_t kNoColumn = std::numeric_limits<std::size_t>::max();

bool is_integer_name(std::string_view name) {
  if (name.starts_with('-')) name.remove_prefix(1);
  return !name.empty() && name.size() < 19 && std::ranges::all_of(name, is_digit);
}

std::size_t column_named(const Fields& header, std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    for (std::size_t column = 0; column < header.size(); ++column) {
      std::string title = lowercase(header[column]);
      std::erase_if(title, [](char c) { return c == '_' || c == ' ' || c == '-'; });
      if (title == name) return column;
    }
  }
  return kNoColumn;
}

std::size_t tail_column(const Fields& header) {
  return column_named(header,
                      {"source", "from", "src", "tail", "node1", "vertex1", "fromnodeid", "sourceid", "fromid", "id1"});
}
std::size_t head_column(const Fields& header) {
  return column_named(header, {"target", "to", "dst", "dest", "destination", "head", "node2", "vertex2", "tonodeid",
                               "targetid", "toid", "id2"});
}

std::string with_point(std::string_view number) {
  std::string text(number);
  std::ranges::replace(text, ',', '.');
  return text;
}

class EdgeListReader {
 public:
  explicit EdgeListReader(const Source& source)
      : source_(source), splitter_(FieldSplitter::detect(source.bytes)), lines_(source.bytes) {}

  ArcList read() {
    read_comments();
    find_columns();
    while (next_row(lines_, fields_)) read_edge();
    if (list_.arcs.empty()) source_.fail(std::max<std::int64_t>(lines_.number(), 1), "the file has no edges");
    if (doubtful_line_ > 0 && !settled_mark_) {
      list_.warnings.push_back(source_.message(
          doubtful_line_, "warning: the comma is read as a decimal mark; remove it if it separates thousands"));
    }
    name_vertices();
    return std::move(list_);
  }

 private:
  bool next_row(Lines& lines, Fields& fields) {
    do {
      if (!lines.next_data("#%")) return false;
      if (!splitter_.split(lines.text(), fields)) source_.fail(lines.number(), "a quote is not closed");
    } while (fields.empty() || (lines.number() == 1 && lines.text().starts_with("sep=")));
    return true;
  }

  /// KONECT states the kind of graph in its first line, and SNAP the count of edges.
  void read_comments() {
    Fields words;
    for (Lines lines(source_.bytes);
         lines.next() && (lines.text().starts_with('%') || lines.text().starts_with('#'));) {
      split_words(lines.text().substr(1), words);
      if (words.size() == 2 && lines.number() == 1 && (words[0] == "sym" || words[0] == "asym" || words[0] == "bip")) {
        bipartite_ = words[0] == "bip";
        ignore_weights_ = words[1] == "unweighted";
      } else if (words.size() == 4 && words[0] == "Nodes:" && words[2] == "Edges:" && is_integer_name(words[3])) {
        list_.declared_edges = std::stoll(std::string(words[3]));
        list_.header_line = lines.number();
      }
    }
  }

  void find_columns() {
    constexpr int kTitleLines = 5;
    Lines lines = lines_;
    for (int k = 0; k < kTitleLines && next_row(lines, fields_); ++k) {
      if (tail_column(fields_) == kNoColumn || head_column(fields_) == kNoColumn) continue;
      tail_ = tail_column(fields_);
      head_ = head_column(fields_);
      return take_header(lines);
    }
    lines = lines_;
    Fields second;
    if (!next_row(lines, fields_) || fields_.size() < 2) return;
    Lines after = lines;
    if (!next_row(after, second) || second.size() < 2) second = fields_;
    const bool numeric_third = second.size() > 2 && parse_number(with_point(second[2]));
    const bool titles_numbers = !is_integer_name(fields_[0]) && !is_integer_name(fields_[1]) &&
                                is_integer_name(second[0]) && is_integer_name(second[1]);
    if (titles_numbers || (numeric_third && fields_.size() > 2 && !parse_number(with_point(fields_[2])) &&
                           !is_integer_name(fields_[0]))) {
      if (numeric_third && fields_.size() == 3) weight_ = 2;
      return take_header(lines);
    }
    if (fields_.size() > 2 && !ignore_weights_ && fields_[2] != "{}") weight_ = 2;
    width_ = fields_.size();
    if (!is_integer_name(fields_[0])) list_.remarks.emplace_back("no header line");
    if (weight_ != kNoColumn) list_.remarks.emplace_back("weights from column 3");
  }

  void take_header(const Lines& after) {
    lines_ = after;
    width_ = kNoColumn;
    const std::size_t named =
        column_named(fields_, {"weight", "weights", "edgeweight", "w", "value", "cost", "capacity"});
    if (named != kNoColumn) weight_ = named;
    if (weight_ != kNoColumn) list_.remarks.push_back("weights from column " + quoted(fields_[weight_]));
    if (weight_ == kNoColumn && fields_.size() > 2) {
      list_.warnings.push_back(
          source_.message(after.number(), "warning: no column is named 'weight', so every edge has weight 1"));
    }
    if (splitter_.delimiter() == ',') header_width_ = fields_.size();
  }

  Rounded read_weight(const Place& place, std::string_view word) {
    const std::size_t comma = word.find(',');
    if (comma == std::string_view::npos) return place.rounded(word);
    if (!parse_number(with_point(word)))
      place.fail(quoted(word) + " is not a number; remove any separators of thousands");
    const bool could_be_thousands = word.size() - comma == 4 && !word.starts_with("0,") && !word.starts_with("-0,");
    if (could_be_thousands && doubtful_line_ == 0) doubtful_line_ = place.line;
    settled_mark_ = settled_mark_ || !could_be_thousands;
    return place.rounded(with_point(word));
  }

  int vertex(const Place& place, std::string_view name, bool right_side) {
    if (name.empty()) place.fail("a vertex has no name");
    const auto [found, fresh] = numbers_[right_side ? 1 : 0].try_emplace(name, list_.vertices);
    if (!fresh) return found->second;
    if (std::ranges::any_of(name, [](unsigned char c) { return c < 0x20 && c != '\t'; }))
      place.fail("the name " + quoted(name) + " has a control character");
    if (!is_integer_name(name) && !right_side && !warned_of_case_ && !lowercase_names_.insert(lowercase(name)).second) {
      list_.warnings.push_back(source_.message(
          place.line,
          "warning: " + quoted(name) + " differs from an earlier name only in case, and is another vertex"));
      warned_of_case_ = true;
    }
    if (list_.vertices == kMaxOrder) place.fail(fmt::format("there are more vertices than the limit of {}", kMaxOrder));
    list_.names.push_back(bipartite_ ? fmt::format("{}{}", right_side ? 'R' : 'L', name) : std::string(name));
    return list_.vertices++;
  }

  void read_edge() {
    const Place place{source_, lines_.number()};
    if (fields_.size() <= std::max(tail_, head_)) place.fail("expected two vertices");
    if (weight_ != kNoColumn && fields_.size() <= weight_) place.fail("the weight is missing");
    if (width_ == 2 && fields_.size() > 2)
      place.fail(
          "this line has more fields than the first one; if the file is no edge list, --format names its format");
    if (fields_.size() > header_width_)
      place.fail("this line has more fields than the header; a name or number with a comma needs quotes");
    list_.weighted = weight_ != kNoColumn;
    list_.add(place, {vertex(place, fields_[tail_], false), vertex(place, fields_[head_], bipartite_),
                      list_.weighted ? read_weight(place, fields_[weight_]) : Rounded{1}, place.line});
  }

  /// Integer names are ordered by value.
  void name_vertices() {
    if (bipartite_) list_.remarks.emplace_back("bipartite, with L and R before the names of the two sides");
    if (!std::ranges::all_of(list_.names, is_integer_name)) return;
    std::vector<std::pair<std::int64_t, int>> sorted;
    sorted.reserve(list_.vertices);
    for (int k = 0; k < list_.vertices; ++k) sorted.emplace_back(std::stoll(list_.names[k]), k);
    std::ranges::sort(sorted);
    std::vector<int> place(list_.vertices);
    std::vector<std::string> names;
    for (const auto& [value, old] : sorted) {
      place[old] = static_cast<int>(names.size());
      names.push_back(std::move(list_.names[old]));
    }
    list_.names = std::move(names);
    for (Arc& arc : list_.arcs) arc = {place[arc.tail], place[arc.head], arc.weight, arc.line};
  }

  const Source& source_;
  FieldSplitter splitter_;
  Lines lines_;
  Fields fields_;
  ArcList list_;
  std::array<std::unordered_map<std::string_view, int>, 2> numbers_;
  std::size_t tail_ = 0, head_ = 1, weight_ = kNoColumn, width_ = kNoColumn, header_width_ = kNoColumn;
  std::unordered_set<std::string> lowercase_names_;
  bool warned_of_case_ = false;
  bool bipartite_ = false;
  bool ignore_weights_ = false;
  std::int64_t doubtful_line_ = 0;
  bool settled_mark_ = false;
};

}  // namespace

ArcList read_edge_list(const Source& source) { return EdgeListReader(source).read(); }

}  // namespace specbundle::io
