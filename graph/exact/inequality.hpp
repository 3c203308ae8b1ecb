// A sum of an odd number of terms 1 and -1 is never 0, so (b'x)^2 >= 1 if b is the sum of an odd number of signed unit
// vectors. Three give the triangle inequalities, five the pentagonal and seven the heptagonal ones.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace specbundle::graph {

/// Twice a row, plus 1 for a minus sign.
using Member = std::uint16_t;

inline int row_of(Member member) { return member / 2; }
inline float sign_of(Member member) {
  static constexpr std::array kSigns = {1.0F, -1.0F};
  return kSigns[member % 2];
}
inline Member member_of(int row, bool negative) { return static_cast<Member>(2 * row + (negative ? 1 : 0)); }

struct Inequality {
  static constexpr int kMostMembers = 7;

  [[nodiscard]] std::span<const Member> members() const { return {slots.data(), size}; }
  [[nodiscard]] std::span<Member> members() { return {slots.data(), size}; }

  /// Sorts the members, cancels opposite ones, makes the first positive and sets the key.
  void normalise();

  std::array<Member, kMostMembers> slots = {};
  std::uint16_t size = 0;
  /// A hash that sorts by size first. A collision only loses an inequality.
  std::uint32_t key = 0;
  float multiplier = 0;
};

/// Sorts by key. Repeats become one, with the sum of their multipliers.
void sort_and_join(std::vector<Inequality>& inequalities);

}  // namespace specbundle::graph
