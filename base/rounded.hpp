// Numbers that carry a bound on what rounding has done to them.
#pragma once

#include <limits>

namespace specbundle {

inline constexpr double kUnitRoundoff = 0x1p-53;
/// A result of many steps, such as an eigenvalue, that cancels to this share may be all rounding error.
inline constexpr double kCancelled = 1e-12;
/// Half of a double's digits: the square of a smaller share is lost beside 1.
inline constexpr double kHalfDigits = 1e-8;
/// Of a short computation in single precision.
inline constexpr double kFloatNoise = 2.5 * std::numeric_limits<float>::epsilon();
/// More than a product or a quotient can lose by underflow.
inline constexpr double kUnderflow = std::numeric_limits<double>::denorm_min();
/// A vector shorter than this may have squares that add up to zero. So it covers underflow before or after a product.
inline constexpr double kLengthLostToUnderflow = 1e-140;

/// Higham's gamma: the relative error of `operations` roundings in a row.
inline double rounding_gamma(double operations) {
  return operations * kUnitRoundoff / (1 - operations * kUnitRoundoff);
}

/// At least the exact value of an expression in nonnegative numbers, if its computation took under 2^32 roundings and
/// lost nothing by underflow.
inline double inflated(double computed) { return computed * (1 + 0x1p-20); }

/// The number that is meant lies within `error` of `value`.
struct Rounded {
  double value = 0;
  double error = 0;

  [[nodiscard]] double upper() const;
  [[nodiscard]] double lower() const { return -Rounded{-value, error}.upper(); }
};

inline Rounded negated(Rounded number) { return {-number.value, number.error}; }

/// The error is 0 where the arguments are exact and the result is too, short of underflow.
Rounded operator+(Rounded left, Rounded right);
Rounded operator*(Rounded left, Rounded right);

/// An upper bound whose shortest decimal is one too: itself if it prints exactly, and otherwise the next double.
double printable_bound(double upper);

/// Adds in about twice the precision, so that terms may cancel.
class Sum {
 public:
  void add(Rounded term);
  void add_product(Rounded left, Rounded right);

  [[nodiscard]] Rounded total() const;
  /// The sum that plain addition gives, in the same order.
  [[nodiscard]] Rounded plain_total() const;

 private:
  double sum_ = 0;
  double lost_ = 0;  // by sum_
  double error_ = 0;
};

}  // namespace specbundle
