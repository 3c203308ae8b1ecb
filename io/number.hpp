// Decimal numbers, and what is lost when doubles stand in for them. A bound must hold for the file as it is written.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string_view>

#include "base/rounded.hpp"

namespace specbundle::io {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

inline bool is_digits(std::string_view word) { return !word.empty() && std::ranges::all_of(word, is_digit); }

/// Up to 15 digits and nothing else: the common case, and several times faster than the general one.
inline bool parse_short_integer(std::string_view word, std::int64_t& value) {
  value = 0;
  if (word.empty() || word.size() > 15) return false;
  for (const char c : word) {
    if (!is_digit(c)) return false;
    value = 10 * value + (c - '0');
  }
  return true;
}

/// A finite decimal number, with an optional plus sign, and E or Fortran's D for the exponent.
std::optional<double> parse_number(std::string_view word);

/// `value` is what parse_number() made of `word`.
bool is_exact(std::string_view word, double value);

/// A double with the error that reading can have given it.
Rounded as_read(double value, bool exact);

/// The total of a value's repeats.
Rounded total_of_repeats(const Sum& repeats);

/// `first`, with an error that covers `second` too, if the two may be one number.
std::optional<Rounded> as_one(Rounded first, Rounded second);

/// Raises `relative_error` to cover the number's. False if that is too large a share, as after cancellation or
/// underflow, and must be recorded as it is.
bool cover_relatively(Rounded number, double& relative_error);

}  // namespace specbundle::io
