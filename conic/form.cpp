#include "conic/form.hpp"

#include <numbers>

#include "base/stop_scope.hpp"

namespace specbundle::conic {
namespace {

constexpr int kScalingPasses = 6;
constexpr double kLargestScale = 1e8;

SparseRows sparse_rows(Index rows, Index cols, const std::vector<Entry>& entries) {
  std::vector<Eigen::Triplet<double>> triplets;
  triplets.reserve(entries.size());
  for (const auto& [row, col, value] : entries) triplets.emplace_back(row, col, value);
  SparseRows matrix(rows, cols);
  matrix.setFromTriplets(triplets.begin(), triplets.end());
  matrix.prune([](Index, Index, double value) { return value != 0; });
  return matrix;
}

/// Calls visit(row, col, value), which may change the value.
void for_each_entry(auto& matrix, auto visit) {
  for (Index outer = 0; outer < matrix.outerSize(); ++outer) {
    for (typename std::decay_t<decltype(matrix)>::InnerIterator entry(matrix, outer); entry; ++entry)
      visit(entry.row(), entry.col(), entry.valueRef());
  }
}

double inverse_or_one(double size) { return size > 0 ? std::clamp(1 / size, 1 / kLargestScale, kLargestScale) : 1; }

}  // namespace

/// A cone, before the scale of its weights is known.
struct Form::Plan {
  proof::ConeRows rows;
  /// For each row of an orthant, or one for a matrix.
  std::vector<double> weights = {};
};

std::vector<Form::Plan> Form::plan_cones() {
  using Kind = proof::ConeRows::Kind;
  std::vector<Plan> plans;
  std::vector<Entry> entries;
  int count = 0;
  const auto take = [&](Index row, double share = 1) { entries.push_back({count, static_cast<int>(row), share}); };
  for (const proof::ConeRows& cone : proof::cones_of(program_)) {
    if (cone.kind == Kind::nonnegative || cone.size == 0 || logarithms_.has_taken(cone.first)) continue;
    Plan& plan = plans.emplace_back(Plan{{cone.kind, count, 0, cone.order, cone.exponent}});
    const Logarithms::Determinant* const determinant = logarithms_.determinant_at(cone.first);
    if (determinant != nullptr) plan.rows.order = determinant->order;
    plan.weights = {determinant != nullptr ? determinant->diagonal[0].weight : 0};
    for (Index col = cone.order - plan.rows.order; col < cone.order; ++col) {
      for (Index row = col; row < cone.order; ++row, ++count) {
        take(cone.first + col * cone.order + row, row == col ? 1 : std::numbers::sqrt2 / 2);
        if (row != col) take(cone.first + row * cone.order + col, std::numbers::sqrt2 / 2);
      }
    }
    for (Index row = 0; row < cone.size && cone.order == 0; ++row, ++count) take(cone.first + row);
    plan.rows.size = count - plan.rows.first;
  }

  Plan scalars{{Kind::nonnegative, count, program_.inequalities + std::ssize(logarithms_.scalars())},
               std::vector<double>(program_.inequalities)};
  for (Index k = 0; k < program_.inequalities; ++k, ++count) take(program_.equalities + k);
  for (const Logarithms::Scalar& term : logarithms_.scalars()) {
    take(term.row);
    ++count;
    scalars.weights.push_back(term.weight);
  }
  if (scalars.rows.size > 0) plans.push_back(std::move(scalars));
  packing_ = sparse_rows(count, given_.rows(), entries);
  return plans;
}

// After Ruiz (2001). The rows of a cone share one scale, unless it is linear.
void Form::equilibrate(const std::vector<Plan>& plans) {
  row_scales_.setOnes(matrix.rows());
  column_scales_.setOnes(matrix.cols());
  for (int pass = 0; pass < kScalingPasses; ++pass) {
    StopScope::poll();
    Vector rows = Vector::Zero(matrix.rows()), cols = Vector::Zero(matrix.cols());
    for_each_entry(matrix, [&](Index row, Index col, double value) {
      const double size = std::abs(value) * row_scales_[row] * column_scales_[col];
      rows[row] = std::max(rows[row], size);
      cols[col] = std::max(cols[col], size);
    });
    for (const Plan& plan : plans) {
      auto own = rows.segment(plan.rows.first, plan.rows.size);
      if (plan.rows.kind > proof::ConeRows::Kind::nonnegative) own.setConstant(own.maxCoeff());
    }
    row_scales_.array() *= rows.cwiseSqrt().unaryExpr(&inverse_or_one).array();
    column_scales_.array() *= cols.cwiseSqrt().unaryExpr(&inverse_or_one).array();
  }
  for_each_entry(matrix, [&](Index row, Index col, double& value) { value *= row_scales_[row] * column_scales_[col]; });
  // The median entry of b that is not 0 gets the size 1.
  std::vector<double> sides;
  for (Index row = 0; row < rhs.size(); ++row) {
    if (rhs[row] != 0) sides.push_back(std::abs(rhs[row]) * row_scales_[row]);
  }
  std::ranges::nth_element(sides, sides.begin() + std::ssize(sides) / 2);
  const double size = sides.empty() ? 1 : inverse_or_one(sides[sides.size() / 2]);
  row_scales_ *= size;
  column_scales_ /= size;
}

Form::Form(const ConicProgram& program)
    : is_curved(!program.quadratic.empty()),
      equalities(program.equalities),
      program_(program),
      given_(sparse_rows(program.rhs.size(), program.cost.size(), program.matrix)),
      logarithms_(program, given_),
      constant_(program.constant + logarithms_.constant()) {
  using Kind = proof::ConeRows::Kind;
  const std::vector<Plan> plans = plan_cones();
  std::vector<int> place(given_.cols(), -1);
  for (int col = 0; col < given_.cols(); ++col) {
    if (logarithms_.has_removed(col)) continue;
    place[col] = static_cast<int>(variables_.size());
    variables_.push_back(col);
  }
  const Index count = std::ssize(variables_);
  std::vector<Entry> entries;
  for_each_entry(packing_, [&](Index row, Index given_row, double share) {
    for (SparseRows::InnerIterator entry(given_, given_row); entry; ++entry)
      entries.push_back({static_cast<int>(row), place[entry.col()], share * entry.value()});
  });
  matrix = sparse_rows(packing_.rows(), count, entries);
  rhs = packing_ * program.rhs;
  equilibrate(plans);
  rhs.array() *= row_scales_.array();
  cost = column_scales_.cwiseProduct(program.cost(variables_));
  entries.clear();
  entries.reserve(program.quadratic.size());
  for (const auto& [row, col, value] : program.quadratic) {
    const auto [low, high] = std::minmax(place[row], place[col]);
    entries.push_back({high, low, (low == high ? 2 : 1) * value * column_scales_[low] * column_scales_[high]});
  }
  quadratic = upper_matrix(count, entries);

  double trace = 0;
  for (Index k = 0; k < count; ++k) trace += quadratic.diagonal(k);
  double largest = std::max(cost.lpNorm<Eigen::Infinity>(), trace / real(std::max<Index>(count, 1)));
  for (const Plan& plan : plans) largest = std::max(largest, std::ranges::max(plan.weights));
  unit_ = largest > 0 ? 1 / largest : 1;
  cost *= unit_;
  for (double& value : quadratic.values) value *= unit_;
  centre.resize(rhs.size());
  for (const auto& [rows, weights] : plans) {
    if (rows.kind == Kind::zero) cones.push_back(zero_cone(rows.first, rows.size));
    if (rows.kind == Kind::nonnegative)
      cones.push_back(orthant(rows.first, unit_ * Vector::Map(weights.data(), rows.size)));
    if (rows.kind == Kind::second_order) cones.push_back(second_order_cone(rows.first, rows.size));
    if (rows.kind == Kind::semidefinite) cones.push_back(semidefinite_cone(rows.first, rows.order, unit_ * weights[0]));
    if (rows.kind >= Kind::exponential) cones.push_back(nonsymmetric_cone(rows.first, rows.exponent));
    cones.back()->centre(centre);
  }
  const Vector scaled_centre = centre.cwiseProduct(row_scales_);
  for (const auto& cone : cones) constant_ += cone->logarithms(scaled_centre) / unit_;
}

Vector Form::curve(const Vector& x) const {
  Vector image = Vector::Zero(x.size());
  for (Index col = 0; col < x.size() && is_curved; ++col) {
    const Index first = quadratic.starts[col], count = quadratic.starts[col + 1] - 1 - first;
    const auto above = Vector::Map(&quadratic.values[first], count);
    const auto add_to = [&](auto rows) {
      image[col] = above.dot(x(rows)) + quadratic.diagonal(col) * x[col];
      image(rows) += x[col] * above;
    };
    count == col ? add_to(Eigen::seqN(0, col)) : add_to(std::span(quadratic.rows).subspan(first, count));
  }
  return image;
}

double Form::objective(const Iterate& at) const {
  double sum = at.x.dot(cost + curve(at.x) / 2);
  for (const auto& cone : cones) sum -= cone->logarithms(at.s);
  return sum / unit_ + constant_;
}

Errors Form::errors_of(const Iterate& at, const Vector& primal, const Vector& dual, double objective) const {
  double gap = std::abs(primal.dot(at.z)) + std::abs(dual.dot(at.x));
  for (const auto& cone : cones) gap += cone->gap(at.s, at.z);
  return {primal.cwiseQuotient(row_scales_).norm() / (1 + program_.rhs.norm()),
          dual.cwiseQuotient(column_scales_).norm() / unit_ / (1 + program_.cost.norm()),
          gap / unit_ / (1 + 2 * std::abs(objective))};
}

std::pair<Vector, Vector> Form::restore(const Iterate& at, double loss) const {
  Vector x = Vector::Zero(given_.cols()), z = packing_.transpose() * (row_scales_.cwiseProduct(at.z) / unit_);
  x(variables_) = column_scales_.cwiseProduct(at.x);
  logarithms_.complete(x, z, loss);
  return {std::move(x), std::move(z)};
}

Iterate Form::from(const Vector& x, const Vector& z) const {
  Iterate at{x(variables_).cwiseQuotient(column_scales_), {}, unit_ * (packing_ * z).cwiseQuotient(row_scales_)};
  at.s = rhs - matrix * at.x;
  return at;
}

}  // namespace specbundle::conic
