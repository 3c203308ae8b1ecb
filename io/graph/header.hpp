// Whether an edge list starts with the titles of its columns.
#pragma once

#include "io/graph/table.hpp"

namespace specbundle::io {

inline constexpr std::size_t kNoColumn = -1;
inline constexpr std::size_t kMostTitleRows = 5;

struct Header {
  /// Empty if there are none. A column of row names has an empty title.
  Fields titles;
  /// How many rows come before the first edge. 0 if the titles are in a comment.
  std::size_t rows = 0;
};

/// `wanted` are titles that the user has named. The table must have a row.
Header find_header(const Table& table, const Fields& wanted);

/// Exactly, or else apart from case and punctuation.
std::size_t column_titled(const Fields& titles, std::string_view wanted);
/// By the usual titles for an edge's first and second vertex.
std::size_t source_column(const Fields& titles);
std::size_t target_column(const Fields& titles);

/// Of a column that names the rows.
bool is_index_title(std::string_view title);
/// pandas writes 0, 1, 2 and so on above columns that have no titles.
bool has_numbers_for_titles(std::span<const std::string_view> row);

/// Whether the rows are a path or a cycle in order. Then the first column counts up and yet holds vertices.
bool is_chain(std::span<const Record> rows);

}  // namespace specbundle::io
