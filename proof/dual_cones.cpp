#include "proof/dual_cones.hpp"

#include <numbers>

#include "base/require.hpp"
#include "proof/certificate.hpp"

namespace specbundle::proof {
namespace {

/// The box's ends in one cone.
struct Ends {
  [[nodiscard]] double low(Index k) const { return Rounded{dual[first + k], radii[first + k]}.lower(); }
  [[nodiscard]] double high(Index k) const { return Rounded{dual[first + k], radii[first + k]}.upper(); }
  [[nodiscard]] double size(Index k) const { return std::max(high(k), -low(k)); }

  const Vector &dual, &radii;
  Index first;
};

bool is_in_second_order(const Ends& z, Index size) {
  Sum squares;
  squares.add_product({z.low(0)}, {z.low(0)});
  for (Index k = 1; k < size; ++k) squares.add_product({-z.size(k)}, {z.size(k)});
  return z.low(0) >= 0 && squares.total().lower() >= 0;
}

// (-a, v, w) is in the dual if v >= a (log(a / w) - 1). That is convex in a, so the two ends of a suffice.
bool is_in_dual_exponential(const Ends& z) {
  if (z.size(0) == 0) return z.low(1) >= 0 && z.low(2) >= 0;
  const auto holds = [&](double a) {
    return (Rounded{a} * (logarithm(a) + negated(logarithm(z.low(2))) + Rounded{-1})).upper() <= z.low(1);
  };
  return z.high(0) < 0 && z.low(2) > 0 && holds(-z.low(0)) && holds(-z.high(0));
}

// (u, v, w) is in the dual if |w| <= (u / a)^a (v / (1 - a))^(1 - a).
bool is_in_dual_power(const Ends& z, Rounded exponent) {
  if (z.size(2) == 0) return z.low(0) >= 0 && z.low(1) >= 0;
  const Rounded rest = Rounded{1} + negated(exponent);
  if (!(z.low(0) > 0 && z.low(1) > 0 && exponent.lower() > 0 && rest.lower() > 0)) return false;
  const auto term = [](Rounded share, double number) {
    return share * (logarithm(number) + negated(logarithm(share.upper())));
  };
  return (term(exponent, z.low(0)) + term(rest, z.low(1)) + negated(logarithm(z.size(2)))).lower() >= 0;
}

/// To a block-diagonal matrix.
void append_block(const Ends& z, Index order, Enclosure& blocks) {
  const Index corner = blocks.sparse.order();
  for (Index col = 0; col < order; ++col) {
    for (Index row = 0; row <= col; ++row) {
      blocks.sparse.rows.push_back(corner + row);
      blocks.sparse.values.push_back(z.dual[z.first + row * order + col]);
      blocks.errors.push_back(z.radii[z.first + row * order + col]);
    }
    blocks.sparse.starts.push_back(std::ssize(blocks.errors));
  }
}

/// The prover weighs errors by the diagonal, which magnifies even ones where that is very uneven. They are then taken
/// off the diagonal as plain sums.
bool is_psd(Enclosure matrix) {
  CholeskyProver prover(kInfinity, kInfinity);
  const bool has_errors = std::ranges::any_of(matrix.errors, [](double error) { return error != 0; });
  if (has_errors && prover.prove(matrix) == Verdict::proved) return true;
  const Vector margins = matrix.error_margin(Vector::Ones(matrix.sparse.order()));
  for (Index k = 0; k < margins.size(); ++k)
    matrix.sparse.diagonal(k) = Rounded{matrix.sparse.diagonal(k), inflated(margins[k])}.lower();
  std::ranges::fill(matrix.errors, 0);
  return prover.prove(std::move(matrix)) == Verdict::proved;
}

}  // namespace

// With number = m 2^k and t = (m - 1) / (m + 1), it is k log 2 + 2 (t + t^3 / 3 + ...). Here |t| < 0.18, so the terms
// that are left out are below 1e-19, and the roundings of the series add up to less than 16 u.
Rounded logarithm(double number) {
  constexpr int kTerms = 12;
  int power = 0;
  double mantissa = std::frexp(number, &power);
  if (mantissa < 0.7) {
    mantissa *= 2;
    --power;
  }
  const double t = (mantissa - 1) / (mantissa + 1);
  double series = 0;
  for (int k = kTerms - 1; k >= 0; --k) series = series * (t * t) + 1.0 / (2 * k + 1);
  return Rounded{1.0 * power} * Rounded{std::numbers::ln2, kUnitRoundoff} + Rounded{2 * t * series, 17 * kUnitRoundoff};
}

bool lies_in_dual_cones(const ConicProgram& program, const Vector& dual, const Vector& radii) {
  using Kind = ConeRows::Kind;
  if (!(dual.cwiseAbs() + radii).unaryExpr([](double size) { return size < kLargestValue; }).all()) return false;
  Enclosure blocks;
  for (const ConeRows& cone : cones_of(program)) {
    const Ends z{dual, radii, cone.first};
    for (Index k = 0; cone.kind == Kind::nonnegative && k < cone.size; ++k) {
      if (z.low(k) < 0) return false;
    }
    if (cone.kind == Kind::second_order && !is_in_second_order(z, cone.size)) return false;
    if (cone.kind == Kind::semidefinite) append_block(z, cone.order, blocks);
    if (cone.kind == Kind::exponential && !is_in_dual_exponential(z)) return false;
    if (cone.kind == Kind::power && !is_in_dual_power(z, as_meant(program, cone.exponent))) return false;
  }
  return blocks.errors.empty() || is_psd(std::move(blocks));
}

}  // namespace specbundle::proof
