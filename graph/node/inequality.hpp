// A sum of an odd number of terms 1 and -1 is never 0, so (b'x)^2 >= 1 if b is the sum of an odd number of signed unit
// vectors. Three give the triangle inequalities, five the pentagonal and seven the heptagonal ones.
//
// With K parts, b'X b is least if the parts share the sum of b as evenly as they can. If K leaves the remainder r of
// that sum, b'X b >= r (K - r) / (K - 1). That also gives the least entry of X, and the clique inequalities.
#pragma once

#include <cstdint>

#include "graph/node/node_sdp.hpp"

namespace specbundle::graph {

/// Twice a row, plus 1 for a minus sign.
using Member = std::uint16_t;

inline int row_of(int member) { return member / 2; }
inline float sign_of(int member) {
  static constexpr std::array kSigns = {1.0F, -1.0F};
  return kSigns[member & 1];
}
inline Member member_of(int row, bool negative) { return static_cast<Member>(2 * row + (negative ? 1 : 0)); }
inline Member member_after(const Contraction& contraction, int member) {
  const Contraction::Place place = contraction[row_of(member)];
  return member_of(place.row, (sign_of(member) < 0) != place.opposite);
}

/// Of b'X b, where the entries of b have this sum.
inline double least_square(int sum, int parts) {
  const double rest = std::abs(sum) % parts;
  return rest * (parts - rest) / (parts - 1);
}

struct Inequality {
  static constexpr int kMostMembers = 7;

  [[nodiscard]] std::span<const Member> members() const { return {slots.data(), size}; }
  [[nodiscard]] std::span<Member> members() { return {slots.data(), size}; }
  [[nodiscard]] double least_square(int parts) const;

  /// Sorts the members, cancels opposite ones, makes the first positive and sets the key.
  void normalise();

  std::array<Member, kMostMembers> slots = {};
  std::uint8_t size = 0;
  /// Every solution of the node meets it with equality, so its multiplier may be negative.
  bool is_equation = false;
  /// A hash that sorts by size first. A collision only loses an inequality.
  std::uint32_t key = 0;
  float multiplier = 0;
};

/// Sorts by key. Repeats become one, with the sum of their multipliers.
void sort_and_join(std::vector<Inequality>& inequalities);

}  // namespace specbundle::graph
