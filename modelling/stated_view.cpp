#include "modelling/stated_view.hpp"

#include "base/require.hpp"
#include "proof/bound.hpp"
#include "proof/conic_layout.hpp"

namespace specbundle::modelling {
namespace {

using StatedKind = StatedCone::Kind;

/// The kinds that become one kind of ConicProgram's cones, in the order of those.
int group_of(StatedKind kind) {
  constexpr std::array kGroups = {-1, 0, 1, 1, 2, 2, 3, 4, 4, 5};
  return kGroups.at(static_cast<int>(kind));
}

/// For a cone's first places: the matrix T that takes them to the program's cone. Each other place is only multiplied.
std::pair<Matrix, double> transform_of(StatedKind kind) {
  if (kind == StatedKind::rotated) return {Matrix{{2, 1}, {2, -1}}, 2};
  if (kind == StatedKind::exponential) return {Matrix{{0, 0, 1}, {0, 1, 0}, {1, 0, 0}}, 1};
  if (kind == StatedKind::dual_exponential) return {Matrix{{0, -1, 1}, {0, 0, -1}, {1, 0, 0}}, 1};
  return {Matrix(), kind == StatedKind::nonpositive ? -1 : 1};
}

Matrix inverse_transpose(StatedKind kind) {
  if (kind == StatedKind::rotated) return Matrix{{0.25, 0.5}, {0.25, -0.5}};
  return kind == StatedKind::dual_exponential ? Matrix{{0, -1, 0}, {0, -1, -1}, {1, 0, 0}} : transform_of(kind).first;
}

}  // namespace

void StatedView::find_halves() {
  using Column = std::vector<std::pair<Index, double>>;
  const std::vector<Index> starts = starts_of(stated_.variables);
  half_.resize(starts.back());
  std::map<Index, Column> columns;
  for (const auto& [row, col, value] : stated_.terms) {
    if (col >= 0 && stated_.variables[cone_at(starts, col)].kind == StatedKind::nonnegative)
      columns[col].emplace_back(row, value);
  }
  std::map<Column, Index> waiting;  // by what the other half would have
  for (auto& [place, column] : columns) {
    if (std::ranges::any_of(
            column, [&](const auto& entry) { return proof::as_meant(stated_.relative_error, entry.second).error > 0; }))
      continue;
    std::ranges::sort(column);
    if (const auto found = waiting.extract(column)) {
      half_[place] = -1;
      half_[first_half_[place] = found.mapped()] = 1;
      continue;
    }
    for (auto& [row, value] : column) value = -value;
    waiting.emplace(std::move(column), place);
  }
}

void StatedView::number_columns() {
  int count = 0;
  for (const StatedCone& cone : stated_.variables) {
    const Index first = std::ssize(column_of_);
    for (Index place = 0; place < cone.places(); ++place) {
      const Index row = place % cone.order, col = place / cone.order;
      const bool is_second = half_[first + place] < 0;
      column_of_.push_back(is_second    ? column_of_[first_half_.at(first + place)]
                           : row >= col ? count++
                                        : column_of_[first + row * cone.order + col]);
    }
  }
  program_.cost.setZero(count);
}

void StatedView::add_cone(const StatedCone& cone, Index first, Triplets& rows, Triplets& inverse) {
  const auto [head, factor] = transform_of(cone.kind);
  const Matrix head_inverse = inverse_transpose(cone.kind);
  const int before = rows_so_far_;
  for (Index row = 0; row < cone.places(); ++row) {
    if (first >= stated_rows_ && half_[first + row - stated_rows_] != 0) continue;
    for (Index col = 0; col < head.cols() && row < head.rows(); ++col) {
      if (head(row, col) != 0) rows.emplace_back(rows_so_far_, first + col, head(row, col));
      inverse.emplace_back(rows_so_far_, first + col, head_inverse(row, col));
    }
    if (row >= head.rows()) rows.emplace_back(rows_so_far_, first + row, factor);
    if (row >= head.rows()) inverse.emplace_back(rows_so_far_, first + row, 1 / factor);
    ++rows_so_far_;
  }
  const int group = group_of(cone.kind);
  if (group <= 1) (group == 0 ? program_.equalities : program_.inequalities) += rows_so_far_ - before;
  if (group == 2 || group == 3) (group == 2 ? program_.second_order : program_.semidefinite).push_back(cone.order);
  if (group == 4) ++program_.exponential;
  if (group == 5) program_.power.push_back(cone.exponent);
}

StatedView::StatedView(const StatedProgram& stated) : stated_(stated), stated_rows_(starts_of(stated.rows).back()) {
  const Index places = stated_rows_ + starts_of(stated.variables).back();
  require(places <= kLargestOrder / 2,
          "its variables and rows have more than 50,000,000 entries, those of matrices counted in full");
  find_halves();
  number_columns();
  Triplets rows, inverse;
  for (int group = 0; group <= group_of(StatedKind::power); ++group) {
    Index first = 0;
    for (const auto* cones : {&stated.rows, &stated.variables}) {
      for (const StatedCone& cone : *cones) {
        if (group_of(cone.kind) == group) add_cone(cone, first, rows, inverse);
        first += cone.places();
      }
    }
  }
  rows_.resize(rows_so_far_, places);
  inverse_ = rows_;
  rows_.setFromTriplets(rows.begin(), rows.end());
  inverse_.setFromTriplets(inverse.begin(), inverse.end());

  // Sums would round, so each number of b and c that is one gets its error, and A keeps its repeats.
  std::vector<Sum> sides(rows_so_far_), costs(program_.cost.size() + 1);
  const auto add = [&](Index place, Index col, double value) {
    for (Eigen::SparseMatrix<double>::InnerIterator entry(rows_, place); entry; ++entry) {
      if (col >= 0) program_.matrix.push_back({entry.index(), column_of_[col], -entry.value() * value});
      if (col < 0) sides[entry.index()].add(proof::as_meant(stated.relative_error, entry.value() * value));
    }
  };
  for (const auto& [row, col, value] : stated.terms) {
    if (col >= 0 && half_[col] < 0) continue;
    if (row >= 0) add(row, col, value);
    if (row < 0)
      (col >= 0 ? costs[column_of_[col]] : costs.back())
          .add(proof::as_meant(stated.relative_error, -proof::sign_of(stated.goal) * value));
  }
  for (Index col = 0; col < std::ssize(column_of_); ++col) add(stated_rows_ + col, col, 1);
  program_.relative_error = stated.relative_error;
  const auto settled = [&](const Sum& sum) { return proof::as_data(sum.total(), program_.relative_error); };
  program_.rhs.resize(rows_so_far_);
  std::ranges::transform(sides, program_.rhs.begin(), settled);
  std::transform(costs.begin(), costs.end() - 1, program_.cost.begin(), settled);
  program_.constant = settled(costs.back());
}

Vector StatedView::stated_x(const Vector& x) const {
  Vector stated = x(column_of_);
  for (Index place = 0; place < stated.size(); ++place) {
    if (half_[place] != 0) stated[place] = std::max(half_[place] * stated[place], 0.0);
  }
  return stated;
}

Vector StatedView::signed_columns() const {
  return Vector::NullaryExpr(std::ssize(column_of_),
                             [&](Index k) { return (half_[k] < 0 ? -1 : 1) * (column_of_[k] + 1); });
}

Vector StatedView::conic_x(const Vector& x) const {
  Vector sums = Vector::Zero(program_.cost.size()), counts = sums;
  for (Index place = 0; place < x.size(); ++place) {
    sums[column_of_[place]] += half_[place] < 0 ? -x[place] : x[place];
    counts[column_of_[place]] += half_[place] < 0 ? 0 : 1;
  }
  return sums.cwiseQuotient(counts.cwiseMax(1));
}

Vector StatedView::conic_z(const Vector& y, double cost_weight) const {
  Vector reduced = Vector::Zero(std::ssize(column_of_));
  for (const auto& [row, col, value] : stated_.terms) {
    if (col >= 0) reduced[col] -= value * (row >= 0 ? y[row] : cost_weight * proof::sign_of(stated_.goal));
  }
  Vector whole(rows_.cols());
  whole << y, conic_x(reduced)(column_of_);
  return inverse_ * whole;
}

}  // namespace specbundle::modelling
