#include "io/qubo.hpp"

#include <fmt/format.h>

#include "base/arithmetic.hpp"
#include "io/graph/formats.hpp"
#include "io/graph/table.hpp"

namespace specbundle::io {
namespace {

/// In lower case, and empty if the file is.
std::string first_line(const Source& source, std::string_view comment_marks) {
  Lines lines(source.bytes);
  return lines.next_data(comment_marks) ? lowercase(trimmed(lines.text())) : "";
}

QuboFormat detect_qubo_format(const Source& source) {
  if (first_line(source, "").find("%matrixmarket") != std::string::npos) return QuboFormat::mtx;
  std::vector<std::string_view> words;
  const std::string header = first_line(source, "c#%");
  split_words(header, words);
  if (words.size() > 1 && words[0] == "p" && words[1] == "qubo") return QuboFormat::qbsolv;
  const Table table(source);
  const std::span<const Record> rows = table.sample();
  if (rows.empty()) source.fail(0, "it holds no numbers");
  const bool has_counts = rows[0].fields.size() == 2 && is_digits(rows[0][0]) && is_digits(rows[0][1]);
  const bool is_square =
      rows.size() > 1 && rows[0][0] == rows[0][1] && rows[0][0] == std::to_string(rows[1].fields.size());
  const bool has_entries = rows.size() == 1 || rows[1].fields.size() == 3 || (!is_square && rows.size() > 2);
  return has_counts && has_entries ? QuboFormat::biqmac : QuboFormat::matrix;
}

int variable_at(const Place& place, std::string_view word, int first, const ArcList& list) {
  return static_cast<int>(place.integer(word, "a variable", first, list.vertices - 1 + first) - first);
}

void declare_variables(const Place& place, std::string_view word, ArcList& list) {
  list.vertices = static_cast<int>(place.integer(word, "the number of variables", 1, kMaxOrder - 1));
  list.declared_edges = 0;
  list.header_line = place.line;
}

void declare_entries(const Place& place, std::string_view word, ArcList& list) {
  list.declared_edges = list.declared_edges.value_or(0) + place.integer(word, "the number of entries", 0, kMaxEntries);
}

ArcList read_biqmac(const Source& source) {
  Table table(source);
  const Record& row = table.row();
  if (!table.next() || row.fields.size() != 2) table.place().fail("expected the numbers of variables and of entries");
  ArcList list;
  declare_variables(table.place(), row[0], list);
  declare_entries(table.place(), row[1], list);
  while (table.next()) {
    const Place place = table.place();
    if (row.fields.size() != 3) place.fail("expected two variables and a value");
    list.add(place, {variable_at(place, row[0], 1, list), variable_at(place, row[1], 1, list), table.weight(row[2]),
                     place.line});
  }
  table.add_warnings(list.warnings);
  return list;
}

ArcList read_qbsolv(const Source& source) {
  Lines lines(source.bytes);
  std::vector<std::string_view> words;
  if (lines.next_data("cC#%")) split_words(lines.text(), words);
  const Place header{source, std::max<std::int64_t>(lines.number(), 1)};
  if (words.size() != 6 || lowercase(words[0]) != "p" || lowercase(words[1]) != "qubo")
    header.fail("expected 'p qubo TOPOLOGY VARIABLES DIAGONALS COUPLERS'");
  ArcList list;
  declare_variables(header, words[3], list);
  for (const std::string_view count : {words[4], words[5]}) declare_entries(header, count, list);
  list.name_from_zero(header);
  while (lines.next_data("cC#%")) {
    const Place place{source, lines.number()};
    split_words(lines.text(), words);
    if (words.size() != 3) place.fail("expected two variables and a value");
    list.add(place, {variable_at(place, words[0], 0, list), variable_at(place, words[1], 0, list),
                     place.rounded(words[2]), place.line});
  }
  return list;
}

ArcList read_entries(const Source& source, QuboFormat format) {
  if (format == QuboFormat::biqmac) return read_biqmac(source);
  if (format == QuboFormat::qbsolv) return read_qbsolv(source);
  return format == QuboFormat::mtx ? read_matrix_market(source, {}) : read_adjacency_matrix(source, {});
}

/// Where one triangle stands for both, a file that lists both is meant in some other way.
void check_repeats(const Source& source, bool is_triangle, ArcList& list) {
  const auto place_of = [&](const Arc& arc) {
    return is_triangle && arc.tail > arc.head ? std::pair(arc.head, arc.tail) : std::pair(arc.tail, arc.head);
  };
  std::ranges::stable_sort(list.arcs, {}, place_of);
  bool warned = false;
  for (std::size_t k = 1; k < list.arcs.size(); ++k) {
    const Arc& earlier = list.arcs[k - 1];
    const Arc& later = list.arcs[k];
    if (place_of(earlier) != place_of(later)) continue;
    if (earlier.tail != later.tail) {
      source.fail(later.line, fmt::format("this entry mirrors that on line {}, but the format lists one triangle; "
                                          "a general Matrix Market file can list both",
                                          earlier.line));
    }
    if (!std::exchange(warned, true))
      list.warnings.push_back(source.warning(
          later.line, fmt::format("repeated entries are added up, as this one and that on line {}", earlier.line)));
  }
}

}  // namespace

QuboFile parse_qubo(Source source, QuboFormat format) {
  const StandardArithmetic arithmetic;
  decode(source);
  if (format == QuboFormat::automatic) format = detect_qubo_format(source);
  ArcList list = read_entries(source, format);
  if (list.declared_edges && *list.declared_edges != std::ssize(list.arcs)) {
    source.fail(list.header_line, fmt::format("the header announces {} entries, but the file has {}",
                                              *list.declared_edges, list.arcs.size()));
  }
  const bool is_triangle = format == QuboFormat::biqmac ||
                           (format == QuboFormat::mtx && first_line(source, "").find("general") == std::string::npos);
  check_repeats(source, is_triangle, list);
  Qubo problem{list.vertices};
  for (const Arc& arc : list.arcs) {
    const double times = is_triangle && !arc.is_loop() ? 2 : 1;
    problem.terms.push_back({arc.tail, arc.head, times * arc.weight.value});
    if (!cover_relatively(arc.weight, problem.relative_error)) problem.absolute_error += times * arc.weight.error;
  }
  problem.absolute_error = inflated(problem.absolute_error);
  std::string description = fmt::format("{}, {} variables, {} entries; an entry off the diagonal counts {}",
                                        kQuboFormatNames.at(static_cast<int>(format)), list.vertices, list.arcs.size(),
                                        is_triangle ? "twice" : "once");
  return {std::move(problem), format, std::move(description), std::move(list.warnings), std::move(list.names)};
}

}  // namespace specbundle::io

specbundle::QuboFile specbundle::read_qubo(const std::string& path, QuboFormat format) {
  return io::parse_qubo(io::load(path), format);
}
