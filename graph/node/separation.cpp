#include "graph/node/separation.hpp"

#include <algorithm>
#include <bit>

namespace specbundle::graph {
namespace {

// The largest of some positive floats and its place come from one maximum of integers, if the place replaces the last
// bits of each.
constexpr std::int32_t kPlaceBits = kLargestDense - 1;
static_assert(std::has_single_bit(unsigned{kLargestDense}));

/// Any stretch of it is a unit vector of bits. Writing single entries would stall the loads of whole packs.
constexpr std::array<std::int32_t, std::size_t{2}* kLargestDense> kWindow = [] {
  std::array<std::int32_t, std::size_t{2}* kLargestDense> window = {};
  window[kLargestDense] = INT32_MAX;
  return window;
}();

template <int Lanes>
std::int32_t largest_lane(const typename kernels::Simd<std::int32_t, Lanes>::Pack& pack) {
  if constexpr (Lanes == 2) {
    return std::max<std::int32_t>(pack[0], pack[1]);
  } else {
    using Half = kernels::Simd<std::int32_t, Lanes / 2>;
    const auto* const lanes = reinterpret_cast<const std::int32_t*>(&pack);
    const typename Half::Pack &low = Half::at(lanes), &high = Half::at(lanes + Lanes / 2);
    const typename Half::Pack larger = low > high ? low : high;
    return largest_lane<Lanes / 2>(larger);
  }
}

/// `tag(k, bits)` sets the bits of the floats from place k on.
template <int Lanes, typename Tag>
int place_of_largest(int first, int end, Tag tag) {
  using Tags = kernels::Simd<std::int32_t, Lanes>;
  static constexpr std::array<std::int32_t, 16> kCounting = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  first -= first % Lanes;
  typename Tags::Pack best = {}, tagged = {}, places = Tags::at(kCounting.data()) + first;
  for (int k = first; k < end; k += Lanes, places += Lanes) {
    tag(k, tagged);
    tagged = (tagged & ~kPlaceBits) | places;
    best = tagged > best ? tagged : best;
  }
  return std::min(largest_lane<Lanes>(best) & kPlaceBits, end - 1);
}

class Separation {
 public:
  explicit Separation(const NodePoint& point)
      : order_(point.order()), x_(order_, order_), field_(x_.stride()), allowed_(x_.stride()) {
    lower_gram(point.axes, x_);
    mirror(x_);
  }

  /// The worst one for each pair of rows.
  template <int Lanes>
  void find_triangles() {
    using Reals = kernels::Simd<float, Lanes>;
    using Bits = typename kernels::Simd<std::int32_t, Lanes>::Pack;
    for (int i = 0; i < order_; ++i) {
      for (int j = i + 1; j + 1 < order_; ++j) {
        const float *const one = x_[i], *const other = x_[j], common = one[j];
        const int k = place_of_largest<Lanes>(j + 1, order_, [=](int at, Bits& bits) {
          const Bits sum = reinterpret_cast<Bits>(Reals::at(one + at) + Reals::at(other + at)) & INT32_MAX;
          const Bits difference = reinterpret_cast<Bits>(Reals::at(one + at) - Reals::at(other + at)) & INT32_MAX;
          const auto alike = reinterpret_cast<Bits>(reinterpret_cast<typename Reals::Pack>(sum) - common);
          const auto unlike = reinterpret_cast<Bits>(reinterpret_cast<typename Reals::Pack>(difference) + common);
          bits = alike > unlike ? alike : unlike;
        });
        const float alike = std::abs(one[k] + other[k]) - common, unlike = std::abs(one[k] - other[k]) + common;
        const float violation = 2 * std::max(alike, unlike) - 2;
        if (!Violations::counts(violation) || k <= j) continue;
        const float field = one[k] + (unlike > alike ? -other[k] : other[k]);
        found.offer({{member_of(i, false), member_of(j, unlike > alike), member_of(k, field > 0)}, 3}, violation);
      }
    }
  }

