// Exact numbers, and the two ways in which a check can fail. docs/certificates.md specifies all that this folder does.
#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdio>
#include <functional>
#include <map>
#include <numeric>
#include <optional>
#include <set>
#include <span>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <utility>

namespace check {

using Integer = mpz_class;
using Number = mpq_class;
using Pair = std::pair<int, int>;
__extension__ using Wide = __int128;

/// The most indices, vertices or items of a list.
inline constexpr int kLargestSize = 100'000'000;

/// A file cannot be read.
struct Unreadable : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The certificate does not hold for this input.
struct Refused : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A step of a proof: without any one of them, something false could be proved. The tests leave them out in turn.
void rule(bool holds, const char* reason);

/// What the checker needs to go on at all: a name that exists, or work within its limits.
inline void need(bool holds, const char* reason) {
  if (!holds) throw Refused(reason);
}

/// What is proved of a problem that is maximised.
struct Claims {
  std::optional<Number> lower, upper;
  bool is_infeasible = false, is_dual_infeasible = false;
};

inline Integer floor_of(const Number& x) { return Integer(x) - (x < 0 && x.get_den() != 1 ? 1 : 0); }
inline Number gain(const Number& weight) { return weight > 0 ? weight : 0; }

/// x * 2^power
inline Number shifted(const Number& x, long power) { return power >= 0 ? Number(x << power) : Number(x >> -power); }

inline Integer integer_of(Wide number) {
  return (Integer(static_cast<long>(number >> 64U)) << 64U) + static_cast<unsigned long>(number);
}

}  // namespace check
