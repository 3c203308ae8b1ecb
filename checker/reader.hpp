// Words and exact numbers from a stream of text.
#pragma once

#include "basics.hpp"

namespace check {

// These keep a few bytes from standing for a huge number.
constexpr std::size_t kLongestWord = 1000;
constexpr long kLargestPower = 1500;

inline std::optional<long> long_in(std::string_view word) {
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  long value = 0;
  const auto [end, error] = std::from_chars(word.begin(), word.end(), value);
  return error == std::errc() && end == word.end() ? std::optional(value) : std::nullopt;
}

/// Nothing unless the word is a decimal, such as -1.5e3, or a whole number times a power of two, such as 3p-1.
inline std::optional<Number> number_in(std::string_view word) {
  if (const std::optional<long> whole = long_in(word)) return Number(*whole);
  const std::size_t mark = word.find_first_of("eEdDp");
  const std::optional<long> power = mark == std::string_view::npos ? 0 : long_in(word.substr(mark + 1));
  if (!power || *power < -kLargestPower || *power > kLargestPower) return {};
  std::string digits(word.substr(0, mark));
  if (mark != std::string_view::npos && word[mark] == 'p')
    return long_in(digits) ? std::optional(shifted(long_in(digits).value_or(0), *power)) : std::nullopt;

  const bool is_negative = digits.starts_with('-');
  if (is_negative || digits.starts_with('+')) digits.erase(0, 1);
  long tens = *power;
  if (const std::size_t point = digits.find('.'); point != std::string::npos)
    tens -= static_cast<long>(digits.erase(point, 1).size() - point);
  if (digits.empty() || digits.find_first_not_of("0123456789") != std::string::npos) return {};
  Integer scale;
  mpz_ui_pow_ui(scale.get_mpz_t(), 10, std::abs(tens));
  const Number size(Integer(digits, 10) * (is_negative ? -1 : 1));
  return tens < 0 ? Number(size / scale) : Number(size * scale);
}

class Reader {
 public:
  /// A line that starts with one of `comments` is passed over. `blanks` count as white space.
  Reader(std::FILE* file, std::string name, std::string comments, const std::string& blanks = "")
      : file_(file), name_(std::move(name)), comments_(std::move(comments)) {
    for (const unsigned char letter : blanks + " \t\n\v\f\r") is_blank_[letter] = true;
    advance();
  }

  /// The next word, which is empty at the end.
  [[nodiscard]] const std::string& peek() const { return next_; }
  [[nodiscard]] bool starts_line() const { return next_line_ > line_; }

  void skip_line() {
    while (!starts_line()) advance();
  }

  std::string word() {
    if (next_.empty()) fail("the file ends too soon");
    return advance();
  }

  /// Takes the next word if it is this one.
  bool take(std::string_view word) { return next_ == word && !advance().empty(); }

  Number number() {
    std::optional<Number> value = number_in(word());
    if (!value) fail("expected a number");
    return std::move(*value);
  }

  /// A whole number from `least` to `most`.
  template <typename Whole = int>
  Whole whole(long least, long most) {
    const std::optional<long> value = long_in(word());
    if (!value || *value < least || *value > most)
      fail("expected a whole number from " + std::to_string(least) + " to " + std::to_string(most));
    return static_cast<Whole>(*value);
  }

  int count() { return whole(0, kLargestSize); }

  /// From 0 to size - 1. Any other is of a certificate for another input.
  int index(std::size_t size) {
    const int value = whole(0, INT32_MAX);
    need(std::cmp_less(value, size), "an index is out of range");
    return value;
  }

  /// Of the last word that was taken.
  [[nodiscard]] std::string place() const { return name_ + ":" + std::to_string(line_); }
  [[noreturn]] void fail(const std::string& cause) const { throw Unreadable(place() + ": " + cause); }

 private:
  /// Returns the word that was next.
  std::string advance() {
    std::string taken = std::exchange(next_, {});
    line_ = next_line_;
    for (bool in_comment = false;;) {
      const int letter = getc_unlocked(file_);
      if (next_.empty()) next_line_ = letter == EOF ? line_ + 1 : lines_read_;
      if (letter == '\n') ++lines_read_;
      if (letter == EOF || (is_blank_[letter] && !next_.empty())) return taken;
      const bool may_be_comment = next_.empty() && starts_line();
      in_comment = in_comment ? letter != '\n' : may_be_comment && comments_.find(char(letter)) != std::string::npos;
      if (!in_comment && !is_blank_[letter]) next_.push_back(char(letter));
      if (next_.size() > kLongestWord) fail("the next word is too long");
    }
  }

  std::FILE* file_;
  std::string name_, comments_, next_;
  std::array<bool, 256> is_blank_ = {};
  long line_ = 0, next_line_ = 0, lines_read_ = 1;
};

}  // namespace check
