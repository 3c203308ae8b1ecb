#include "graph/exact/node_point.hpp"

#include <algorithm>

#include "search/bytes.hpp"

namespace specbundle::graph {
namespace {

constexpr float kEntrySteps = 127.5;  // so that no entry becomes 0, where an axis would be stuck
// A multiplier is stored as its logarithm, which covers 2^-16 to 2^5 in steps of 6%.
constexpr float kStepsPerOctave = 12;
constexpr float kOctavesBelowOne = 16;

// With inequalities, the rank of X is about this times the root of the order.
constexpr double kWidthPerRoot = 2.2;
// An axis counts towards the rank if its squared length exceeds this.
constexpr double kLeastUsedLength = 0.015;
// R keeps this share of spare axes, without which it can stop at a saddle.
constexpr double kSpareShare = 0.25;
// An axis of zeros has no gradient, so one that has nearly vanished gets noise of this squared length.
constexpr double kSeedLength = 0.003;

/// At least `wanted`, as far as the order allows, and in whole tiles.
int width_for(int order, Index wanted) {
  const auto usual = static_cast<Index>(kWidthPerRoot * std::sqrt(order));
  const auto width = static_cast<int>(std::min<Index>(std::max(wanted, usual), order));
  return (width + Panel::kTileRows - 1) / Panel::kTileRows * Panel::kTileRows;
}

}  // namespace

NodePoint NodePoint::random(int order, Random& random) {
  const int width = width_for(order, 0);
  NodePoint point{Panel(width, order)};
  const Factor start = dense::gaussian(width, order, random);
  for (int axis = 0; axis < width; ++axis) std::copy_n(start.row(axis).begin(), order, point.axes[axis]);
  normalise_columns(point.axes);
  return point;
}

std::string NodePoint::pack() const {
  search::ByteWriter out;
  out.count(axes.rows());
  for (int axis = 0; axis < axes.rows(); ++axis) {
    for (const float entry : std::span(axes[axis], order()))
      out.byte(static_cast<unsigned>(std::clamp((entry + 1) * kEntrySteps + 0.5F, 0.0F, 255.0F)));
  }
  out.count(inequalities.size());
  for (const Inequality& inequality : inequalities) {
    const float level = kStepsPerOctave * (std::log2(inequality.multiplier) + kOctavesBelowOne) + 0.5F;
    out.byte(level > 0 ? static_cast<unsigned>(std::min(level, 255.0F)) : 0);
    out.byte(inequality.size / 2);
    for (int previous = 0; const Member member : inequality.members())
      out.count(member - 2 * std::exchange(previous, row_of(member)));
  }
  out.bytes.shrink_to_fit();
  return std::move(out.bytes);
}

NodePoint NodePoint::unpack(std::string_view bytes, int order) {
  search::ByteReader in(bytes);
  NodePoint point{Panel(static_cast<int>(in.count(kLargestBranched)), order)};
  search::ByteReader::expect(point.axes.rows() > 0);
  for (int axis = 0; axis < point.axes.rows(); ++axis) {
    for (float& entry : std::span(point.axes[axis], order)) entry = static_cast<float>(in.byte()) - kEntrySteps;
  }
  normalise_columns(point.axes);
  point.inequalities.resize(in.length());
  for (Inequality& inequality : point.inequalities) {
    inequality.multiplier = std::exp2(static_cast<float>(in.byte()) / kStepsPerOctave - kOctavesBelowOne);
    inequality.size = 2 * in.count(Inequality::kMostMembers / 2) + 1;
    for (int previous = 0; Member & member : inequality.members()) {
      member = Index{2} * previous + in.count(2 * (order - previous) - 1);
      previous = row_of(member);
    }
  }
  return point;
}

void NodePoint::apply(Merge merge) {
  Panel merged(axes.rows(), order() - 1);
  for (int axis = 0; axis < axes.rows(); ++axis) {
    const float* const from = axes[axis];
    std::copy(from + merge.drop + 1, from + order(), std::copy_n(from, merge.drop, merged[axis]));
  }
  axes = std::move(merged);
  for (Inequality& inequality : inequalities) {
    for (Member& member : inequality.members()) {
      if (row_of(member) == merge.drop) {
        member = member_of(merge.keep, (sign_of(member) < 0) != merge.opposite);
      } else if (row_of(member) > merge.drop) {
        member -= 2;
      }
    }
    inequality.normalise();
  }
  std::erase_if(inequalities, [](const Inequality& inequality) { return inequality.size == 1; });
  sort_and_join(inequalities);
}

void NodePoint::drop_idle() {
  std::erase_if(inequalities, [](const Inequality& inequality) { return inequality.multiplier == 0; });
}

Matrix NodePoint::align(Random& random) {
  const Factor old = factor();
  const dense::Eigenpairs principal = dense::eigenpairs(dense::gram(old));
  const Index used = (principal.values.array() > kLeastUsedLength).count();
  const int width = width_for(order(), used + static_cast<Index>(std::ceil(kSpareShare * real(used))));
  const Matrix turned = dense::product(old, principal.vectors);
  axes = Panel(width, order());
  const auto noise = static_cast<float>(std::sqrt(kSeedLength / order()));
  for (int axis = 0; axis < width; ++axis) {
    if (axis < turned.cols()) std::copy_n(&turned(0, axis), order(), axes[axis]);
    if (axis < turned.cols() && principal.values[axis] > kSeedLength / 4) continue;
    for (float& entry : std::span(axes[axis], order())) entry += random() % 2 == 0 ? noise : -noise;
  }
  normalise_columns(axes);
  return principal.vectors;
}

Factor NodePoint::factor() const {
  Factor result(order(), axes.rows());
  for (int axis = 0; axis < axes.rows(); ++axis) std::copy_n(axes[axis], order(), result.col(axis).begin());
  return result;
}

}  // namespace specbundle::graph
