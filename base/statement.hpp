// A line of a certificate, in which every number is exact. docs/certificates.md has the format.
#pragma once

#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <string>

namespace specbundle {

/// Appends words to a text, and at its end a line break.
class Statement {
 public:
  Statement(std::string& text, std::string_view keyword) : text_(text) { (text_ += keyword) += ' '; }
  ~Statement() { text_.back() = '\n'; }
  Statement(const Statement&) = delete;
  Statement& operator=(const Statement&) = delete;

  Statement& operator<<(std::string_view word) {
    (text_ += word) += ' ';
    return *this;
  }

  Statement& operator<<(std::integral auto number) {
    std::array<char, 24> digits;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    return *this << std::string_view(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
  }

  /// As a whole number, times a power of two if it needs one. One that is not finite is written as 0.
  Statement& operator<<(double number) {
    if (!std::isfinite(number)) return *this << 0;
    if (number == std::trunc(number) && std::abs(number) < 0x1p62) return *this << static_cast<std::int64_t>(number);
    int power = 0;
    const auto whole = static_cast<std::int64_t>(std::ldexp(std::frexp(number, &power), 53));
    const int zeros = std::countr_zero(static_cast<std::uint64_t>(whole));
    (*this << (whole >> zeros)).text_.back() = 'p';
    return *this << power - 53 + zeros;
  }

  /// Their number, and then each.
  template <typename Range>
  Statement& list(const Range& items) {
    *this << std::size(items);
    for (const auto& item : items) *this << item;
    return *this;
  }

 private:
  std::string& text_;
};

}  // namespace specbundle
