#include "io/graph/stray_rows.hpp"

#include <fmt/format.h>

#include <set>
#include <span>

#include "io/graph/attributes.hpp"

namespace specbundle::io {
namespace {

/// An arc between two whole numbers, beside what the rest of the list has.
class NumbersRow {
 public:
  NumbersRow(const ArcList& list, const Arc& arc)
      : list_(list), arc_(arc), first_(number_of(arc.tail)), second_(number_of(arc.head)) {
    for (int vertex = 0; are_whole() && vertex < list.vertices; ++vertex) {
      if (vertex == arc.tail || vertex == arc.head) continue;
      const double number = number_of(vertex);
      highest_ = std::max(highest_, number);
      is_from_zero_ = is_from_zero_ || number == 0;
    }
  }

  /// As counts of vertices and edges, in either order, of which the second is too high to be a vertex.
  [[nodiscard]] bool are_plain_counts() const {
    const auto [order, size] = std::minmax(first_, second_);
    return are_whole() && size > order + 1 && is_size(size) && is_order(order);
  }

  /// Also where the numbers would pass for an edge. Two that count vertices and edges are left to the reader of rudy.
  [[nodiscard]] bool may_be_counts() const {
    if (!are_whole() || others() < 2) return false;
    if (is_size(first_) && (is_long() || first_ > second_ + 1) && is_order(second_)) return true;
    if (!list_.weighted) return false;
    const bool leads_far_out = is_long() && second_ > first_ + 1 && first_ >= highest_;
    return (is_size(second_) && is_order(first_)) || (leads_far_out && !recurs(arc_.head)) || is_shape_of_matrix();
  }

  [[nodiscard]] bool are_counts_past_a_limit() const {
    return are_whole() && (first_ > kLargestOrder || second_ > kMaxEntries) && first_ >= highest_ &&
           (is_size(second_) || std::max(first_, second_) > 100 * highest_);
  }

 private:
  /// -1 for a name that is no whole number.
  [[nodiscard]] double number_of(int vertex) const {
    return is_digits(list_.names[vertex]) ? parse_number(list_.names[vertex]).value_or(-1) : -1;
  }
  [[nodiscard]] bool are_whole() const { return first_ >= 0 && second_ >= 0; }
  [[nodiscard]] double others() const { return static_cast<double>(list_.arcs.size() - 1); }
  [[nodiscard]] bool is_long() const { return list_.arcs.size() > kFewArcs; }
  [[nodiscard]] bool recurs(int vertex) const {
    return std::ranges::any_of(
        list_.arcs, [&](const Arc& arc) { return &arc != &arc_ && (arc.tail == vertex || arc.head == vertex); });
  }

  /// The others may list each edge in both directions.
  [[nodiscard]] bool is_size(double count) const {
    const auto ascends = [&](const Arc& arc) { return &arc != &arc_ && arc.tail < arc.head; };
    return count == others() || (is_long() && 2 * count == others() &&
                                 count == static_cast<double>(std::ranges::count_if(list_.arcs, ascends)));
  }

  /// It counts the vertices of the others, or leaves room for their numbers.
  [[nodiscard]] bool is_order(double count) const {
    int vertices = list_.vertices;
    double highest = highest_;
    for (const int end : std::set{arc_.tail, arc_.head}) {
      if (recurs(end)) {
        highest = std::max(highest, number_of(end));
      } else {
        --vertices;
      }
    }
    return count == vertices || (highest > 0 && count >= highest + (is_from_zero_ ? 1 : 0));
  }

  /// Rows, columns and entries.
  [[nodiscard]] bool is_shape_of_matrix() const {
    const auto is_inside = [&](const Arc& arc) {
      return number_of(arc.tail) <= first_ && number_of(arc.head) <= second_;
    };
    return arc_.weight.value == others() && std::ranges::all_of(list_.arcs, is_inside);
  }

