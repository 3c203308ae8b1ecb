#include "conic/newton_system.hpp"

#include "base/work.hpp"

namespace specbundle::conic {
namespace {

// What the diagonal gains: of x, also relative to itself, of an equality and of another row. A variable and an equality
// may have nothing else there, and the growth of the factor is the inverse of their two ridges.
constexpr double kVariableRidge = 1e-9;
constexpr double kRelativeRidge = 1e-15;
constexpr double kEqualityRidge = 1e-7;
constexpr double kRowRidge = 1e-12;
// A refinement must leave at most this share of the residual.
constexpr double kUsefulRefinement = 0.9;
constexpr int kMostRefinements = 8;

}  // namespace

DenseRows::DenseRows(const Form& form, const Cone& owner, std::vector<int>& places) : cone(&owner) {
  SparseRows rows = form.matrix.middleRows(owner.first(), owner.size());
  const std::span indices(rows.innerIndexPtr(), rows.nonZeros());
  for (const int variable : indices) {
    if (std::exchange(places[variable], 0) < 0) variables.push_back(variable);
  }
  std::ranges::sort(variables);
  for (int place = 0; const int variable : variables) places[variable] = place++;
  for (int& variable : indices) variable = places[variable];
  for (const int variable : variables) places[variable] = -1;
  columns = Eigen::Map<SparseRows>(owner.size(), std::ssize(variables), rows.nonZeros(), rows.outerIndexPtr(),
                                   indices.data(), rows.valuePtr());
}

int NewtonSystem::append_scalings(std::vector<Entry>& entries) const {
  auto corner = static_cast<int>(form_.cost.size());
  int order = corner + static_cast<int>(kept_rows_.size());
  for (const auto& cone : form_.cones) {
    if (cone->is_dense()) continue;
    cone->append_scaling(corner, order, entries);
    corner += static_cast<int>(cone->size());
  }
  return order;
}

NewtonSystem::NewtonSystem(const Form& form, KeptFactor& kept) : form_(form) {
  const auto variables = static_cast<int>(form.cost.size());
  for (std::vector<int> places(variables, -1); const auto& cone : form.cones) {
    if (cone->is_dense()) dense_.emplace_back(form, *cone, places);
    for (int k = 0; k < cone->size() && !cone->is_dense(); ++k)
      kept_rows_.push_back(static_cast<int>(cone->first()) + k);
  }
  std::vector<Entry> entries;
  const int order = append_scalings(entries);
  for (const DenseRows& rows : dense_) {
    for (std::size_t col = 0; col < rows.variables.size(); ++col) {
      for (const int variable : std::span(rows.variables).first(col + 1))
        entries.push_back({variable, rows.variables[col], 0});
    }
  }
  const std::size_t changing = entries.size();
  for (Entry& entry : entries) entry.value = 0;
  entries.reserve(changing + form.quadratic.values.size() + form.matrix.nonZeros());
  form.quadratic.for_each([&](Index row, Index col, Index k) {
    entries.push_back({static_cast<int>(row), static_cast<int>(col), form.quadratic.values[k]});
  });
  for (int unknown = variables; const int row : kept_rows_) {
    for (SparseRows::InnerIterator entry(form.matrix, row); entry; ++entry)
      entries.push_back({entry.index(), unknown, entry.value()});
    ++unknown;
  }
  matrix_ = upper_matrix(order, entries);
  fixed_values_ = matrix_.values;
  for (const auto& [row, col, value] : std::span(entries).first(changing)) {
    const auto first = matrix_.rows.begin() + matrix_.starts[col], end = matrix_.rows.begin() + matrix_.starts[col + 1];
    const Index next = places_.empty() ? 0 : places_.back() + 1;
    const bool follows = next >= matrix_.starts[col] && next < matrix_.starts[col + 1] && matrix_.rows[next] == row;
    places_.push_back(follows ? next : std::lower_bound(first, end, row) - matrix_.rows.begin());
  }
  Vector signs = Vector::Ones(order);
  signs.segment(variables, std::ssize(kept_rows_)).setConstant(-1);
  for (Index k = variables + std::ssize(kept_rows_); k < order; k += 2) signs[k] = -1;
  factor_ = &kept.for_pattern(matrix_, signs);
}

double NewtonSystem::work() const {
  return 20 * factor_->entries() > kSpareBytes ? kInfinity : factor_->flops() / kFlopsPerWork + 20 * factor_->entries();
}

void NewtonSystem::factor() {
  matrix_.values = fixed_values_;
  std::vector<Entry> entries;
  append_scalings(entries);
  auto place = places_.begin();
  for (const Entry& entry : entries) matrix_.values[*place++] += entry.value;
  for (const DenseRows& rows : dense_) {
    const Matrix upper = rows.cone->schur(rows.columns).transpose();
    for (Index col = 0; col < upper.cols(); ++col) {
      for (const double value : upper.col(col).head(col + 1)) matrix_.values[*place++] += value;
    }
  }
  for (Index k = 0; k < form_.cost.size(); ++k)
    matrix_.diagonal(k) += kVariableRidge + kRelativeRidge * matrix_.diagonal(k);
  for (Index k = 0; k < std::ssize(kept_rows_); ++k)
    matrix_.diagonal(form_.cost.size() + k) -= k < form_.equalities ? kEqualityRidge : kRowRidge;
  factor_->factor(matrix_);
}

Iterate NewtonSystem::solve_once(const Vector& u, const Vector& v) const {
  Vector rhs = Vector::Zero(matrix_.order()), dz = Vector::Zero(v.size());
  for (const DenseRows& rows : dense_) {
    if (!v.segment(rows.cone->first(), rows.cone->size()).isZero(0)) rows.cone->multiply(v, dz);
  }
  rhs.head(u.size()) = u;
  if (!dense_.empty()) rhs.head(u.size()) += form_.matrix.transpose() * dz;
  rhs.segment(u.size(), std::ssize(kept_rows_)) = v(kept_rows_);
  const Vector solution = factor_->solve(rhs);
  if (!dense_.empty()) {
    const Vector rest = form_.matrix * solution.head(u.size()) - v;
    for (const DenseRows& rows : dense_) rows.cone->multiply(rest, dz);
  }
  dz(kept_rows_) = solution.segment(u.size(), std::ssize(kept_rows_));
  return {solution.head(u.size()), {}, std::move(dz)};
}

Vector NewtonSystem::image_of(const Iterate& step) const {
  Vector image(step.x.size() + step.z.size()), scaled(step.z.size());
  const Vector moved = form_.matrix * step.x;
  for (const auto& cone : form_.cones) {
    if (!cone->is_dense()) cone->multiply(step.z, scaled);
  }
  image << form_.curve(step.x) + form_.matrix.transpose() * step.z, Vector::Zero(step.z.size());
  image.tail(step.z.size())(kept_rows_) = moved(kept_rows_) - scaled(kept_rows_);
  return image;
}

// By conjugate residuals, with the factor as the preconditioner. A dense cone's rows hold by the way that dz is found.
Iterate NewtonSystem::solve(const Vector& u, const Vector& v, double accuracy) const {
  Iterate step = solve_once(u, v);
  if (accuracy == kInfinity) return step;
  Vector rest(u.size() + v.size());
  rest << u, Vector::Zero(v.size());
  rest.tail(v.size())(kept_rows_) = v(kept_rows_);
  const double wanted = accuracy * rest.norm();
  rest -= image_of(step);
  std::vector<std::pair<Iterate, Vector>> tried;  // with images that are orthonormal
  for (double last = kInfinity;
       std::ssize(tried) < kMostRefinements && rest.norm() > wanted && rest.norm() < kUsefulRefinement * last;) {
    last = rest.norm();
    Iterate change = solve_once(rest.head(u.size()), rest.tail(v.size()));
    Vector image = image_of(change);
    for (const auto& [earlier, earlier_image] : tried) {
      const double share = image.dot(earlier_image);
      image -= share * earlier_image;
      change = {change.x - share * earlier.x, {}, change.z - share * earlier.z};
    }
    const double size = image.norm();
    if (!std::isnormal(size)) break;
    const auto& [unit, unit_image] = tried.emplace_back(Iterate{change.x / size, {}, change.z / size}, image / size);
    const double length = rest.dot(unit_image);
    step.x += length * unit.x;
    step.z += length * unit.z;
    rest -= length * unit_image;
  }
  return step;
}

}  // namespace specbundle::conic
