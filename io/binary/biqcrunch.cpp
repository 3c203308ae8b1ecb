// BiqCrunch's format, which is SDPA's with the sense before it. Its matrices are symmetric, and multiply
// [x x', x; x', 1]. A second block has the slack of each inequality.
#include <fmt/format.h>

#include <set>

#include "io/binary/formats.hpp"

namespace specbundle::io {
namespace {

class BiqCrunchReader {
 public:
  explicit BiqCrunchReader(ProgramText& text) : text_(text), lines_(text.source.bytes) {}

  void read() {
    text_.convention = "an entry off the diagonal counts twice";
    const std::int64_t sense = count("the sense", -1, 1);
    if (sense == 0) text_.fail("the sense must be 1 to maximise or -1 to minimise");
    text_.maximise = sense > 0;
    const std::int64_t rows = count("the number of rows", 0, std::ssize(text_.source.bytes));
    blocks_ = count("the number of blocks", 1, 2);
    order_ = count("the order of the first block", 2, kLargestOrder);
    text_.declare_binaries(order_ - 1, "x");
    while (std::ssize(text_.rows) < rows) {
      if (!next()) text_.fail("the file ends before the right-hand sides do");
      for (const std::string_view word : words_)
        text_.rows.emplace_back(TextRow{text_.line}).sides.limit('=', text_.number(word));
    }
    if (std::ssize(text_.rows) > rows) text_.fail(fmt::format("expected {} right-hand sides", rows));
    while (next()) read_entry();
    read_names();
  }

 private:
  bool next() {
    const bool has_line = lines_.next_data("#*;\"%");
    text_.line = std::max<std::int64_t>(lines_.number(), 1);
    line_ = has_line ? lines_.text() : "";
    std::ranges::replace_if(
        line_, [](char c) { return std::string_view("{}(),=").find(c) != std::string_view::npos; }, ' ');
    split_words(line_, words_);
    return has_line;
  }

  std::int64_t count(const std::string& what, std::int64_t low, std::int64_t high) {
    if (!next() || words_.empty()) text_.fail("expected " + what);
    return text_.place().integer(words_[0], what, low, high);
  }

  void read_entry() {
    if (words_.size() != 5) text_.fail("expected a matrix, a block, two indices and a value");
    const Place place = text_.place();
    const std::int64_t matrix = place.integer(words_[0], "the matrix", 0, std::ssize(text_.rows));
    const Decimal value = text_.number(words_[4]);
    if (place.integer(words_[1], "the block", 1, blocks_) == 2) return read_slack(matrix, value);
    const auto [low, high] =
        std::minmax({place.integer(words_[2], "an index", 1, order_), place.integer(words_[3], "an index", 1, order_)});
    const int first = low == order_ ? TextTerm::kConstant : static_cast<int>(low) - 1;
    const int second = high == order_ ? first : static_cast<int>(high) - 1;
    (matrix == 0 ? text_.objective : text_.rows[matrix - 1].terms)
        .push_back({first, second, low == high ? value : value + value, text_.line});
  }

  void read_slack(std::int64_t matrix, const Decimal& value) {
    if (matrix == 0 || words_[2] != words_[3] || value.sign() == 0 || !slacks_.insert(std::string(words_[2])).second)
      text_.fail("an entry of the second block must be the slack of one row alone");
    Sides& sides = text_.rows[matrix - 1].sides;
    (value.sign() > 0 ? sides.lower : sides.upper).reset();
  }

  /// BiqCrunch's converter lists them in comments, as "# 1: name".
  void read_names() {
    std::vector<std::string> names;
    for (Lines lines(text_.source.bytes); lines.next() && lines.text().starts_with('#');) {
      split_words(lines.text().substr(1), words_);
      if (words_.size() == 2 && words_[0] == fmt::format("{}:", names.size() + 1))
        names.push_back(printable(words_[1]));
    }
    if (std::set(names.begin(), names.end()).size() != text_.variables.size() || names.size() != text_.variables.size())
      return;
    for (std::size_t k = 0; k < names.size(); ++k) text_.variables[k].name = std::move(names[k]);
  }

  ProgramText& text_;
  Lines lines_;
  std::string line_;
  std::vector<std::string_view> words_;
  std::int64_t blocks_ = 1, order_ = 0;
  std::set<std::string> slacks_;
};

}  // namespace

void read_biqcrunch(ProgramText& text) { BiqCrunchReader(text).read(); }

}  // namespace specbundle::io
