#include "base/rounded.hpp"

#include <cmath>

namespace specbundle {
namespace {

/// Knuth's two-sum: sum += term, and the result is exactly what that lost.
double add_and_lose(double& sum, double term) {
  const double next = sum + term;
  const double taken = next - sum;
  const double lost = (sum - (next - taken)) + (term - taken);
  sum = next;
  return lost;
}

/// The part of a product's error that its remainder, from a fused multiply-add, does not show.
double hidden_error(Rounded left, Rounded right) {
  constexpr double kLeastExactRemainder = 0x1p-960;
  const bool tiny = left.value != 0 && right.value != 0 && std::abs(left.value * right.value) < kLeastExactRemainder;
  if (!tiny && left.error == 0 && right.error == 0) return 0;
  if ((left.value == 0 && left.error == 0) || (right.value == 0 && right.error == 0)) return 0;
  return std::abs(left.value) * right.error + left.error * (std::abs(right.value) + right.error) + 3 * kUnderflow;
}

/// Each binary place takes one decimal place, and 15 digits always read back.
bool prints_exactly(double value) {
  if (value == std::floor(value)) return std::abs(value) <= 0x1p53 || std::isinf(value);
  for (int places = 1; places <= 15; ++places) {
    const double scaled = std::ldexp(value, places);
    if (scaled == std::floor(scaled)) return std::abs(value) < std::pow(10, 15 - places);
  }
  return false;
}

}  // namespace

double printable_bound(double upper) {
  return prints_exactly(upper) ? upper : std::nextafter(upper, std::numeric_limits<double>::infinity());
}

double Rounded::upper() const {
  double sum = value;
  return add_and_lose(sum, error) > 0 ? std::nextafter(sum, std::numeric_limits<double>::infinity()) : sum;
}

Rounded operator+(Rounded left, Rounded right) {
  const double lost = add_and_lose(left.value, right.value);
  return {left.value, inflated(std::abs(lost) + left.error + right.error)};
}

Rounded operator*(Rounded left, Rounded right) {
  const double product = left.value * right.value;
  return {product, inflated(std::abs(std::fma(left.value, right.value, -product)) + hidden_error(left, right))};
}

void Sum::add(Rounded term) { error_ += term.error + std::abs(add_and_lose(lost_, add_and_lose(sum_, term.value))); }

void Sum::add_product(Rounded left, Rounded right) {
  const double product = left.value * right.value;
  add({product, hidden_error(left, right)});
  error_ += std::abs(add_and_lose(lost_, std::fma(left.value, right.value, -product)));
}

Rounded Sum::total() const { return Rounded{sum_, error_} + Rounded{lost_}; }

Rounded Sum::plain_total() const { return {sum_, inflated(error_ + std::abs(lost_))}; }

}  // namespace specbundle
