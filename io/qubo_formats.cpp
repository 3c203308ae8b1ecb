#include "io/qubo_formats.hpp"

#include <fmt/format.h>

#include "io/graph/formats.hpp"
#include "io/graph/square_table.hpp"
#include "io/graph/table.hpp"
#include "io/term_list.hpp"

namespace specbundle::io {
namespace {

/// In lower case, and empty if the file is.
std::string first_line(const Source& source, std::string_view comment_marks) {
  Lines lines(source.bytes);
  return lines.next_data(comment_marks) ? lowercase(trimmed(lines.text())) : "";
}

/// `automatic` for a table without a header, which may be a matrix or a list of terms.
QuboFormat format_by_header(const Source& source) {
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
  return has_counts && has_entries ? QuboFormat::biqmac : QuboFormat::automatic;
}

int variable_at(const Place& place, std::string_view word, int first, const ArcList& list) {
  return static_cast<int>(place.integer(word, "a variable", first, list.vertices - 1 + first) - first);
}

void declare_variables(const Place& place, std::string_view word, ArcList& list) {
  list.vertices = static_cast<int>(place.integer(word, "the number of variables", 1, kLargestOrder - 1));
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

ArcList read_dense(const Source& source) {
  return read_square_table(source, "a list of terms needs two variables and a value on each line");
}

/// Its variables count up without gaps, and each pair comes once and in the same order.
bool is_tidy(const ArcList& terms) {
  std::vector<std::pair<int, int>> pairs;
  for (const Arc& arc : terms.arcs) pairs.emplace_back(arc.tail, arc.head);
  std::ranges::sort(pairs);
  return (terms.names.empty() || counts_up(Fields(terms.names.begin(), terms.names.end()))) && is_triangular(terms) &&
         std::ranges::adjacent_find(pairs) == pairs.end();
}

void take_terms(const Source& source, TermList terms, QuboEntries& entries) {
  const QuboComments& comments = entries.comments;
  const std::int64_t hint = std::max(comments.spin_hint_line, terms.spin_hint_line);
  if (entries.format == QuboFormat::automatic && !comments.has_vartype() && hint > 0) {
    terms.list.warnings.push_back(source.warning(hint,
                                                 "this line suggests spins, but the variables are read as 0 or 1; "
                                                 "--format ising or --format terms settles that"));
  }
  entries.format = entries.has_spins() ? QuboFormat::ising : QuboFormat::terms;
  entries.list = std::move(terms.list);
}

void take_matrix(ArcList matrix, QuboEntries& entries) {
  entries.format = QuboFormat::matrix;
  entries.list = std::move(matrix);
}

bool is_likelier_a_matrix(const ArcList& matrix, const ArcList& terms, std::span<const Record> rows) {
  const auto has_point_in_value_alone = [](const Record& row) {
    return is_digits(row[0]) && is_digits(row[1]) && row[2].find('.') != std::string_view::npos;
  };
  return has_equal_mirrors(matrix) || is_triangular(matrix) ||
         !(is_tidy(terms) || std::ranges::all_of(rows, has_point_in_value_alone));
}

/// For the few rows that can be read as terms and have the shape of a matrix of order 3, give or take a line.
void choose_reading(const Source& source, std::span<const Record> rows, TermList terms, QuboEntries& entries) {
  std::optional<ArcList> matrix;
  try {
    matrix = read_dense(source);
  } catch (const FileError&) {
    if (is_tidy(terms.list) || !is_numeric_cell(rows[0][0])) return take_terms(source, std::move(terms), entries);
  }
  const bool is_matrix = matrix && is_likelier_a_matrix(*matrix, terms.list, rows);
  is_matrix ? take_matrix(std::move(*matrix), entries) : take_terms(source, std::move(terms), entries);
  entries.list.warnings.push_back(source.warning(
      rows[0].line,
      fmt::format("the table is read as {}; --format matrix or --format terms settles that",
                  is_matrix ? "a matrix, but may be a list of terms" : "a list of terms, but may be a matrix")));
}

void read_headless(const Source& source, QuboEntries& entries) {
  const Table table(source);
  const std::span<const Record> rows = table.sample();
  const bool could_be_square = rows.size() >= 2 && rows.size() <= 4;
  const bool is_named = source.name.ends_with(".coo") || has_titles_of_terms(source);
  std::optional<TermList> terms;
  try {
    terms = read_term_list(source, true);
  } catch (const FileError&) {
    if (is_named || (!could_be_square && rows[rows.size() / 2].fields.size() == 3)) throw;
    return take_matrix(read_dense(source), entries);
  }
  if (is_named || entries.comments.has_vartype() || !could_be_square)
    return take_terms(source, std::move(*terms), entries);
  choose_reading(source, rows, std::move(*terms), entries);
}

}  // namespace

QuboEntries read_qubo_entries(const Source& source, QuboFormat format) {
  if (format == QuboFormat::automatic) format = format_by_header(source);
  QuboEntries entries{format, {}, read_qubo_comments(source, format == QuboFormat::qbsolv)};
  if (format == QuboFormat::ising && entries.comments.binary_line > 0)
    source.fail(entries.comments.binary_line,
                "this comment says that the variables are 0 or 1, and --format ising that they are spins");
  switch (format) {
    case QuboFormat::automatic:
      read_headless(source, entries);
      break;
    case QuboFormat::biqmac:
      entries.list = read_biqmac(source);
      entries.is_triangle = true;
      break;
    case QuboFormat::qbsolv:
      entries.list = read_qbsolv(source);
      break;
    case QuboFormat::mtx:
      entries.list = read_matrix_market(source, {});
      entries.is_triangle = first_line(source, "").find("general") == std::string::npos;
      break;
    case QuboFormat::matrix:
      entries.list = read_dense(source);
      break;
    case QuboFormat::terms:
    case QuboFormat::ising:
      take_terms(source, read_term_list(source, false), entries);
      break;
  }
  return entries;
}

}  // namespace specbundle::io
