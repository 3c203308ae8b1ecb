#include "proof/inner_point.hpp"

#include "base/arithmetic.hpp"
#include "base/entries.hpp"
#include "base/work.hpp"
#include "proof/dual_cones.hpp"
#include "proof/nearby_solution.hpp"
#include "proof/product.hpp"
#include "proof/prover.hpp"

namespace specbundle::proof {
namespace {

// No product of two entries of a factor underflows.
constexpr double kLeastFactorEntry = 1e-120;

Rounded coefficient_of(const SymmetricMatrix& matrix, double value) {
  return {value, matrix.relative_error > 0 ? inflated(matrix.relative_error * std::abs(value)) + kUnderflow : 0};
}

/// Calls visit(entry, its coefficient), also for the errors that are listed.
template <typename Visit>
void for_each_coefficient(const SymmetricMatrix& matrix, Visit visit) {
  for (const Entry& entry : matrix.entries) visit(entry, coefficient_of(matrix, multiplicity(entry) * entry.value));
  for (const Entry& entry : matrix.errors) visit(entry, Rounded{0, multiplicity(entry) * entry.value});
}

/// Each row becomes whole multiples of one power of two, as a certificate states it.
void round_to_grid(Factor& factor) {
  for (auto row : factor.rowwise()) {
    const double largest = row.lpNorm<Eigen::Infinity>();
    const double unit = largest > kLeastFactorEntry ? std::ldexp(1.0, std::ilogb(largest) - kFactorBits) : 0;
    for (double& value : row) value = unit > 0 ? std::rint(value / unit) * unit : 0;
  }
}

/// <A, R R'> - b, also if each number of the row is a decimal that rounds to it. The radii grow with the error of this,
/// so it is found in the widest type that the processor has.
Rounded residual_of(const Row& row, const Factor& factor, const Vector& lengths) {
  using Long = long double;
  constexpr Index kRun = 256;  // Sums of so many terms are added up in their turn.
  Long sum = -row.rhs, run = 0;
  double size = std::abs(row.rhs), error = row.rhs_error;
  const auto weighed = [&](const Entry& entry) {
    const double product = lengths[entry.row] * lengths[entry.col];
    return product > 0 ? multiplicity(entry) * std::abs(entry.value) * product + kLengthLostToUnderflow : 0;
  };
  for (Index count = 0; const Entry& entry : row.matrix.entries) {
    const Long product = factor.row(entry.row).cast<Long>().dot(factor.row(entry.col).cast<Long>());
    run += product * entry.value * multiplicity(entry);
    if (++count % kRun == 0) sum += std::exchange(run, 0);
    size += weighed(entry);
  }
  for (const Entry& entry : row.matrix.errors) error += weighed(entry);
  const Index terms = std::ssize(row.matrix.entries);
  const double roundings = real(std::min(terms, kRun) + terms / kRun + factor.cols() + 3);
  const auto share = static_cast<double>(roundings * std::numeric_limits<Long>::epsilon());
  const auto value = static_cast<double>(sum + run);
  error += (share + kUnitRoundoff + row.matrix.relative_error) * size + kUnitRoundoff * std::abs(value);
  return {value, inflated(error) + (size > 0 ? kUnderflow : 0)};
}

/// The places of E: the diagonal, and then the others that a row has.
class Unknowns {
 public:
  explicit Unknowns(const Problem& problem) {
    std::vector<Entry> all;
    const auto add = [&](const Entry& entry, Rounded) {
      all.push_back({std::min(entry.row, entry.col), std::max(entry.row, entry.col), 0});
    };
    for (int index = 0; index < order(problem); ++index) add({index, index}, {});
    for (const Row& row : problem.rows) for_each_coefficient(row.matrix, add);
    const std::size_t first_of_objective = all.size();
    for_each_coefficient(problem.objective, add);
    numbers_ = number_places(all, order(problem)).of_entry;
    for (std::size_t k = 0; k < first_of_objective; ++k) {
      if (numbers_[k] == std::ssize(places)) places.push_back(all[k]);
    }
    of_rows = std::span(numbers_).first(first_of_objective).subspan(order(problem));
    of_objective = std::span(numbers_).subspan(first_of_objective);
  }

