// Exact decimal numbers, for the rows of binary programs.
#pragma once

#include <optional>
#include <stdexcept>
#include <string_view>

#include "base/rounded.hpp"

namespace specbundle {

__extension__ using Wide = __int128;

inline Wide size_of(Wide number) { return number < 0 ? -number : number; }

struct TooManyDigits : std::invalid_argument {
  TooManyDigits() : std::invalid_argument("its numbers span more than 33 digits, too many for exact arithmetic") {}
};

/// digits * 10^exponent. Where a result would have too many digits, TooManyDigits is thrown.
class Decimal {
 public:
  Decimal() = default;
  explicit Decimal(Wide digits, int exponent = 0);
  /// Digits with perhaps a sign, a point and an exponent. Nothing for another word.
  static std::optional<Decimal> parse(std::string_view word);
  /// A whole number stands for itself, and any other for the shortest decimal that reads back as it.
  static Decimal meant_by(double value);

  [[nodiscard]] int sign() const { return digits_ > 0 ? 1 : digits_ < 0 ? -1 : 0; }
  /// Of its last digit that is not 0.
  [[nodiscard]] int exponent() const { return exponent_; }
  /// As a multiple of 10^exponent, which must divide it.
  [[nodiscard]] Wide in_units(int exponent) const;
  /// The nearest double. It is infinite if there is none.
  [[nodiscard]] Rounded rounded() const;

  Decimal operator-() const { return Decimal(-digits_, exponent_); }
  Decimal operator+(const Decimal& other) const;
  Decimal operator-(const Decimal& other) const { return *this + -other; }
  Decimal operator*(const Decimal& other) const;
  bool operator==(const Decimal& other) const = default;

 private:
  Wide digits_ = 0;
  int exponent_ = 0;
};

/// Such a number leaves room for the sums and small multiples that a search makes of it.
Wide checked(Wide number);

}  // namespace specbundle
