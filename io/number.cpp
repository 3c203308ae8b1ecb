#include "io/number.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <string>

namespace specbundle::io {
namespace {

/// The digits before the exponent, from the first that is not 0 to the last. It may hold the point.
std::string_view significant_part(std::string_view word) {
  const auto is_significant = [](char c) { return c >= '1' && c <= '9'; };
  word = {word.begin(), std::ranges::find_if(word, [](char c) { return c > '9'; })};
  while (!word.empty() && !is_significant(word.back())) word.remove_suffix(1);
  return {std::ranges::find_if(word, is_significant), word.end()};
}

/// Tells a number too small for a double from one too large.
bool is_below_one(std::string_view word) {
  const std::size_t mark = std::min(word.find_first_of("eE"), word.size());
  const auto point = static_cast<double>(std::min(word.find('.'), mark));
  const double exponent = mark < word.size() ? std::atof(std::string(word.substr(mark + 1)).c_str()) : 0;
  return point - static_cast<double>(word.find_first_of("123456789")) + exponent < 0;
}

}  // namespace

std::optional<double> parse_number(std::string_view word) {
  if (std::int64_t whole = 0; parse_short_integer(word, whole)) return static_cast<double>(whole);
  if (word.size() > 1 && word.front() == '+' && word[1] != '-') word.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(word.begin(), word.end(), value);
  if (end != word.begin() && end != word.end() && (*end == 'D' || *end == 'd')) {
    std::string copy(word);
    copy[end - word.begin()] = 'e';
    return copy.find_first_of("dD") == std::string::npos ? parse_number(copy) : std::nullopt;
  }
  if (end != word.end()) return {};
  if (error == std::errc::result_out_of_range && is_below_one(word)) return 0.0;
  if (error != std::errc() || !std::isfinite(value)) return {};
  return value;
}

bool is_exact(std::string_view word, double value) {
  const std::string_view given = significant_part(word);
  if (value == 0) return given.empty();
  // Two different decimals of up to 15 digits never share a normal double, and these doubles are such decimals.
  if (given.size() <= 15 && std::abs(value) < 1e7 && 256 * value == std::floor(256 * value)) return true;
  if (value != std::floor(value) && given.back() != '5') return false;  // A binary fraction ends in 5.
  constexpr int kMostDigits = 767;
  std::array<char, kMostDigits + 16> text;
  const char* const end =
      std::to_chars(text.begin(), text.end(), value, std::chars_format::scientific, kMostDigits).ptr;
  std::string digits(given);
  std::string held(significant_part({text.data(), end}));
  std::erase(digits, '.');
  std::erase(held, '.');
  return digits == held;
}

Rounded as_read(double value, bool exact) { return {value, exact ? 0 : kUnitRoundoff * std::abs(value) + kUnderflow}; }

// A plain sum that is right to twelve digits stands, because a checkpoint knows its problem by the bits of its data.
Rounded total_of_repeats(const Sum& repeats) {
  const Rounded plain = repeats.plain_total();
  const Rounded total = repeats.total();
  return std::abs(total.value - plain.value) <= 1e-12 * std::abs(plain.value) ? plain : total;
}

std::optional<Rounded> as_one(Rounded first, Rounded second) {
  const double distance = std::abs(first.value - second.value);
  if (distance > first.error + second.error) return {};
  return Rounded{first.value, std::max(first.error, inflated(distance + second.error))};
}

bool cover_relatively(Rounded number, double& relative_error) {
  constexpr double kLargestShare = 32 * kUnitRoundoff;
  if (number.error == 0) return true;
  // No less than a rounding, so that the quotient cannot have underflowed.
  const double share = std::max(inflated(number.error / std::abs(number.value)), kUnitRoundoff);
  if (share > kLargestShare) return false;
  relative_error = std::max(relative_error, share);
  return true;
}

}  // namespace specbundle::io
