#include "io/graph/columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "io/graph/attributes.hpp"

namespace specbundle::io {
namespace {

enum class Times { no, perhaps, surely };

/// Whether the cells are years, dates, or seconds since 1970 or fractions of them.
Times times_in(const Fields& cells) {
  constexpr std::size_t kEnoughRows = 5;
  std::vector<double> values;
  for (const std::string_view cell : cells) values.push_back(cell_value(cell).value_or(0));
  const auto [low, high] = std::ranges::minmax(values);
  for (const double unit : {1.0, 1e3, 1e6, 1e9}) {
    const auto is_round = [&](double value) { return std::fmod(value, 1e5 * unit) == 0; };
    if (low >= 6e8 * unit && high <= 2.2e9 * unit && !std::ranges::all_of(values, is_round))
      return values.size() >= kEnoughRows && high - low >= 60 * unit ? Times::surely : Times::perhaps;
  }
  const bool calendar = (low >= 1900 && high <= 2100) || (low >= 1900'01'01 && high <= 2100'01'01);
  return calendar && low < high && std::ranges::all_of(cells, is_digits) ? Times::perhaps : Times::no;
}

/// The flag for the first three of these columns.
std::string columns_flag(std::vector<std::size_t> columns) {
  std::erase(columns, kNoColumn);
  columns.resize(std::min<std::size_t>(columns.size(), 3));
  for (std::size_t& column : columns) ++column;
  return fmt::format("--columns {}", fmt::join(columns, ","));
}

class ColumnFinder {
 public:
  ColumnFinder(const Source& source, const Table& table, const GraphFileOptions& options, ArcList& list)
      : source_(source), table_(table), options_(options), list_(list) {}

  Columns find() {
    read_header();
    measure_rows();
    if (!options_.columns.empty()) {
      take_chosen();
    } else if (!columns_.has_attributes) {
      take_titled();
      if (columns_.ends_are_guessed) guess_ends();
      if (columns_.weight == kNoColumn && !options_.unweighted) guess_weight();
      account_for_the_rest();
    }
    if (options_.unweighted) columns_.weight = kNoColumn;
    if (titles().empty() && !is_numeric_cell(body_[0][0])) list_.remarks.emplace_back("no header line");
    if (columns_.tail > 1 || columns_.head > 1)
      list_.remarks.push_back(fmt::format("vertices from columns {} and {}", name(columns_.tail), name(columns_.head)));
    if (columns_.weight != kNoColumn) list_.remarks.push_back("weights from column " + name(columns_.weight));
    return columns_;
  }

 private:
  [[nodiscard]] const Fields& titles() const { return columns_.header.titles; }
  [[nodiscard]] std::string_view title(std::size_t column) const {
    return column < titles().size() ? titles()[column] : "";
  }
  [[nodiscard]] std::string name(std::size_t column) const {
    return title(column).empty() ? std::to_string(column + 1) : quoted(title(column));
  }
  [[nodiscard]] Fields cells(std::size_t column) const { return column_of(body_, column); }
  [[nodiscard]] bool has_numbers(std::size_t column) const {
    return std::ranges::any_of(cells(column), is_numeric_cell);
  }
  [[nodiscard]] bool are_whole(std::size_t column) const { return std::ranges::all_of(cells(column), is_digits); }
  [[nodiscard]] bool are_fractions(std::size_t column) const {
    const auto has_fraction = [](std::string_view cell) { return std::fmod(cell_value(cell).value_or(0), 1) != 0; };
    return std::ranges::all_of(cells(column), is_numeric_cell) && std::ranges::any_of(cells(column), has_fraction);
  }
  [[nodiscard]] std::size_t top_row() const { return std::max<std::size_t>(columns_.header.rows, 1) - 1; }
  [[nodiscard]] Place top() const { return {source_, table_.sample()[top_row()].line}; }

  void warn(std::string_view cause) { list_.warnings.push_back(top().warning(cause)); }

  /// The options' columns that are titles. Beside a 0, numbers are titles too.
  [[nodiscard]] Fields wanted_titles() const {
    Fields wanted(options_.columns.begin(), options_.columns.end());
    if (std::ranges::count(wanted, "0") == 0) std::erase_if(wanted, is_digits);
    return wanted;
  }

