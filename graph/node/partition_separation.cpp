#include "graph/node/partition_separation.hpp"

#include "graph/node/separation.hpp"

namespace specbundle::graph {
namespace {

class PartitionSeparation {
 public:
  PartitionSeparation(const NodePoint& point, int parts)
      : order_(point.order()), parts_(parts), x_(order_, order_), field_(order_) {
    lower_gram(point.axes, x_);
    mirror(x_);
  }

  void find_pairs(Violations& found) const {
    const auto least = static_cast<float>(least_square(2, parts_));
    for (int i = 0; i < order_; ++i) {
      for (int j = 0; j < i; ++j)
        found.offer({{member_of(i, false), member_of(j, false)}, 2}, least - 2 - 2 * x_[i][j]);
    }
  }

  /// Two rows that are each in the part of a third are in one part. This takes the worst third for each pair.
  void find_triangles(Violations& found) const {
    for (int i = 0; i < order_; ++i) {
      for (int j = 0; j < i; ++j) {
        const float violation = 2 * ((row(i) + row(j)).maxCoeff() - x_[i][j] - 1);
        if (!Violations::counts(violation)) continue;
        int k = 0;
        (row(i) + row(j)).maxCoeff(&k);
        found.offer({{member_of(i, false), member_of(j, false), member_of(k, true)}, 3}, violation);
      }
    }
  }

  /// Adds one or two members, in the place of others if it is full. Then exchanges members while that deepens it.
  void vary(Inequality inequality, Random& random, Violations& found) {
    std::ranges::shuffle(inequality.members(), random);
    const int size = std::min({inequality.size + 1 + static_cast<int>(random() % 2), Inequality::kMostMembers, order_});
    inequality.size = std::min<int>(inequality.size, size - 2 + (inequality.size + 1 == size ? 1 : 0));
    used_.clear();
    field_.setZero();
    squares_ = 0;
    sum_ = 0;
    for (const Member member : inequality.members()) add(member);
    if (inequality.size + 2 == size) add(inequality.slots[inequality.size++] = random() % (2UL * order_));
    inequality.slots[inequality.size++] = add_best();
    for (int hole = 0, unchanged = 0, count = 0; unchanged < size - 1 && count < order_; hole = (hole + 1) % size) {
      add(inequality.slots[hole] ^ 1U);
      const Member best = add_best();
      unchanged = std::exchange(inequality.slots[hole], best) == best ? unchanged + 1 : 0;
      ++count;
    }
    found.offer(inequality, static_cast<float>(least_square(sum_, parts_)) - squares_);
  }

 private:
  [[nodiscard]] Eigen::Map<const Eigen::ArrayXf> row(int index) const { return {x_[index], order_}; }

  void add(Member member) {
    squares_ += 1 + 2 * sign_of(member) * field_[row_of(member)];
    field_ += sign_of(member) * row(row_of(member));
    sum_ += static_cast<int>(sign_of(member));
    used_.push_back(member);
    if (const auto twin = std::ranges::find(used_, member ^ 1U); twin != used_.end()) {
      used_.erase(twin);
      used_.pop_back();
    }
  }

  /// On a row that b does not use.
  Member add_best() {
    std::array<float, Inequality::kMostMembers> saved = {};
    for (std::size_t k = 0; k < used_.size(); ++k) saved[k] = std::exchange(field_[row_of(used_[k])], 0.0F);
    const float low = field_.minCoeff(), high = field_.maxCoeff();
    const bool is_negative = least_square(sum_ - 1, parts_) + 2 * high > least_square(sum_ + 1, parts_) - 2 * low;
    const auto best = static_cast<int>(std::ranges::find(field_, is_negative ? high : low) - field_.begin());
    for (std::size_t k = used_.size(); k-- > 0;) field_[row_of(used_[k])] = saved[k];
    const Member member = member_of(std::min(best, order_ - 1), is_negative);
    add(member);
    return member;
  }

  int order_, parts_;
  Panel x_;

  // The state of vary().
  std::vector<Member> used_;
  Eigen::ArrayXf field_;  // X b
  float squares_ = 0;     // b'X b
  int sum_ = 0;
};

}  // namespace

void separate_partitions(NodePoint& point, int parts, Random& random) {
  PartitionSeparation separation(point, parts);
  Violations found;
  separation.find_pairs(found);
  found.move_to(point);
  separation.find_triangles(found);
  found.move_to(point);
  std::vector<Inequality>& inequalities = point.inequalities;
  for (int attempt = 0; !inequalities.empty() && attempt < Violations::kNewPerRow * point.order(); ++attempt)
    separation.vary(inequalities[random() % inequalities.size()], random, found);
  found.move_to(point);
  sort_and_join(inequalities);
}

}  // namespace specbundle::graph
