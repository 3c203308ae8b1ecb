#include "graph/node/inequality.hpp"

#include <algorithm>

#include "base/hash.hpp"

namespace specbundle::graph {

double Inequality::least_square(int parts) const {
  int sum = 0;
  for (const Member member : members()) sum += member % 2 == 0 ? 1 : -1;
  return graph::least_square(sum, parts);
}

void Inequality::normalise() {
  const auto sort = [&] {
    for (int k = 1; k < size; ++k) {
      for (int at = k; at > 0 && slots[at - 1] > slots[at]; --at) std::swap(slots[at - 1], slots[at]);
    }
  };
  sort();
  std::uint8_t kept = 0;
  for (const Member member : members()) {
    if (kept > 0 && (slots[kept - 1] ^ member) == 1) {
      --kept;
    } else {
      slots[kept++] = member;
    }
  }
  size = kept;
  const Member mirror = slots[0] % 2;
  std::uint32_t hash = 0;
  for (Member& member : members()) hash += hashed(1, member ^= mirror);
  key = std::uint32_t{size} << 28U | hash >> 4U;
}

void sort_and_join(std::vector<Inequality>& inequalities) {
  const auto unsorted = std::ranges::is_sorted_until(inequalities, {}, &Inequality::key);
  std::ranges::sort(unsorted, inequalities.end(), {}, &Inequality::key);
  std::ranges::inplace_merge(inequalities, unsorted, {}, &Inequality::key);
  std::size_t kept = 0;
  for (const Inequality& next : inequalities) {
    if (kept > 0 && inequalities[kept - 1].key == next.key) {
      Inequality& first = inequalities[kept - 1];
      if (!std::ranges::equal(first.members(), next.members())) continue;
      first.multiplier += next.multiplier;
      first.is_equation = first.is_equation || next.is_equation;
    } else {
      inequalities[kept++] = next;
    }
  }
  inequalities.resize(kept);
}

}  // namespace specbundle::graph