  void read_header() {
    if (table_.sample().empty()) table_.place().fail("the file has no edges");
    columns_.header = find_header(table_, wanted_titles());
    body_ = table_.sample().subspan(columns_.header.rows);
    if (body_.empty()) top().fail("the file has no edges");
    for (const Record& row : table_.sample().first(top_row())) {
      if (row.fields.size() == titles().size())
        list_.warnings.push_back(source_.warning(row.line, "this line is above the titles, and is ignored"));
    }
  }

  void measure_rows() {
    const auto [narrowest, widest] =
        std::ranges::minmax_element(body_, {}, [](const Record& row) { return row.fields.size(); });
    const bool even = narrowest->fields.size() == widest->fields.size();
    width_ = titles().empty() ? body_[0].fields.size() : titles().size();
    // The first row may end in empty fields, and the titles may leave out the last columns. A comma too many is more
    // likely a part of a name.
    if (titles().empty() ? table_.delimiter() != ' ' && width_ > 2 : even && table_.delimiter() != ',')
      width_ = std::max(width_, widest->fields.size());
    columns_.has_attributes = titles().empty() && width_ == 3 && body_[0][2].starts_with('{');
    const bool rest_is_waived =
        (options_.unweighted || !options_.columns.empty()) && (table_.delimiter() != ',' || titles().empty());
    columns_.width = rest_is_waived ? kNoColumn : width_;
    if (rest_is_waived && titles().empty() && !even) list_.fit = Fit::strained;
  }

  void take_chosen() {
    if (columns_.has_attributes) return;
    const Fields wanted = wanted_titles();
    std::vector<std::size_t> chosen;
    for (const std::string& word : options_.columns) {
      std::int64_t number = 0;
      const bool is_number = std::ranges::count(wanted, word) == 0 && parse_short_integer(word, number);
      chosen.push_back(is_number ? number - 1 : column_titled(titles(), word));
      if (chosen.back() >= width_)
        top().fail(
            fmt::format("--columns names {}, which is no title and no number from 1 to {}", io::quoted(word), width_));
      if (std::ranges::count(chosen, chosen.back()) > 1) top().fail("--columns names a column twice");
    }
    chosen.push_back(kNoColumn);
    std::tie(columns_.tail, columns_.head, columns_.weight) = std::tuple(chosen[0], chosen[1], chosen[2]);
  }

  /// How many columns on the left name the rows.
  [[nodiscard]] std::size_t index_columns() const {
    if (!titles().empty()) return std::ranges::find_if_not(titles(), is_index_title) - titles().begin();
    if (width_ < 3 || !are_whole(0) || !are_distinct(cells(0))) return 0;
    // R puts row numbers in quotes, and no other numbers.
    const bool only_one_quoted = body_[0].text[0] == '"' && std::ranges::count(body_[0].text, '"') == 2;
    return only_one_quoted || (!has_numbers(1) && !has_numbers(2)) ? 1 : 0;
  }

  void take_titled() {
    columns_.tail = source_column(titles());
    columns_.head = target_column(titles());
    columns_.ends_are_guessed = columns_.tail == kNoColumn || columns_.head == kNoColumn;
    const std::size_t first = index_columns();
    for (std::size_t column = first; column < width_; ++column) {
      // In "v,w" the w is a vertex.
      const bool may_be_end = columns_.ends_are_guessed && column < first + 2 && title(column).size() == 1;
      if (!may_be_end && weight_rank(title(column)) > weight_rank(title(columns_.weight))) columns_.weight = column;
      if (columns_.ends_are_guessed || (column != columns_.tail && column != columns_.head)) rest_.push_back(column);
    }
    std::erase(rest_, columns_.weight);
    if (first > 0 && columns_.ends_are_guessed && width_ == 3 && !are_distinct(cells(0)))
      warn("column 1 is taken for row names, though some repeat; --columns 2,3 or --columns 1,2,3 settles that");
  }

