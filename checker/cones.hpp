// Products of cones, and proofs that a whole box of points lies in them.
#pragma once

#include <mpfr.h>

#include "inertia.hpp"

namespace check {

/// As the Conic Benchmark Format defines them. The positive and the negative numbers include 0.
enum class Kind { free, zero, positive, negative, quadratic, rotated, psd, exp, dual_exp, power, dual_power };

/// It has the indices from `first` on. A matrix has one for each of its rows.
struct Cone {
  Kind kind;
  int first, size;
  Number exponent;
};

/// (i, i) for a scalar, and (i, j) with i <= j for an entry of a matrix.
using Place = Pair;

struct Space {
  void add(Kind kind, int size, const Number& exponent = 0) {
    if (size > kLargestSize - this->size()) throw Unreadable("the input has too many variables or rows");
    cones.push_back({kind, this->size(), size, exponent});
    owners.insert(owners.end(), size, static_cast<int>(cones.size()) - 1);
  }

  [[nodiscard]] int size() const { return static_cast<int>(owners.size()); }
  [[nodiscard]] Kind kind(int i) const { return cones[owners[i]].kind; }
  [[nodiscard]] bool has(int i, int j) const { return i == j || (owners[i] == owners[j] && kind(i) == Kind::psd); }
  /// Whether the index belongs to a psd matrix or to a scalar that is not negative. These cones are their own duals.
  [[nodiscard]] bool is_square(int i) const { return kind(i) == Kind::psd || kind(i) == Kind::positive; }

  std::vector<Cone> cones;
  std::vector<int> owners;  // for each index
};

/// The numbers within the radius of the centre.
struct Interval {
  Number centre, radius;
};

/// The places that it lacks are 0.
using Box = std::map<Place, Interval>;

/// At most the logarithm of a positive number. MPFR rounds both steps down.
inline Number logarithm_below(const Number& number) {
  mpfr_t value;
  mpfr_init2(value, 128);
  mpfr_set_q(value, number.get_mpq_t(), MPFR_RNDD);
  mpfr_log(value, value, MPFR_RNDD);
  Number result;
  mpfr_get_q(result.get_mpq_t(), value);
  mpfr_clear(value);
  return result;
}

/// x >= y exp(z / y)
inline bool is_in_exponential(const Number& x, const Number& y, const Number& z) {
  if (y == 0) return x >= 0 && z <= 0;
  return x > 0 && y > 0 && z <= y * logarithm_below(x / y);
}

/// x^a y^(1 - a) >= |z|
inline bool is_in_power(const Number& x, const Number& y, const Number& z, const Number& a) {
  if (z == 0) return x >= 0 && y >= 0;
  return x > 0 && y > 0 && a * logarithm_below(x / abs(z)) + (1 - a) * logarithm_below(y / abs(z)) >= 0;
}

/// A cone is convex, so the eight corners decide.
inline void check_triple(Kind kind, const Number& a, const std::vector<Interval>& box) {
  for (unsigned corner = 0; corner < 8; ++corner) {
    std::array<Number, 3> point;
    for (unsigned k = 0; k < 3; ++k) point[k] = box[k].centre + ((corner >> k & 1U) != 0 ? 1 : -1) * box[k].radius;
    const auto& [x, y, z] = point;
    if (kind == Kind::exp) rule(is_in_exponential(x, y, z), "a point is outside an exponential cone");
    if (kind == Kind::dual_exp) rule(is_in_exponential(x, -z, z - y), "a point is outside a dual exponential cone");
    if (kind == Kind::power) rule(is_in_power(x, y, z, a), "a point is outside a power cone");
    if (kind == Kind::dual_power) rule(is_in_power(x / a, y / (1 - a), z, a), "a point is outside a dual power cone");
  }
}

/// x y >= |rest|^2, with y = x in a second-order cone, and with twice the second element as y in a rotated one.
inline void check_quadratic(bool is_rotated, const std::vector<Interval>& box) {
  const Number x = box[0].centre - box[0].radius, y = is_rotated ? Number(2 * (box[1].centre - box[1].radius)) : x;
  Number squares;
  for (const auto& [centre, radius] : std::span(box).subspan(is_rotated ? 2 : 1))
    squares += (abs(centre) + radius) * (abs(centre) + radius);
  rule(x >= 0 && y >= 0 && x * y >= squares, "a point is outside a second-order cone");
}

inline Kind dual_of(Kind kind) {
  using enum Kind;
  const std::array duals = {zero, free, positive, negative, quadratic, rotated, psd, dual_exp, exp, dual_power, power};
  return duals[static_cast<int>(kind)];
}

/// Refuses unless all of the box lies in the cones, or in their duals. The hint is for the matrices' factorisation.
inline void check_in_cones(const Box& box, const Space& space, bool of_duals, const std::vector<int>& hint) {
  const auto kind_of = [&](int index) { return of_duals ? dual_of(space.kind(index)) : space.kind(index); };
  Matrices matrices{space.size()};
  std::set<const Cone*> curved;
  for (const auto& [place, interval] : box) {
    const auto& [centre, radius] = interval;
    const Kind kind = kind_of(place.first);
    if (kind == Kind::psd) {
      matrices.entries.push_back({place.first, place.second, centre});
      if (radius != 0) matrices.radii.push_back({place.first, place.second, radius});
    } else if (kind > Kind::negative) {
      curved.insert(&space.cones[space.owners[place.first]]);
    } else if (kind != Kind::free) {
      rule((kind == Kind::negative || centre >= radius) && (kind == Kind::positive || centre <= -radius),
           "a scalar has the wrong sign");
    }
  }
  for (const Cone* cone : curved) {
    std::vector<Interval> own;
    for (int i = cone->first; i < cone->first + cone->size; ++i)
      own.push_back(box.contains({i, i}) ? box.at({i, i}) : Interval());
    cone->kind < Kind::psd ? check_quadratic(cone->kind == Kind::rotated, own)
                           : check_triple(kind_of(cone->first), cone->exponent, own);
  }
  rule(has_few_negative_eigenvalues(matrices, 0, hint), "a matrix is not proved positive semidefinite");
}

}  // namespace check
