#include "base/decimal.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <utility>

namespace specbundle {
namespace {

constexpr Wide kLargestDigits = Wide{1} << 120U;
constexpr int kLargestExponent = 100'000;

Wide checked_product(Wide left, Wide right) {
  if (size_of(left) > INT64_MAX || size_of(right) > INT64_MAX) {
    if (right != 0 && size_of(left) > kLargestDigits / size_of(right)) throw TooManyDigits();
  }
  return checked(left * right);
}

}  // namespace

Wide checked(Wide number) {
  if (size_of(number) > kLargestDigits) throw TooManyDigits();
  return number;
}

Decimal::Decimal(Wide digits, int exponent) : digits_(checked(digits)), exponent_(digits == 0 ? 0 : exponent) {
  for (; digits_ != 0 && digits_ % 2 == 0 && digits_ % 5 == 0; digits_ /= 10) ++exponent_;
}

std::optional<Decimal> Decimal::parse(std::string_view word) {
  const bool is_negative = word.starts_with('-');
  if (is_negative || word.starts_with('+')) word.remove_prefix(1);
  const std::size_t mark = std::min(word.find_first_of("eEdD"), word.size());
  if (word.size() > kLargestExponent || word.substr(0, mark).find_first_of("0123456789") == std::string_view::npos)
    return {};
  int exponent = 0;
  if (mark < word.size()) {
    const std::string_view power = word.substr(mark + (word.substr(mark + 1).starts_with('+') ? 2 : 1));
    const auto [end, error] = std::from_chars(power.begin(), power.end(), exponent);
    if (error != std::errc() || end != power.end() || exponent > kLargestExponent || exponent < -kLargestExponent)
      return {};
  }
  Wide digits = 0;
  int zeros = 0;  // that wait for a later digit
  for (bool has_point = false; const char c : word.substr(0, mark)) {
    if (c == '.' && !std::exchange(has_point, true)) continue;
    if (c < '0' || c > '9') return {};
    exponent -= has_point ? 1 : 0;
    ++zeros;
    if (c == '0') continue;
    for (; zeros > 0; --zeros) digits = checked(digits * 10);
    digits += c - '0';
  }
  return Decimal(is_negative ? -digits : digits, exponent + zeros);
}

Decimal Decimal::meant_by(double value) {
  if (value != std::floor(value)) return parse(fmt::format("{}", value)).value_or(Decimal());
  if (!(std::abs(value) <= static_cast<double>(kLargestDigits))) throw TooManyDigits();
  return Decimal(static_cast<Wide>(value));
}

Wide Decimal::in_units(int exponent) const {
  Wide whole = digits_;
  for (int power = exponent; power < exponent_ && whole != 0; ++power) whole = checked(whole * 10);
  return whole;
}

Rounded Decimal::rounded() const {
  // As an odd number times a power of two, if it is one.
  Wide odd = digits_;
  int fives = exponent_;
  for (; fives < 0 && odd % 5 == 0; ++fives) odd /= 5;
  int twos = exponent_;
  for (; odd != 0 && odd % 2 == 0; ++twos) odd /= 2;
  constexpr Wide kLargestExact = Wide{1} << 53U;
  for (; fives > 0 && size_of(odd) <= kLargestExact; --fives) odd *= 5;
  if (fives == 0 && size_of(odd) <= kLargestExact) return {std::ldexp(static_cast<double>(odd), twos)};
  const std::string text = fmt::format("{}e{}", digits_, exponent_);
  double value = exponent_ > 0 ? sign() * HUGE_VAL : 0;  // It stays if the text is out of range.
  std::from_chars(text.data(), text.data() + text.size(), value);
  return {value, kUnitRoundoff * std::abs(value) + kUnderflow};
}

Decimal Decimal::operator+(const Decimal& other) const {
  if (digits_ == 0 || other.digits_ == 0) return digits_ == 0 ? other : *this;
  const int exponent = std::min(exponent_, other.exponent_);
  return Decimal(in_units(exponent) + other.in_units(exponent), exponent);
}

Decimal Decimal::operator*(const Decimal& other) const {
  return Decimal(checked_product(digits_, other.digits_), exponent_ + other.exponent_);
}

}  // namespace specbundle
