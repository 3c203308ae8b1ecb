#include "graph/node/penalties.hpp"

#include <algorithm>

namespace specbundle::graph {
namespace {

constexpr std::array kLeastPulls = {0.0F, -std::numeric_limits<float>::infinity()};  // A table needs no branch.

constexpr double kPullingShare = 0.5;  // of the inequalities, in a guess of the curvature

// A larger inequality has more entries, and would otherwise be stiffer than a triangle.
float penalty_of(int size, float base) { return base * 3 / static_cast<float>(size); }

/// Calls visit(k, l) for all l < k < Size, unrolled.
template <int Size, typename Visit>
[[gnu::always_inline]] inline void for_each_member_pair(Visit visit) {
#pragma GCC unroll 16
  for (int k = 1; k < Size; ++k) {
#pragma GCC unroll 16
    for (int l = 0; l < k; ++l) visit(k, l);
  }
}

template <int Size>
void apply_from_size(std::span<const Inequality> inequalities, const float* constants, float base, const Panel& x,
                     float* pulls, Panel& matrix, PenaltySums& sums) {
  const Index count = std::ranges::upper_bound(inequalities, Size, {}, &Inequality::size) - inequalities.begin();
  const float penalty = penalty_of(Size, base);
  const Index stride = x.stride();
  const float* const entries = x[0];
  double squares = 0, slacks = 0, fixed = 0;
  for (Index at = 0; at < count; ++at) {
    const auto& members = inequalities[at].slots;
    std::array<float, Size> fields = {};
    for_each_member_pair<Size>([&](int k, int l) {
      const float term = sign_of(members[l]) * (entries + row_of(members[k]) * stride)[row_of(members[l])];
      fields[k] = l == 0 ? term : fields[k] + term;
    });
    float slack = constants[at];
#pragma GCC unroll 16
    for (int k = 1; k < Size; ++k) slack += sign_of(members[k]) * fields[k];
    const float raw = inequalities[at].multiplier - penalty * slack;
    const float pull = pulls[at] = std::max(raw, kLeastPulls[inequalities[at].is_equation ? 1 : 0]);
    squares += pull * pull;
    slacks += pull * slack;
    fixed += pull * constants[at];
  }
  float* const targets = matrix[0];
  for (Index at = 0; at < count; ++at) {
    if (pulls[at] == 0) continue;
    const auto& members = inequalities[at].slots;
    std::array<float, Size> signs;
#pragma GCC unroll 16
    for (int k = 0; k < Size; ++k) signs[k] = sign_of(members[k]);
    for_each_member_pair<Size>([&, pull = pulls[at]](int k, int l) {
      (targets + row_of(members[k]) * stride)[row_of(members[l])] -= pull * signs[k] * signs[l];
    });
  }
  sums = {sums.value + squares / (2 * penalty), sums.slacks + slacks, sums.pairs + slacks - fixed};
  if constexpr (Size < Inequality::kMostMembers)
    apply_from_size<Size + 1>(inequalities.subspan(count), constants + count, base, x, pulls + count, matrix, sums);
}

}  // namespace

Penalties::Penalties(NodePoint& point, int parts, float base, Index stride) : point_(point), base_(base) {
  constants_.reserve(point.inequalities.size());
  for (const Inequality& inequality : point.inequalities) {
    const double least = parts == 2 ? inequality.size % 2 : inequality.least_square(parts);
    constants_.push_back(static_cast<float>(inequality.size - least) / 2);
  }
  for (const NodeRow& row : point.rows) {
    const double unit = row.unit();
    double constant = 0;
    for (const auto& [i, j, value] : row.entries) {
      if (i == j) {
        constant += unit * value;
      } else {
        terms_.push_back(
            {static_cast<std::int32_t>(std::max(i, j) * stride + std::min(i, j)), static_cast<float>(unit * value)});
      }
    }
    rows_.push_back({terms_.size(), static_cast<float>(constant)});
  }
}

PenaltySums Penalties::apply(const Panel& x, std::vector<float>& pulls, Panel& matrix) const {
  pulls.resize(constants_.size() + rows_.size());
  PenaltySums sums;
  apply_from_size<2>(point_.inequalities, constants_.data(), base_, x, pulls.data(), matrix, sums);
  apply_rows(x[0], pulls.data() + constants_.size(), matrix[0], sums);
  return sums;
}

void Penalties::apply_rows(const float* x, float* pulls, float* matrix, PenaltySums& sums) const {
  for (std::size_t k = 0, first = 0; k < rows_.size(); first = rows_[k++].end) {
    const auto terms = std::span(terms_).subspan(first, rows_[k].end - first);
    float varying = 0;
    for (const auto [place, value] : terms) varying += value * x[place];
    const float slack = rows_[k].constant + varying;
    const float pull = pulls[k] = std::max(0.0F, point_.rows[k].multiplier - base_ * slack);
    if (pull == 0) continue;
    for (const auto [place, value] : terms) matrix[place] -= pull * value;
    sums = {sums.value + pull * pull / (2 * base_), sums.slacks + pull * slack, sums.pairs + pull * varying};
  }
}

void Penalties::keep(std::span<const float> pulls) {
  auto pull = pulls.begin();
  for (Inequality& inequality : point_.inequalities) inequality.multiplier = *pull++;
  for (NodeRow& row : point_.rows) row.multiplier = *pull++;
}

double Penalties::squared_change(std::span<const float> pulls) const {
  double sum = 0;
  auto pull = pulls.begin();
  for (const Inequality& inequality : point_.inequalities) sum += std::pow(*pull++ - inequality.multiplier, 2);
  for (const NodeRow& row : point_.rows) sum += std::pow(*pull++ - row.multiplier, 2);
  return sum;
}

Penalties::Curvature Penalties::curvature_at(const Vector& axis) const {
  Matrix along = Matrix::Zero(axis.size(), axis.size()), by_entry = along;
  for (const Inequality& inequality : point_.inequalities) {
    const double penalty = penalty_of(inequality.size, base_) * (inequality.is_equation ? 1 : kPullingShare);
    double sum = 0;
    for (const Member member : inequality.members()) sum += sign_of(member) * axis[row_of(member)];
    const auto slope = [&](Member member) { return sign_of(member) * sum - axis[row_of(member)]; };
    for (const Member one : inequality.members()) {
      for (const Member other : inequality.members()) {
        along(row_of(one), row_of(other)) += penalty * slope(one) * slope(other);
        if (one != other) by_entry(row_of(one), row_of(other)) += penalty;
      }
    }
  }
  for (const NodeRow& row : point_.rows) {
    const double penalty = kPullingShare * base_ * std::pow(row.unit(), 2);
    Vector slopes = Vector::Zero(axis.size());
    for (const auto& [i, j, value] : row.entries) {
      if (i == j) continue;
      slopes[i] += value * axis[j];
      slopes[j] += value * axis[i];
      by_entry(j, i) = by_entry(i, j) += penalty * value * value;
    }
    for (Index i = 0; i < axis.size(); ++i) {
      if (slopes[i] != 0) along.col(i) += penalty * slopes[i] * slopes;
    }
  }
  return {std::move(along), std::move(by_entry)};
}

float Penalties::mean_stiffness() const {
  float total = 6 * base_ * static_cast<float>(rows_.size());
  for (const Inequality& inequality : point_.inequalities)
    total += penalty_of(inequality.size, base_) * static_cast<float>(inequality.size * (inequality.size - 1));
  return total / static_cast<float>(point_.order() * (point_.order() - 1));
}

}  // namespace specbundle::graph