  const ArcList& list_;
  const Arc& arc_;
  double first_;
  double second_;
  /// Of the vertices apart from those two.
  double highest_ = 0;
  bool is_from_zero_ = false;
};

/// Of a line or two of totals, and a mark of the end.
constexpr int kMostFooterRows = 3;

enum class NameKind { number, negative, word };

NameKind kind_of_name(std::string_view name) {
  const std::optional<double> value = parse_number(name);
  return !value ? NameKind::word : *value < 0 ? NameKind::negative : NameKind::number;
}

bool belongs_to_footer(std::string_view name) {
  // Nothing is left of a rule of dashes.
  return is_summary_title(name) || is_any_of(plain_title(name), {"", "count", "rows", "records", "edges", "eof"});
}

/// The first arc that has a vertex from this one on, if it is among the last few.
const Arc* late_arc_with(const ArcList& list, int vertex) {
  if (vertex >= list.vertices || list.vertices - vertex > 2 * kMostFooterRows) return nullptr;
  const auto arc = std::ranges::find_if(list.arcs, [&](const Arc& a) { return std::max(a.tail, a.head) >= vertex; });
  const std::ptrdiff_t left = list.arcs.end() - arc;
  return left > 0 && left <= std::min<std::ptrdiff_t>(kMostFooterRows, arc - list.arcs.begin()) ? &*arc : nullptr;
}

/// The first arc with a name of another kind than all before it, if it is among the last few.
const Arc* arc_with_unusual_name(const ArcList& list) {
  const NameKind usual = kind_of_name(list.names[0]);
  const auto is_unusual = [&](const std::string& name) { return kind_of_name(name) != usual; };
  // This spares a pass over the names of a usual list.
  if (std::ranges::none_of(std::span(list.names).last(std::min(list.vertices, 2 * kMostFooterRows)), is_unusual))
    return nullptr;
  return late_arc_with(list, static_cast<int>(std::ranges::find_if(list.names, is_unusual) - list.names.begin()));
}

/// The first of the last few arcs whose new vertex has such a word for its name.
const Arc* arc_with_footer_word(const ArcList& list) {
  for (int vertex = std::max(list.vertices - 2 * kMostFooterRows, 0); vertex < list.vertices; ++vertex) {
    if (const Arc* arc = belongs_to_footer(list.names[vertex]) ? late_arc_with(list, vertex) : nullptr) return arc;
  }
  return nullptr;
}

void drop_last_arc(ArcList& list) {
  list.arcs.pop_back();
  list.vertices = 0;
  for (const Arc& arc : list.arcs) list.vertices = std::max({list.vertices, arc.tail + 1, arc.head + 1});
  list.names.resize(list.vertices);
}

}  // namespace

bool is_summary_title(std::string_view word) {
  return is_any_of(plain_title(word), {"total", "totals", "grandtotal", "sum", "all"});
}

void doubt_counts(const Source& source, RowKind kind, ArcList& list) {
  const NumbersRow top(list, list.arcs[0]);
  const bool is_past_a_limit = top.are_counts_past_a_limit();
  if (!is_past_a_limit && !top.may_be_counts()) return;
  const std::string cause =
      is_past_a_limit
          ? fmt::format("as counts it would exceed the limit of {} vertices or of {} edges", kLargestOrder, kMaxEntries)
          : "it may be a header that counts the others";
  list.warnings.push_back(source.warning(
      list.arcs[0].line, fmt::format("this line is read as {}, but {}; a # before it or --format {} settles that",
                                     kind.noun, cause, kind.format)));
}

void settle_footer(const Source& source, RowKind kind, ArcList& list) {
  if (list.arcs.size() < 2) return;
  const Arc* const unlike = arc_with_unusual_name(list);
  const Arc* const worded = arc_with_footer_word(list);
  const Arc& last = list.arcs.back();
  const auto tell = [&](const Arc& arc, std::string_view reading) {
    list.warnings.push_back(source.warning(
        arc.line, fmt::format("this line {}; put a # before a footer, and move {} further up", reading, kind.noun)));
  };
  if (unlike == &last && worded == &last) {
    tell(last, "is taken for a footer, and ignored");
    return drop_last_arc(list);
  }
  const bool marks_end = last.is_loop() && list.names[last.tail] == "0" && late_arc_with(list, last.tail) == &last;
  const Arc* const numeric = marks_end || NumbersRow(list, last).are_plain_counts() ? &last : nullptr;
  if (const Arc* footer = unlike != nullptr ? unlike : worded != nullptr ? worded : numeric)
    tell(*footer, fmt::format("is read as {}, but may be a footer", kind.noun));
}

}  // namespace specbundle::io