  /// Puts two more members in, in the place of two others if it is full. Then exchanges members while that shortens
  /// R'b.
  template <int Lanes>
  void vary(Inequality inequality, std::uint64_t chance) {
    const std::span<Member> slots = inequality.slots;
    std::ranges::fill(field_, 0.0F);
    std::fill_n(allowed_.begin(), order_, INT32_MAX);
    const auto row = static_cast<int>((chance >> 32U) % order_);
    if (inequality.size + 2 > std::min(Inequality::kMostMembers, order_)) {
      std::swap(slots[(chance & 0xFFU) % inequality.size], slots[inequality.size - 1]);
      std::swap(slots[(chance >> 8U & 0xFFU) % (inequality.size - 1)], slots[inequality.size - 2]);
      inequality.size -= 2;
    }
    // All but one go in first, and `hole` is the slot that is out.
    for (int k = 0; k + 1 < inequality.size; k += 2) add_two<Lanes>(slots[k], slots[k + 1]);
    const Member last = slots[inequality.size - 1];
    const bool is_taken = std::ranges::find(inequality.members(), row, row_of) != inequality.members().end();
    if (is_taken) return;
    slots[inequality.size] = member_of(row, field_[row] + sign_of(last) * x_[row_of(last)][row] > 0);
    Member best = add_two<Lanes>(last, slots[inequality.size]);
    inequality.size += 2;
    int hole = inequality.size - 1;
    // Only a cycle among ties meets the limit on the count.
    for (int count = 0, unchanged = -1; unchanged < inequality.size - 1 && count < order_; ++count) {
      slots[hole] = best;
      hole = hole + 1 == inequality.size ? 0 : hole + 1;
      best = add_two<Lanes>(best, slots[hole] ^ 1U);
      unchanged = best == slots[hole] ? std::max(unchanged, 0) + 1 : 0;
    }
    slots[hole] = best;
    float squares = 1 + sign_of(best) * field_[row_of(best)];
    for (int k = 0; k < inequality.size; ++k) squares += sign_of(slots[k]) * field_[row_of(slots[k])];
    found.offer(inequality, 1 - squares);
  }

  Violations found;

 private:
  /// Adds them to b. Returns the member, on a row that b does not use, that would then shorten R'b most.
  template <int Lanes>
  Member add_two(Member one, Member other) {
    using Reals = kernels::Simd<float, Lanes>;
    using Tags = kernels::Simd<std::int32_t, Lanes>;
    const float *const first = x_[row_of(one)], *const second = x_[row_of(other)];
    const std::int32_t* const window = kWindow.data() + kLargestDense;
    const int best = place_of_largest<Lanes>(
        0, order_, [=, field = field_.data(), allowed = allowed_.data()](int k, typename Tags::Pack& bits) {
          const typename Reals::Pack sum =
              Reals::at(field + k) + sign_of(one) * Reals::at(first + k) + sign_of(other) * Reals::at(second + k);
          Reals::at(field + k) = sum;
          bits = Tags::at(allowed + k) ^= Tags::at(window - row_of(one) + k) ^ Tags::at(window - row_of(other) + k);
          bits &= reinterpret_cast<typename Tags::Pack>(sum);
        });
    return member_of(best, field_[best] > 0);
  }

  int order_;
  Panel x_;

  // The state of vary().
  kernels::Array<float> field_;  // X b
  kernels::Array<std::int32_t> allowed_;
};

}  // namespace

void Violations::keep(Inequality inequality, float violation) {
  inequality.multiplier = violation;
  found_.push_back(inequality);
}

void Violations::move_to(NodePoint& point) {
  const auto end = found_.begin() + std::min(kNewPerRow * point.order(), std::ssize(found_));
  std::ranges::nth_element(found_, end, std::greater(), &Inequality::multiplier);
  std::for_each(found_.begin(), end, [&](const Inequality& found) {
    point.inequalities.push_back({found.slots, found.size});
    point.inequalities.back().normalise();
  });
  found_.clear();
}

void separate(NodePoint& point, Random& random) {
  Separation separation(point);
  std::vector<Inequality>& inequalities = point.inequalities;
  with_lanes([&](auto lanes) { separation.find_triangles<lanes>(); });
  separation.found.move_to(point);
  for (int attempt = 0; !inequalities.empty() && attempt < Violations::kNewPerRow * point.order(); ++attempt) {
    const Inequality& seed = inequalities[random() % inequalities.size()];
    with_lanes([&, chance = random()](auto lanes) { separation.vary<lanes>(seed, chance); });
  }
  separation.found.move_to(point);
  sort_and_join(inequalities);
}

}  // namespace specbundle::graph
