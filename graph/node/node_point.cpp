#include "graph/node/node_point.hpp"

#include <algorithm>

#include "search/bytes.hpp"

namespace specbundle::graph {
namespace {

constexpr float kEntrySteps = 127.5;  // so that no entry becomes 0, where an axis would be stuck
// A multiplier is stored as its logarithm, which covers 2^-16 to 2^5 in steps of 6%.
constexpr float kStepsPerOctave = 12;
constexpr float kOctavesBelowOne = 16;

// The byte of an inequality's size holds half of it, and these flags.
constexpr unsigned kIsEven = 4, kIsEquation = 8, kIsNegative = 16;

// With inequalities, the rank of X is about this times the root of the order.
constexpr double kWidthPerRoot = 2.2;
// An axis counts towards the rank if its squared length exceeds this.
constexpr double kLeastUsedLength = 0.015;
// R keeps this share of spare axes, without which it can stop at a saddle.
constexpr double kSpareShare = 0.25;
// An axis of zeros has no gradient, so one that has nearly vanished gets noise of this squared length.
constexpr double kSeedLength = 0.003;

unsigned level_of(float multiplier) {
  const float level = kStepsPerOctave * (std::log2(std::abs(multiplier)) + kOctavesBelowOne) + 0.5F;
  return level > 0 ? static_cast<unsigned>(std::min(level, 255.0F)) : 0;
}

float multiplier_of(unsigned level) {
  return std::exp2(static_cast<float>(level) / kStepsPerOctave - kOctavesBelowOne);
}

/// At least `wanted`, as far as the order allows, and in whole tiles.
int width_for(int order, Index wanted) {
  const auto usual = static_cast<Index>(kWidthPerRoot * std::sqrt(order));
  const auto width = static_cast<int>(std::min<Index>(std::max(wanted, usual), order));
  return (width + Panel::kTileRows - 1) / Panel::kTileRows * Panel::kTileRows;
}

}  // namespace

NodePoint NodePoint::random(int order, Random& random) {
  NodePoint point{panel_of(dense::gaussian(width_for(order, 0), order, random))};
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
    out.byte(level_of(inequality.multiplier));
    out.byte(inequality.size / 2 + (inequality.size % 2 == 0 ? kIsEven : 0) +
             (inequality.is_equation ? kIsEquation : 0) + (inequality.multiplier < 0 ? kIsNegative : 0));
    for (int previous = 0; const Member member : inequality.members())
      out.count(member - 2 * std::exchange(previous, row_of(member)));
  }
  out.count(diagonal.size());
  for (const float multiplier : diagonal) out.count(std::bit_cast<std::uint32_t>(multiplier));
  for (const NodeRow& row : rows) {
    if (row.source < 0) continue;
    out.byte(level_of(row.multiplier));
    out.count(row.source);
    out.count(row.literal + 1);
  }
  out.bytes.shrink_to_fit();
  return std::move(out.bytes);
}

