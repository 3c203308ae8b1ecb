#include "io/graph/header.hpp"

#include "io/graph/attributes.hpp"

namespace specbundle::io {
namespace {

std::size_t first_titled(const Fields& titles, std::initializer_list<std::string_view> choices) {
  for (const std::string_view choice : choices) {
    if (const std::size_t column = column_titled(titles, choice); column != kNoColumn) return column;
  }
  return kNoColumn;
}

bool is_known_header(const Fields& titles, const Fields& wanted) {
  if (wanted.empty()) return source_column(titles) != kNoColumn && target_column(titles) != kNoColumn;
  return std::ranges::all_of(wanted, [&](std::string_view title) { return column_titled(titles, title) != kNoColumn; });
}

/// R gives row names no title, and an empty one from pandas is lost among white space.
bool lacks_first_title(const Record& top, std::span<const Record> body) {
  if (body.empty() || top[0].empty() || (is_numeric_cell(top[0]) && !has_numbers_for_titles(top.fields))) return false;
  if (top.text[0] == '\t' && body[0].text.find('\t') != std::string_view::npos && !is_space(body[0].text[0]))
    return true;
  const auto is_one_longer = [&](const Record& row) { return row.fields.size() == top.fields.size() + 1; };
  const Fields names = column_of(body, 0);
  if (!std::ranges::all_of(body, is_one_longer) || !are_distinct(names)) return false;
  if (top.text[0] == ' ' && (body[0].text[0] != ' ' || top.text.starts_with("  "))) return true;
  return !is_numeric_cell(top[0]) && (top.text[0] == '"' || (counts_up(names) && !is_chain(body)));
}

bool recurs(const Record& top, std::span<const Record> body) {
  return std::ranges::any_of(body, [&](const Record& row) {
    return is_any_of(row[0], {top[0], top[1]}) || is_any_of(row[1], {top[0], top[1]});
  });
}

/// Such as gene1 and gene2, where no vertex is called gene3.
bool are_twin_titles(const Record& top, std::span<const Record> body) {
  if (top[0].size() < 2 || top[0].size() != top[1].size() || body.size() < 2) return false;
  const std::string_view stem = top[0].substr(0, top[0].size() - 1);
  const auto is_sibling = [&](std::string_view name) {
    return name.starts_with(stem) && (name.size() == top[0].size() || is_digits(name.substr(stem.size())));
  };
  return top[1].starts_with(stem) && is_any_of(std::string{top[0].back(), top[1].back()}, {"12", "01", "AB", "ab"}) &&
         std::ranges::none_of(body, [&](const Record& row) { return is_sibling(row[0]) || is_sibling(row[1]); });
}

/// Whether the first row differs from the others in the way that titles do.
bool is_unlike_the_rest(const Record& top, std::span<const Record> body) {
  if (body.empty() || top.fields.size() < 2) return false;
  const auto has_numbers = [&](std::size_t column) {
    return std::ranges::any_of(column_of(body, column), is_numeric_cell);
  };
  if (top[0].empty()) return !body[0][0].empty();
  if (is_index_title(top[0]) && has_numbers_for_titles(std::span(top.fields).subspan(1))) return true;
  if (has_numbers_for_titles(top.fields)) return !has_numbers(0) && !has_numbers(1);
  if (is_numeric_cell(top[0]) || is_numeric_cell(top[1])) return false;
  for (std::size_t column = 2; column < top.fields.size(); ++column) {
    if (!top[column].empty() && !is_numeric_cell(top[column]) && is_numeric_cell(body[0][column])) return true;
  }
  if (is_numeric_cell(top[2]) || top[2].starts_with('{') || recurs(top, body)) return false;
  const auto only_numbers = [&](std::size_t column) {
    return body.size() > 2 && std::ranges::all_of(column_of(body, column), is_numeric_cell);
  };
  return (is_numeric_cell(body[0][0]) && is_numeric_cell(body[0][1])) || only_numbers(0) || only_numbers(1) ||
         are_twin_titles(top, body);
}

}  // namespace

Header find_header(const Table& table, const Fields& wanted) {
  const std::span<const Record> rows = table.sample();
  const auto header_at = [&](std::size_t k) {
    Header header{rows[k].fields, k + 1};
    if (lacks_first_title(rows[k], rows.subspan(k + 1))) header.titles.insert(header.titles.begin(), "");
    return header;
  };
  const Fields& comment = table.last_comment().fields;
  const bool comment_fits = comment.size() == rows[0].fields.size() && is_known_header(comment, wanted);
  if (comment_fits && !is_known_header(rows[0].fields, wanted)) return {comment, 0};
  for (std::size_t k = 0; k < std::min(kMostTitleRows, rows.size()); ++k) {
    if (is_known_header(rows[k].fields, wanted)) return header_at(k);
  }
  if (!wanted.empty()) return find_header(table, {});
  const bool has_titles = is_unlike_the_rest(rows[0], rows.subspan(1)) || lacks_first_title(rows[0], rows.subspan(1));
  return has_titles ? header_at(0) : Header();
}

std::size_t column_titled(const Fields& titles, std::string_view wanted) {
  auto found = std::ranges::find(titles, wanted);
  if (found == titles.end()) found = std::ranges::find(titles, plain_title(wanted), plain_title);
  return found == titles.end() ? kNoColumn : found - titles.begin();
}

std::size_t source_column(const Fields& titles) {
  return first_titled(titles, {"source", "from", "src", "tail", "node1", "vertex1", "fromnodeid", "sourceid", "fromid",
                               "id1", "sourcenode", "fromnode"});
}

std::size_t target_column(const Fields& titles) {
  return first_titled(titles, {"target", "to", "dst", "dest", "destination", "head", "node2", "vertex2", "tonodeid",
                               "targetid", "toid", "id2", "targetnode", "tonode"});
}

bool is_index_title(std::string_view title) {
  return is_any_of(plain_title(title), {"", "index", "unnamed0", "unnamed01", "rowname", "rownames"});
}

bool has_numbers_for_titles(std::span<const std::string_view> row) {
  return row.size() > 1 && row[0] == "0" && counts_up(row);
}

bool is_chain(std::span<const Record> rows) {
  const auto leads_on = [&](const Record& row) {
    const std::optional<double> first = parse_number(row[0]);
    return (first && parse_number(row[1]) == *first + 1) || (&row == &rows.back() && row[1] == rows[0][0]);
  };
  return std::ranges::all_of(rows, leads_on);
}

}  // namespace specbundle::io
