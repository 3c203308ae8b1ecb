// OPB, the format of the pseudo-Boolean competitions: "min: +2 x1 -3 x1 ~x2 ;" and then "+1 x1 +1 x2 >= 1 ;".
#include <fmt/format.h>

#include "io/binary/formats.hpp"

namespace specbundle::io {
namespace {

class OpbReader {
 public:
  explicit OpbReader(ProgramText& text) : text_(text), lines_(text.source.bytes) {}

  void read() {
    text_.convention = "a product counts as it is written";
    const std::optional<std::int64_t> announced_rows = announced("#constraint=");
    text_.declare_binaries(announced("#variable=").value_or(0), "x");
    const std::size_t announced_variables = text_.variables.size();
    advance();
    if (word_ == "soft:") text_.fail("soft rows cannot be read");
    if (is_any_of(lowercase(word_), {"min:", "max:"})) {
      text_.maximise = lowercase(word_) == "max:";
      advance();
      text_.objective = read_sum();
      end_statement();
    }
    while (!word_.empty()) read_row();
    if (announced_rows && *announced_rows != std::ssize(text_.rows))
      text_.source.fail(
          1, fmt::format("the header announces {} rows, but the file has {}", *announced_rows, text_.rows.size()));
    if (announced_variables > 0 && text_.variables.size() > announced_variables) {
      const TextVariable& extra = text_.variables[announced_variables];
      text_.warnings.push_back(text_.source.warning(
          extra.line, quoted(extra.name) + " is not among the variables that the header announces"));
    }
  }

 private:
  /// From the comment on the first line.
  [[nodiscard]] std::optional<std::int64_t> announced(std::string_view key) const {
    Lines first = lines_;
    if (!first.next_data("") || !first.text().starts_with('*') || first.text().find(key) == std::string_view::npos)
      return {};
    const std::string_view rest = trimmed(first.text().substr(first.text().find(key) + key.size()));
    return text_.place().integer(rest.substr(0, rest.find_first_of(" \t")), key, 0, kLargestOrder - 1);
  }

  /// The word is empty at the end.
  void advance() {
    if (rest_.empty() && lines_.next_data("*")) rest_ = trimmed(lines_.text());
    text_.line = std::max<std::int64_t>(lines_.number(), 1);
    std::size_t length = std::max<std::size_t>(rest_.find_first_of(" \t;<>="), 1);
    if (starts_with_any(rest_, {">=", "<="})) length = 2;
    length = std::min(length, rest_.substr(0, length).find(':') + 1 == 0 ? length : rest_.find(':') + 1);
    word_ = rest_.substr(0, length);
    rest_ = trimmed(rest_.substr(word_.size()));
  }

  [[noreturn]] void refuse(const std::string& what) const {
    text_.fail("expected " + what + (word_.empty() ? " before the file ends" : ", not " + quoted(word_)));
  }
  [[nodiscard]] bool is_at_number() const {
    return !word_.empty() && (is_digit(word_[0]) || starts_with_any(word_, {"+", "-", "."}));
  }
  [[nodiscard]] bool is_at_literal() const {
    return !word_.empty() && !is_at_number() && !starts_with_any(word_, {";", "<", ">", "=", "["});
  }

  /// Its sign may stand apart.
  Decimal read_number() {
    if (!is_at_number()) refuse("a number");
    const bool is_negated = word_ == "-";
    if (is_negated || word_ == "+") advance();
    const Decimal number = text_.number(word_);
    advance();
    return is_negated ? -number : number;
  }

  TextTerms read_sum() {
    TextTerms terms;
    while (is_at_number()) {
      const std::int64_t line = text_.line;
      TextTerms product = {{TextTerm::kConstant, TextTerm::kConstant, read_number(), line}};
      std::string written;
      for (int degree = 1; is_at_literal(); ++degree, advance()) {
        written += (degree > 1 ? " " : "") + std::string(word_);
        if (degree > 2) text_.fail("the term " + quoted(written) + " has a degree above 2");
        multiply(product);
      }
      terms.insert(terms.end(), product.begin(), product.end());
    }
    return terms;
  }

  /// By the literal that is next. ~x is 1 - x.
  void multiply(TextTerms& product) {
    const bool is_negated = word_.starts_with('~');
    if (word_ == "~") refuse("a variable");
    const int variable = text_.variable(word_.substr(is_negated ? 1 : 0), TextVariable::Kind::binary);
    TextTerms result = is_negated ? product : TextTerms();
    for (const auto& [first, second, value, line] : product)
      result.push_back({first == TextTerm::kConstant ? variable : first, variable, is_negated ? -value : value, line});
    product = std::move(result);
  }

  void end_statement() {
    if (word_ != ";") refuse("a number or ';'");
    advance();
  }

  void read_row() {
    TextRow row{text_.line, read_sum()};
    if (!is_any_of(word_, {">=", "<=", "="})) refuse("a number, '>=', '<=' or '='");
    const char relation = word_[0];
    advance();
    row.sides.limit(relation, read_number());
    if (word_ != ";") refuse("';'");
    advance();
    text_.rows.push_back(std::move(row));
  }

  ProgramText& text_;
  Lines lines_;
  std::string_view rest_, word_;
};

}  // namespace

void read_opb(ProgramText& text) { OpbReader(text).read(); }

}  // namespace specbundle::io