NodePoint NodePoint::unpack(std::string_view bytes, int order) {
  search::ByteReader in(bytes);
  search::ByteReader::expect(order <= kLargestDense);
  NodePoint point{Panel(static_cast<int>(in.count(kLargestDense)), order)};
  search::ByteReader::expect(point.axes.rows() > 0);
  for (int axis = 0; axis < point.axes.rows(); ++axis) {
    for (float& entry : std::span(point.axes[axis], order)) entry = static_cast<float>(in.byte()) - kEntrySteps;
  }
  normalise_columns(point.axes);
  point.inequalities.resize(in.length());
  for (Inequality& inequality : point.inequalities) {
    inequality.multiplier = multiplier_of(in.byte());
    const unsigned shape = in.byte();
    inequality.size = 2 * (shape % kIsEven) + ((shape & kIsEven) != 0 ? 0 : 1);
    inequality.is_equation = (shape & kIsEquation) != 0;
    if ((shape & kIsNegative) != 0) inequality.multiplier *= -1;
    for (int previous = 0; Member & member : inequality.members()) {
      member = Index{2} * previous + in.count(2 * (order - previous) - 1);
      previous = row_of(member);
    }
  }
  point.diagonal.resize(in.is_done() ? 0 : in.count(order));
  search::ByteReader::expect(point.diagonal.empty() || std::ssize(point.diagonal) == order);
  for (float& multiplier : point.diagonal) {
    multiplier = std::bit_cast<float>(static_cast<std::uint32_t>(in.count(UINT32_MAX)));
    if (!std::isfinite(multiplier)) multiplier = 0;
  }
  while (!in.is_done()) {
    NodeRow& row = point.rows.emplace_back();
    row.multiplier = multiplier_of(in.byte());
    row.source = static_cast<int>(in.count(INT32_MAX));
    row.literal = static_cast<int>(in.count(Index{2} * order)) - 1;
  }
  return point;
}

void NodePoint::apply(const Contraction& contraction) {
  Panel merged(axes.rows(), contraction.order());
  for (int axis = 0; axis < axes.rows(); ++axis) {
    for (int row = 0; row < merged.cols(); ++row) merged[axis][row] = axes[axis][contraction.first(row)];
  }
  axes = std::move(merged);
  const std::vector<float> own = std::exchange(diagonal, std::vector<float>(diagonal.empty() ? 0 : order()));
  for (Index row = 0; row < std::ssize(own); ++row) diagonal[contraction[row].row] += own[row];
  for (Inequality& inequality : inequalities) {
    for (Member& member : inequality.members()) member = member_after(contraction, member);
    inequality.normalise();
  }
  std::erase_if(inequalities, [](const Inequality& inequality) {
    return inequality.size == 0 || inequality.slots[0] == inequality.members().back();
  });
  sort_and_join(inequalities);
  for (NodeRow& row : rows) {
    row.entries.clear();
    if (row.literal >= 0) row.literal = member_after(contraction, row.literal);
  }
}

void NodePoint::add_equations(std::span<const Equation> equations) {
  for (const auto& [members, size] : equations) {
    Inequality& added = inequalities.emplace_back(Inequality{.is_equation = true});
    for (const auto [row, sign] : std::span(members).first(size)) added.slots[added.size++] = member_of(row, sign < 0);
    added.normalise();
  }
  sort_and_join(inequalities);
}

void NodePoint::drop_idle() {
  std::erase_if(inequalities, [](const Inequality& one) { return one.multiplier == 0 && !one.is_equation; });
  std::erase_if(rows, [](const NodeRow& row) { return row.multiplier == 0; });
}

Factor NodePoint::factor() const { return matrix_of(axes).transpose(); }

Matrix principal_axes(const Factor& factor, int fixed, Random& random) {
  const auto order = static_cast<int>(factor.rows());
  const Factor free = factor.rightCols(factor.cols() - fixed);
  const dense::Eigenpairs principal = dense::eigenpairs(dense::gram(free));
  const Index used = fixed + (principal.values.array() > kLeastUsedLength).count();
  const Matrix turned = dense::product(free, principal.vectors);
  Matrix axes = Matrix::Zero(width_for(order, used + static_cast<Index>(std::ceil(kSpareShare * real(used)))), order);
  axes.topRows(fixed) = factor.leftCols(fixed).transpose();
  const double noise = std::sqrt(kSeedLength / order);
  for (Index axis = 0; fixed + axis < axes.rows(); ++axis) {
    if (axis < turned.cols()) axes.row(fixed + axis) = turned.col(axis);
    if (axis < turned.cols() && principal.values[axis] > kSeedLength / 4) continue;
    for (double& entry : axes.row(fixed + axis)) entry += random() % 2 == 0 ? noise : -noise;
  }
  return axes;
}

}  // namespace specbundle::graph