  std::vector<Entry> places;
  /// For each coefficient in turn. One of the objective may lie beyond the places.
  std::span<const int> of_rows, of_objective;

 private:
  std::vector<int> numbers_;
};

/// <C,E>
Rounded objective_at(const SymmetricMatrix& objective, const Unknowns& unknowns, const InnerPoint& point) {
  Sum sum;
  const auto at = [&](Index k) { return Rounded{point.entries[k].value, point.radii[k]}; };
  const int* number = unknowns.of_objective.data();
  for_each_coefficient(objective, [&](const Entry&, Rounded coefficient) {
    if (const int k = *number++; k < point.radii.size()) sum.add_product(coefficient, at(k));
  });
  for (const auto& [weight, vector, first] : objective.rank_ones) {
    for (Index k = 0; k < point.radii.size(); ++k) {
      const Entry& entry = point.entries[k];
      if (entry.row < first || entry.col >= first + vector.size()) continue;
      sum.add_product(coefficient_of(objective, multiplicity(entry) * weight) * Rounded{vector[entry.row - first]} *
                          Rounded{vector[entry.col - first]},
                      at(k));
    }
  }
  return sum.total();
}

/// A point lies in an exponential or a power cone just if this image of it lies in the dual.
void map_to_dual_cone(const ConicProgram& program, const ConeRows& cone, std::span<Rounded> point) {
  if (cone.kind == ConeRows::Kind::exponential) {
    std::tie(point[0], point[1]) = std::pair(negated(point[1]), negated(point[0] + point[1]));
  } else if (cone.kind == ConeRows::Kind::power) {
    const Rounded exponent = as_meant(program, cone.exponent);
    std::tie(point[0], point[1]) = std::pair(exponent * point[0], (Rounded{1} + negated(exponent)) * point[1]);
  }
  for (Index col = 0; col < cone.order; ++col) {  // twice the symmetric part
    for (Index row = col; row < cone.order; ++row)
      point[col * cone.order + row] = point[col * cone.order + row] + point[row * cone.order + col];
  }
}

/// With `keeps_zeros`, the elements of x that are 0 stay exactly so.
std::optional<InnerConicPoint> prove_near(const ConicProgram& program, Vector x, double most_work, bool keeps_zeros) {
  const StandardArithmetic arithmetic;
  require_standard_arithmetic();
  const auto for_each = [&](const Equations::Visit& visit) {
    for (const auto& [row, col, value] : program.matrix) {
      if (row < program.equalities) visit(col, row, as_meant(program, -value));
    }
  };
  Equations equations{.for_each = for_each, .allowance = kUnitRoundoff, .most_work = most_work};
  for (const double side : program.rhs.head(program.equalities)) equations.constants.push_back(as_meant(program, side));
  std::vector<bool> is_pinned;
  for (const double value : x) is_pinned.push_back(keeps_zeros && value == 0);
  NearbySolution nearby;
  const std::optional<Vector> radii = x.allFinite() ? nearby.radii(equations, x, is_pinned) : std::nullopt;
  if (!radii) return {};
  InnerConicPoint point{std::move(x), *radii, nearby.dependencies()};
  const auto at = [&](Index k) { return Rounded{point.values[k], point.radii[k]}; };

  std::vector<Rounded> slack;
  for (const double side : program.rhs) slack.push_back(as_meant(program, side));
  for (const auto& [row, col, value] : program.matrix) slack[row] = slack[row] + as_meant(program, -value) * at(col);
  for (const ConeRows& cone : cones_of(program))
    map_to_dual_cone(program, cone, std::span(slack).subspan(cone.first, cone.size));
  Vector centres(slack.size()), errors(slack.size());
  std::ranges::transform(slack, centres.begin(), &Rounded::value);
  std::ranges::transform(slack, errors.begin(), &Rounded::error);
  if (!lies_in_dual_cones(program, centres, errors)) return {};

  Sum value;
  value.add(as_meant(program, program.constant));
  for (Index k = 0; k < program.cost.size(); ++k) value.add_product(as_meant(program, program.cost[k]), at(k));
  for (const auto& [row, col, weight] : program.quadratic) value.add_product(Rounded{weight} * at(row), at(col));
  point.value = printable_bound(value.total().upper());
  return std::isfinite(point.value) ? std::optional(std::move(point)) : std::nullopt;
}

}  // namespace

std::optional<InnerPoint> prove_inner_point(const Problem& problem, Factor factor, const Vector& margins,
                                            double most_work) {
  const StandardArithmetic arithmetic;
  require_standard_arithmetic();
  const auto is_plain = [](const Row& row) { return row.sense == Sense::equal && row.matrix.rank_ones.empty(); };
  if (!std::ranges::all_of(problem.rows, is_plain) || !factor.allFinite()) return {};
  Unknowns unknowns(problem);
  const auto for_each = [&](const Equations::Visit& visit) {
    const int* number = unknowns.of_rows.data();
    for (int k = 0; const Row& row : problem.rows) {
      for_each_coefficient(row.matrix, [&](const Entry&, Rounded coefficient) { visit(*number++, k, coefficient); });
      ++k;
    }
  };
  const Index count = std::ssize(unknowns.places);
  Equations equations{
      .for_each = for_each, .scales = Vector(count), .allowance = kUnitRoundoff, .most_work = most_work};
  round_to_grid(factor);
  const Vector lengths = row_lengths(factor);
  for (const Row& row : problem.rows) {
    equations.constants.push_back(residual_of(row, factor, lengths));
    equations.original_constants.push_back({-row.rhs, row.rhs_error});
  }
  Vector values = Vector::Zero(count);
  values.head(margins.size()) = margins;
  std::vector<bool> is_pinned;
  for (Index k = 0; const Entry& place : unknowns.places)
    is_pinned.push_back(!((equations.scales[k++] = std::sqrt(margins[place.row] * margins[place.col])) > 0));
  NearbySolution nearby;
  const std::optional<Vector> radii = nearby.radii(equations, values, is_pinned);
  if (!radii) return {};

  InnerPoint point{std::move(factor), std::move(unknowns.places), *radii, nearby.dependencies()};
  SymmetricMatrix box;
  for (Index k = 0; Entry & entry : point.entries) {
    entry.value = values[k];
    if (values[k] != 0) box.entries.push_back(entry);
    if (point.radii[k] != 0) box.errors.push_back({entry.row, entry.col, point.radii[k]});
    ++k;
  }
  CholeskyProver prover = most_work < kInfinity ? CholeskyProver(kFlopsPerWork * most_work) : CholeskyProver();
  if (prover.prove(enclose(margins.size(), {{{1, &box}}})) != Verdict::proved) return {};
  const Rounded value = enclosed_product(problem.objective, point.factor, lengths).value +
                        objective_at(problem.objective, unknowns, point);
  point.value = -printable_bound(-value.lower());
  return std::isfinite(point.value) ? std::optional(std::move(point)) : std::nullopt;
}

std::optional<InnerConicPoint> prove_inner_point(const ConicProgram& program, Vector x, double most_work) {
  return prove_near(program, std::move(x), most_work, false);
}

// The elements that the ray leaves alone may have to be exactly 0.
std::optional<InnerConicPoint> prove_inner_ray(const ConicProgram& homogeneous, const Vector& x) {
  for (const double share : {0.0, kHalfDigits, 1e-5}) {
    const double least = share * x.lpNorm<Eigen::Infinity>();
    std::optional<InnerConicPoint> point =
        prove_near(homogeneous, (x.array().abs() > least).select(x, 0), kInfinity, share > 0);
    if (point && point->value < 0) return point;
  }
  return {};
}

}  // namespace specbundle::proof
