#include "graph/exact/separation.hpp"

#include <algorithm>
#include <bit>

#include "base/kernels.hpp"

namespace specbundle::graph {
namespace {

// The largest of some positive floats and its place come from one maximum of integers, if the place replaces the last
// bits of each.
constexpr std::int32_t kPlaceBits = kLargestBranched - 1;
static_assert(std::has_single_bit(unsigned{kLargestBranched}));

using Reals = kernels::Simd<float>;
using Tags = kernels::Simd<std::int32_t>;

/// `tag(k)` gives the bits of the floats from place k on.
template <typename Tag>
[[gnu::always_inline]] inline int place_of_largest(int first, int end, Tag tag) {
  Tags::Pack best = {};
  Tags::Pack places = Tags::Pack{0, 1, 2, 3, 4, 5, 6, 7} + first;
  for (int k = first; k < end; k += kernels::kLanes, places += kernels::kLanes) {
    Tags::Pack tagged;
    tag(k, tagged);
    tagged = (tagged & ~kPlaceBits) | places;
    best = tagged > best ? tagged : best;
  }
  std::int32_t largest = 0;
  for (int lane = 0; lane < kernels::kLanes; ++lane) largest = std::max(largest, best[lane]);
  return largest & kPlaceBits;
}

/// The k from `first` on at which the triangle with two rows of X, whose common entry is given, is most violated.
SPECBUNDLE_KERNEL int worst_third(const float* one, const float* other, float common, int first, int end) {
  return place_of_largest(first, end, [=](int k, Tags::Pack& tagged) __attribute__((always_inline)) {
    const auto sum = reinterpret_cast<Tags::Pack>(Reals::at(one + k) + Reals::at(other + k)) & INT32_MAX;
    const auto difference = reinterpret_cast<Tags::Pack>(Reals::at(one + k) - Reals::at(other + k)) & INT32_MAX;
    const auto alike = reinterpret_cast<Tags::Pack>(reinterpret_cast<Reals::Pack>(sum) - common);
    const auto unlike = reinterpret_cast<Tags::Pack>(reinterpret_cast<Reals::Pack>(difference) + common);
    tagged = alike > unlike ? alike : unlike;
  });
}

/// field += sign * row, and then the place of its largest entry in size, among those that `allowed` does not zero.
SPECBUNDLE_KERNEL int add_and_find(float* field, float sign, const float* row, const std::int32_t* allowed, int end) {
  return place_of_largest(0, end, [=](int k, Tags::Pack& tagged) __attribute__((always_inline)) {
    const Reals::Pack sum = Reals::at(field + k) + sign * Reals::at(row + k);
    Reals::at(field + k) = sum;
    tagged = reinterpret_cast<Tags::Pack>(sum) & Tags::at(allowed + k);
  });
}

class Separation {
 public:
  explicit Separation(const NodePoint& point)
      : order_(point.order()),
        stride_(static_cast<int>(kernels::padded(order_))),
        gram_(order_, order_),
        field_(stride_),
        allowed_(stride_) {
    gram(point.axes, true, gram_);
  }

  void find_triangles() {
    for (int i = 0; i < order_; ++i) {
      for (int j = i + 1; j + 1 < order_; ++j) {
        const float ij = row(i)[j];
        const int k = worst_third(row(i), row(j), ij, (j + 1) / kernels::kLanes * kernels::kLanes, stride_);
        if (k <= j || k >= order_) continue;
        const bool unlike = std::abs(row(i)[k] - row(j)[k]) + ij > std::abs(row(i)[k] + row(j)[k]) - ij;
        const float field = row(i)[k] + (unlike ? -row(j)[k] : row(j)[k]);
        offer({{member_of(i, false), member_of(j, unlike), member_of(k, field > 0)}, 3},
              3 + 2 * (unlike ? -ij : ij) - 2 * std::abs(field));
      }
    }
  }

  /// Adds two members if there is room, and then exchanges members for as long as that shortens R'b.
  void grow(Inequality inequality, Random& random) {
    std::ranges::fill(field_, 0.0F);
    std::fill_n(allowed_.begin(), order_, INT32_MAX);
    squares_ = 0;
    for (const Member member : inequality.members()) add(member);
    if (inequality.size + 2 <= std::min<int>(TUNE(MAXK, 7), order_) && real(random() % 100) < TUNE(GROW, 100)) {
      inequality.slots[inequality.size++] = TUNE(RANDADD, 0) > 0 ? add(best_member(random() % order_)) : add(best_member(best_row_));
      inequality.slots[inequality.size++] = add(best_member(best_row_));
    } else {
      Member& member = inequality.slots[random() % inequality.size];
      add(member ^ 1U);
      member = add(best_member(best_row_));
    }
    for (int k = 0, unchanged = 0; unchanged < inequality.size - 1 && k < TUNE(SWAPS, 3) * inequality.size; ++k) {
      Member& member = inequality.slots[k % inequality.size];
      add(member ^ 1U, INT32_MAX);
      const Member best = add(best_member(best_row_));
      unchanged = std::exchange(member, best) == best ? unchanged + 1 : 0;
    }
    offer(inequality, squares_);
  }

  /// Moves the most violated of those found so far to `out`.
  void take(Index most, std::vector<Inequality>& out) {
    const auto end = found_.begin() + std::min(most, std::ssize(found_));
    std::ranges::nth_element(found_, end, std::greater(), &Inequality::multiplier);
    std::for_each(found_.begin(), end, [&](Inequality inequality) {
      inequality.multiplier = 0;
      inequality.normalise();
      out.push_back(inequality);
    });
    found_.clear();
  }

 private:
  [[nodiscard]] const float* row(int index) const { return gram_[index]; }
  [[nodiscard]] Member best_member(int index) const { return member_of(index, field_[index] > 0); }

  Member add(Member member, std::int32_t allowed = 0) {
    squares_ += 1 + 2 * sign_of(member) * field_[row_of(member)];
    allowed_[row_of(member)] = allowed;
    best_row_ = add_and_find(field_.data(), sign_of(member), row(row_of(member)), allowed_.data(), stride_);
    best_row_ = std::min(best_row_, order_ - 1);
    return member;
  }

  void offer(Inequality inequality, float squares) {
    inequality.multiplier = 1 - squares;
    if (inequality.multiplier > TUNE(VIOL, 0.02)) found_.push_back(inequality);
  }

  int order_, stride_;
  Panel gram_;
  /// With the violation in place of the multiplier.
  std::vector<Inequality> found_;

  // The state of grow().
  kernels::Array<float> field_;  // X b
  kernels::Array<std::int32_t> allowed_;
  float squares_ = 0;  // b'X b
  int best_row_ = 0;
};

}  // namespace

void separate(NodePoint& point, Random& random) {
  Separation separation(point);
  std::vector<Inequality>& inequalities = point.inequalities;
  const std::size_t known = inequalities.size();
  if (known == 0 || real(random() % 100) < TUNE(TRIP, 100)) separation.find_triangles();
  separation.take(TUNE(TRI, 3) * point.order(), inequalities);
  for (int attempt = 0; known > 0 && attempt < TUNE(TRIES, 4) * point.order(); ++attempt)
    separation.grow(inequalities[random() % inequalities.size()], random);
  separation.take(TUNE(BIG, 3) * point.order(), inequalities);
  sort_and_join(inequalities);
}

}  // namespace specbundle::graph
