// QPLIB's format (Furini and others, 2019). Three letters say which sections follow, and what is left of a line after
// its values is a comment. Each Q is a lower triangular matrix in x'Qx / 2.
#include <set>

#include "io/binary/formats.hpp"

namespace specbundle::io {
namespace {

class QplibReader {
 public:
  explicit QplibReader(ProgramText& text) : text_(text), lines_(text.source.bytes) {}

  void read() {
    text_.convention = "each listed entry of Q counts half, and once";
    next(1, "the name");
    const std::string type = lowercase(next(1, "the type")[0]);
    if (type.size() != 3) text_.fail("expected the three letters of the type");
    const std::int64_t type_line = text_.line;
    const std::string sense = lowercase(next(1, "the sense")[0]);
    text_.maximise = sense.starts_with("max");
    if (!text_.maximise && !sense.starts_with("min")) text_.fail("expected 'minimize' or 'maximize'");
    text_.declare_binaries(count("the number of variables"), "x");
    const bool has_rows = type[2] != 'n' && type[2] != 'b';
    if (has_rows) declare_rows(count("the number of rows"));
    read_objective(type[0] != 'l');
    if (has_rows) read_row_terms(type[2] != 'l');
    infinity_ =
        std::abs(parse_number(next(1, "the value for infinity")[0]).value_or(std::numeric_limits<double>::max()));
    if (has_rows) read_sides(text_.rows, &TextRow::sides);
    if (type[1] != 'b') read_kinds(type[1], type_line);
    for (int k = 0; k < (has_rows ? 3 : 2); ++k)
      read_vector(k == 1 && has_rows ? text_.rows.size() : text_.variables.size(),
                  [](std::size_t, std::string_view) {});
    read_names();
  }

 private:
  const std::vector<std::string_view>& next(std::size_t size, const std::string& what) {
    const bool has_line = lines_.next_data("!%#");
    text_.line = std::max<std::int64_t>(lines_.number(), 1);
    if (!has_line) text_.fail("the file ends before " + what);
    split_words(lines_.text(), words_);
    if (words_.size() < size) text_.fail("expected " + what);
    return words_;
  }
  std::int64_t count(const std::string& what) { return text_.place().integer(next(1, what)[0], what, 0, kMaxEntries); }
  [[nodiscard]] int index(std::size_t word, std::size_t size) const {
    return static_cast<int>(text_.place().integer(words_[word], "an index", 1, static_cast<std::int64_t>(size))) - 1;
  }

  void declare_rows(std::int64_t rows) {
    if (rows > std::ssize(text_.source.bytes)) text_.fail("the file is too short for so many rows");
    text_.rows.resize(rows, {text_.line});
  }

  /// A default, and then those that differ.
  void read_vector(std::size_t size, const std::function<void(std::size_t, std::string_view)>& set) {
    const std::string_view usual = next(1, "a default value")[0];
    if (!parse_number(usual) && !is_infinite(usual)) text_.fail("expected a default value, not " + quoted(usual));
    std::vector<std::pair<std::string_view, std::int64_t>> values(size, {usual, text_.line});
    for (std::int64_t left = count("the number of other values"); left > 0; --left) {
      next(2, "an index and a value");
      values[index(0, size)] = {words_[1], text_.line};
    }
    for (std::size_t k = 0; k < size; ++k) {
      text_.line = values[k].second;
      set(k, values[k].first);
    }
  }

  /// From this word on.
  TextTerm product_at(std::size_t word) {
    const int first = index(word, text_.variables.size()), second = index(word + 1, text_.variables.size());
    return {first, second, half_of(text_.number(words_[word + 2])), text_.line};
  }

  void read_objective(bool is_quadratic) {
    for (std::int64_t left = is_quadratic ? count("the number of the objective's products") : 0; left > 0; --left) {
      next(3, "two indices and a value");
      text_.objective.push_back(product_at(0));
    }
    read_vector(text_.variables.size(), [&](std::size_t k, std::string_view word) {
      text_.objective.push_back({static_cast<int>(k), static_cast<int>(k), text_.number(word), text_.line});
    });
    const Decimal constant = text_.number(next(1, "the objective's constant")[0]);
    text_.objective.push_back({TextTerm::kConstant, TextTerm::kConstant, constant, text_.line});
  }

  void read_row_terms(bool are_quadratic) {
    const auto add = [&](const TextTerm& term) {
      TextRow& row = text_.rows[index(0, text_.rows.size())];
      row.terms.push_back(term);
      if (row.terms.size() == 1) row.line = text_.line;
    };
    for (std::int64_t left = are_quadratic ? count("the number of the rows' products") : 0; left > 0; --left) {
      next(4, "a row, two indices and a value");
      add(product_at(1));
    }
    for (std::int64_t left = count("the number of the rows' linear terms"); left > 0; --left) {
      next(3, "a row, an index and a value");
      const int variable = index(1, text_.variables.size());
      add({variable, variable, text_.number(words_[2]), text_.line});
    }
  }

  /// The library's own value for infinity is a little beyond doubles.
  [[nodiscard]] bool is_infinite(std::string_view word) const {
    const std::string text(word);
    char* end = nullptr;
    return std::abs(std::strtod(text.c_str(), &end)) >= infinity_ && *end == '\0';
  }

  template <typename Item>
  void read_sides(std::vector<Item>& items, Sides Item::*sides) {
    for (const char relation : {'>', '<'}) {
      read_vector(items.size(), [&](std::size_t k, std::string_view word) {
        const std::string_view side = !is_infinite(word) ? word : word.starts_with('-') ? "-inf" : "inf";
        (items[k].*sides).limit(relation, text_.side(side, relation == '<' ? 1 : -1));
      });
    }
  }

  void read_kinds(char letter, std::int64_t type_line) {
    using Kind = TextVariable::Kind;
    read_sides(text_.variables, &TextVariable::bounds);
    for (TextVariable& variable : text_.variables) {
      variable.kind = letter == 'i' ? Kind::integer : Kind::continuous;
      variable.line = type_line;
    }
    if (letter == 'c' || letter == 'i') return;
    read_vector(text_.variables.size(), [&](std::size_t k, std::string_view word) {
      text_.variables[k].kind = static_cast<Kind>(text_.place().integer(word, "a variable's type", 0, 2));
      text_.variables[k].line = text_.line;
    });
  }

  void read_names() {
    for (std::int64_t left = count("the number of named variables"); left > 0; --left) {
      next(2, "an index and a name");
      text_.variables[index(0, text_.variables.size())].name = printable(words_[1]);
    }
    std::set<std::string_view> names;
    for (const TextVariable& variable : text_.variables) {
      if (!names.insert(variable.name).second) text_.fail("two variables are named " + quoted(variable.name));
    }
  }

  ProgramText& text_;
  Lines lines_;
  std::vector<std::string_view> words_;
  double infinity_ = kInfinity;
};

}  // namespace

void read_qplib(ProgramText& text) { QplibReader(text).read(); }

}  // namespace specbundle::io
