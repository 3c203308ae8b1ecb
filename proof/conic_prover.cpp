#include "proof/conic_prover.hpp"

#include <numeric>
#include <set>

#include "base/arithmetic.hpp"
#include "proof/dual_cones.hpp"
#include "proof/prover.hpp"

namespace specbundle::proof {
namespace {

constexpr double kMostGramProducts = 3e8;

Enclosure exactly(UpperMatrix matrix) {
  std::vector<double> errors(matrix.values.size());
  return {std::move(matrix), std::move(errors)};
}

/// Of the quadratic terms.
bool is_proved_convex(const ConicProgram& program) {
  const std::vector<Entry>& terms = program.quadratic;
  if (std::ranges::all_of(terms, [](const Entry& term) { return term.row == term.col && term.value >= 0; }))
    return true;
  std::vector<bool> is_named(program.cost.size());
  SymmetricMatrix doubled;
  doubled.entries.reserve(terms.size());
  for (const auto& [row, col, value] : terms) {
    doubled.entries.push_back({row, col, row == col ? 2 * value : value});
    if (value != 0) is_named[row] = is_named[col] = true;
  }
  for (int k = 0; k < program.cost.size(); ++k) {
    if (!is_named[k]) doubled.entries.push_back({k, k, 1});
  }
  const Weighted<SymmetricMatrix> summand{1, &doubled};
  return CholeskyProver().prove(enclose(program.cost.size(), {&summand, 1})) == Verdict::proved;
}

/// A power of two, by which a product is exact.
double inverse_size(double size) { return size > 0 ? std::ldexp(1.0, -std::ilogb(size)) : 0; }

/// A lower bound on the least singular value, or 0. Empty columns do not count.
double least_singular_value(const Eigen::SparseMatrix<double, Eigen::RowMajor>& matrix, const UpperMatrix& gram) {
  // The error of the product is below gamma |B|'|B|, whose norm is at most that of the largest column times row.
  const Vector columns = Vector::Ones(matrix.rows()).transpose() * matrix.cwiseAbs();
  const Vector rows = matrix.cwiseAbs() * Vector::Ones(matrix.cols());
  const double error =
      inflated(rounding_gamma(real(matrix.rows() + 2)) * columns.maxCoeff() * rows.maxCoeff()) + kLengthLostToUnderflow;
  CholeskyProver prover;
  for (const double floor : {0x1p-4, 0x1p-12, 0x1p-22, 0x1p-34}) {
    Enclosure lowered = exactly(gram);
    for (Index k = 0; k < gram.order(); ++k)
      lowered.sparse.diagonal(k) = columns[k] == 0 ? 1 : Rounded{gram.diagonal(k), inflated(floor + error)}.lower();
    if (prover.prove(std::move(lowered)) == Verdict::proved) return std::sqrt(floor) / inflated(1);
  }
  return 0;
}

}  // namespace

ConicProver::ConicProver(const ConicProgram& program) : program_(&program), unknown_of_(program.rhs.size()) {
  const StandardArithmetic arithmetic;
  is_convex_ = is_proved_convex(program);
  if (!is_convex_)
    obstacle_ = "the quadratic objective was not proved convex; a sum of squares or a definite matrix would be";
  std::iota(unknown_of_.begin(), unknown_of_.end(), 0);
  for (const ConeRows& cone : cones_of(program)) {
    for (Index col = 0; col < cone.order; ++col) {
      for (Index row = 0; row < col; ++row)
        unknown_of_[cone.first + col * cone.order + row] = static_cast<int>(cone.first + row * cone.order + col);
    }
  }
}

void ConicProver::go_on_with(const ConicProgram& program) {
  program_ = &program;
  if (is_convex_) obstacle_.clear();
  if (std::ranges::count(is_kept_, false) > 0) reach_.reset();  // Which equations repeat depends on c.
}

template <typename Visit>
void ConicProver::for_each_coefficient(Visit visit) const {
  const auto rows = static_cast<int>(program_->rhs.size());
  for (const auto& [row, col, value] : program_->matrix) visit(unknown_of_[row], col, as_meant(*program_, value));
  for (const auto& [row, col, value] : program_->quadratic) {
    visit(rows + row, col, Rounded{value});
    visit(rows + col, row, Rounded{value});
  }
}

std::vector<bool> ConicProver::distinct_equations() const {
  using Equation = std::vector<std::pair<int, double>>;
  std::vector<Equation> equations(program_->cost.size());
  std::vector<bool> is_kept(equations.size());
  for_each_coefficient([&](int unknown, int equation, Rounded value) {
    equations[equation].emplace_back(unknown, value.value);
    if (value.error > 0) is_kept[equation] = true;
  });
  std::set<Equation> seen;
  for (Index k = 0; Equation & equation : equations) {
    std::ranges::sort(equation);
    equation.emplace_back(-1, program_->cost[k]);
    if (as_meant(*program_, program_->cost[k]).error > 0 || seen.insert(std::move(equation)).second) is_kept[k] = true;
    ++k;
  }
  return is_kept;
}

// Only the unknowns move that are in at most `longer` times as many equations as the least of some equation's. That
// keeps B'B sparse. With B scaled by powers of two, the shortest correction is at most |r| / sigma_min(B).
std::optional<ConicProver::Reach> ConicProver::find_reach(const std::vector<bool>& is_pinned,
                                                          const std::vector<bool>& is_kept, double longer) const {
  const Index equations = program_->cost.size(), unknowns = program_->rhs.size() + equations;
  const auto for_each_usable = [&](auto visit) {
    for_each_coefficient([&](int unknown, int equation, Rounded value) {
      if (!is_pinned[unknown] && is_kept[equation] && value.value != 0) visit(unknown, equation, value);
    });
  };
  Vector lengths = Vector::Zero(unknowns), shortest = Vector::Constant(equations, kInfinity);
  for_each_usable([&](int unknown, int, Rounded) { ++lengths[unknown]; });
  for_each_usable(
      [&](int unknown, int equation, Rounded) { shortest[equation] = std::min(shortest[equation], lengths[unknown]); });
  Reach reach{Vector::Zero(equations), Vector::Zero(unknowns)};
  Vector &weights = reach.weights, &scales = reach.scales;
  for_each_usable([&](int unknown, int equation, Rounded value) {
    if (lengths[unknown] <= longer * shortest[equation])
      scales[unknown] = std::max(scales[unknown], std::abs(value.value));
  });
  if ((scales.array() > 0).select(lengths, 0).squaredNorm() > kMostGramProducts) return {};
  scales = scales.unaryExpr(&inverse_size);
  for_each_usable([&](int unknown, int equation, Rounded value) {
    weights[equation] = std::max(weights[equation], scales[unknown] * std::abs(value.value));
  });
  weights = weights.unaryExpr(&inverse_size);
  if (!std::isfinite(scales.sum() * weights.sum())) return {};

  std::vector<Eigen::Triplet<double>> entries;
  Vector sizes = Vector::Zero(equations), errors = sizes;
  for_each_usable([&](int unknown, int equation, Rounded value) {
    const double factor = scales[unknown] * weights[equation];
    if (factor == 0) return;
    entries.emplace_back(unknown, equation, factor * value.value);
    // The second term is for adding up repeats.
    errors[equation] += factor * (value.error + rounding_gamma(lengths[unknown]) * std::abs(value.value)) + kUnderflow;
  });
  Sparse& scaled = reach.scaled = Sparse(unknowns, equations);
  scaled.setFromTriplets(entries.begin(), entries.end());
  sizes = Vector::Ones(unknowns).transpose() * scaled.cwiseAbs();
  if (((sizes.array() == 0) != (weights.array() == 0)).any()) return {};
  reach.gram = gram_matrix(scaled.transpose(), 0);
  reach.least_singular_value =
      Rounded{least_singular_value(scaled, reach.gram), inflated(errors.norm()) + kLengthLostToUnderflow}.lower();
  return reach.least_singular_value > 0 ? std::optional(std::move(reach)) : std::nullopt;
}

/// Those that are 0 where that is the boundary of their cone.
std::vector<bool> ConicProver::pinned_unknowns(const Vector& z) const {
  std::vector<bool> is_pinned(z.size() + program_->cost.size());
  for (const ConeRows& cone : cones_of(*program_)) {
    const Index count = cone.kind == ConeRows::Kind::nonnegative   ? cone.size
                        : cone.kind == ConeRows::Kind::exponential ? 1
                                                                   : 0;
    for (Index row = cone.first; row < cone.first + count; ++row) is_pinned[row] = z[row] == 0;
  }
  return is_pinned;
}

bool ConicProver::prepare(const std::vector<bool>& is_pinned) {
  if (reach_ && is_pinned == is_pinned_) return true;
  is_pinned_ = is_pinned;
  is_kept_.assign(program_->cost.size(), true);
  for (const double longer : {1.0, 4.0, 32.0, kInfinity}) {
    reach_ = find_reach(is_pinned, is_kept_, longer);
    if (reach_) {
      UpperMatrix& gram = reach_->gram;
      for (Index k = 0; k < gram.order(); ++k) gram.diagonal(k) += gram.diagonal(k) == 0 ? 1 : 0;
      gram_factor_ = std::make_unique<SparseCholesky>(gram);
      if (gram_factor_->factor(gram)) return true;
    }
    if (longer == 4) is_kept_ = distinct_equations();
  }
  obstacle_ = "the columns of the program's matrix were not proved independent";
  reach_.reset();
  return false;
}

std::vector<Rounded> ConicProver::residuals(const Vector& unknowns) const {
  std::vector<Sum> sums(program_->cost.size());
  for_each_coefficient(
      [&](int unknown, int equation, Rounded value) { sums[equation].add_product(value, {unknowns[unknown]}); });
  std::vector<Rounded> totals;
  for (Index k = 0; Sum & sum : sums) {
    sum.add(as_meant(*program_, program_->cost[k++]));
    totals.push_back(sum.total());
  }
  return totals;
}

std::optional<Vector> ConicProver::radii(Vector& unknowns, const std::vector<bool>& is_pinned) {
  const auto size_of = [](Rounded miss) { return inflated(std::abs(miss.value) + miss.error); };
  Vector weighted = program_->cost;
  for_each_coefficient(
      [&](int unknown, int equation, Rounded value) { weighted[equation] += value.value * unknowns[unknown]; });
  const auto is_met = [&](Rounded miss) { return size_of(miss) == 0; };
  if (weighted.isZero(0) && std::ranges::all_of(residuals(unknowns), is_met)) return Vector::Zero(unknowns.size());
  if (!prepare(is_pinned)) return {};
  const Reach& reach = reach_.value();
  unknowns -= reach.scales.cwiseProduct(reach.scaled * gram_factor_->solve(reach.weights.cwiseProduct(weighted)));
  const std::vector<Rounded> misses = residuals(unknowns);
  for (Index k = 0; k < weighted.size(); ++k) {
    if (is_kept_[k] && reach.weights[k] == 0 && size_of(misses[k]) != 0) return {};  // Nothing in it can move.
    weighted[k] = reach.weights[k] * size_of(misses[k]);
  }
  const double length = inflated((weighted.norm() + kLengthLostToUnderflow) / reach.least_singular_value);
  return reach.scales.unaryExpr([&](double scale) { return scale > 0 ? scale * length + kUnderflow : 0; });
}

Bound ConicProver::prove(Vector& x, Vector& z) {
  const StandardArithmetic arithmetic;
  require_standard_arithmetic();
  if (is_hopeless() || !x.allFinite() || !lies_in_dual_cones(*program_, z, Vector::Zero(z.size()))) return {};
  Vector unknowns(z.size() + x.size());
  unknowns << z, x;
  const std::optional<Vector> box = radii(unknowns, pinned_unknowns(z));
  z = unknowns(unknown_of_);
  x = unknowns.tail(x.size());
  if (!box || !lies_in_dual_cones(*program_, z, box->head(z.size()))) return {};
  const auto within = [&](Index unknown) { return Rounded{unknowns[unknown], (*box)[unknown]}; };
  Sum negated_value;
  negated_value.add(negated(as_meant(*program_, program_->constant)));
  for (Index row = 0; row < z.size(); ++row)
    negated_value.add_product(as_meant(*program_, program_->rhs[row]), within(unknown_of_[row]));
  for (const auto& [row, col, value] : program_->quadratic)
    negated_value.add_product(Rounded{value} * within(z.size() + row), within(z.size() + col));
  const double bound = printable_bound(negated_value.total().upper()), radius = box->lpNorm<Eigen::Infinity>();
  return std::isfinite(bound) ? Bound(bound, radius > 0 ? BoundKind::enclosed : BoundKind::certified, radius) : Bound();
}

}  // namespace specbundle::proof