  void guess_ends() {
    if (rest_.size() < 2)
      top().fail("expected two vertices; --columns names their columns, and --format another format");
    if (width_ > 3 && is_sparse_matrix(body_))
      top().fail("it looks like a matrix; if it lists edges, --columns names their columns");
    const std::size_t tail = columns_.tail = rest_[0];
    const std::size_t head = columns_.head = rest_[1];
    rest_.erase(rest_.begin(), rest_.begin() + 2);
    if (are_fractions(tail) || are_fractions(head))
      warn("numbers with fractions are read as vertices; --columns names the columns");
    if (rest_.empty()) return;
    const bool numbers_rows = width_ - tail > 3 && counts_up(cells(tail)) && !is_chain(body_);
    if (numbers_rows || (times_in(cells(tail)) == Times::surely && times_in(cells(head)) == Times::no)) {
      top().fail(fmt::format("column {} may hold {} rather than vertices; {} or {} settles that", name(tail),
                             numbers_rows ? "row numbers" : "times",
                             columns_flag({head, rest_[0], columns_.weight, rest_.size() > 1 ? rest_[1] : kNoColumn}),
                             columns_flag({tail, head, columns_.weight, rest_[0]})));
    }
    if (has_numbers(tail) != has_numbers(head) && are_whole(tail) != are_whole(head))
      warn("of the two columns that are read as vertices, only one has numbers; --columns names the columns");
  }

  [[nodiscard]] bool is_titled_as_no_weight(std::size_t column) const {
    return is_any_of(plain_title(title(column)), {"timestamp", "unixts", "date", "datetime", "year", "id", "key"});
  }

  /// Without a header it is the next column. Under titles that we do not know, it is the only other one.
  void guess_weight() {
    if (rest_.empty() || is_titled_as_no_weight(rest_[0])) return;
    const std::size_t column = rest_[0];
    if (columns_.header.rows > 0 &&
        !(columns_.ends_are_guessed && rest_.size() == 1 && column < titles().size() && has_numbers(column)))
      return;
    if (!has_numbers(column) && !body_[0][column].empty()) {
      source_.fail(body_[0].line, quoted(body_[0][column]) +
                                      " is no weight; --unweighted ignores it, --columns names the columns, and a name "
                                      "with a space needs quotes");
    }
    columns_.weight = column;
    rest_.erase(rest_.begin());
    const Times times = times_in(cells(column));
    const std::string doubt =
        fmt::format("column {} may hold times rather than weights; --unweighted or {} settles that", name(column),
                    columns_flag({columns_.tail, columns_.head, column}));
    if (times == Times::surely) top().fail(doubt);
    if (times == Times::perhaps || is_any_of(plain_title(title(column)), {"time", "ts"})) warn(doubt);
  }

  void account_for_the_rest() {
    const bool weighted = columns_.weight != kNoColumn;
    const bool weights_are_sure = options_.unweighted || weight_rank(title(columns_.weight)) >= kSureWeightRank;
    std::erase_if(rest_, [&](std::size_t column) {
      if (is_titled_as_no_weight(column) || (weighted && times_in(cells(column)) != Times::no)) return true;
      if (titles().empty() || columns_.ends_are_guessed) return options_.unweighted && width_ == 3;
      return column < titles().size() && (weights_are_sure || !has_numbers(column));
    });
    if (rest_.empty()) return;
    if (columns_.ends_are_guessed) list_.fit = Fit::strained;
    // Titles that are too few may belong to other columns, whatever becomes of the weights.
    if (options_.unweighted && (titles().empty() || width_ == titles().size())) return;
    warn(fmt::format("column {} is ignored{}; --columns names those to read, as in {}", name(rest_[0]),
                     weighted ? "" : ", so every edge has weight 1",
                     columns_flag({columns_.tail, columns_.head, columns_.weight, rest_[0]})));
  }

  const Source& source_;
  const Table& table_;
  const GraphFileOptions& options_;
  ArcList& list_;
  Columns columns_;
  /// The first rows of edges.
  std::span<const Record> body_;
  std::size_t width_ = 0;
  /// The columns that have no use so far.
  std::vector<std::size_t> rest_;
};

}  // namespace

Columns find_columns(const Source& source, const Table& table, const GraphFileOptions& options, ArcList& list) {
  return ColumnFinder(source, table, options, list).find();
}

}  // namespace specbundle::io
