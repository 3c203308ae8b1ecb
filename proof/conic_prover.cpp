#include "proof/conic_prover.hpp"

#include <numeric>

#include "base/arithmetic.hpp"
#include "proof/dual_cones.hpp"
#include "proof/prover.hpp"

namespace specbundle::proof {
namespace {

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

}  // namespace

ConicProver::ConicProver(const ConicProgram& program, double allowance)
    : program_(&program), allowance_(allowance), unknown_of_(program.rhs.size()) {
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
  nearby_.constants_changed();
}

Equations ConicProver::equations() const {
  const auto for_each = [this](const Equations::Visit& visit) {
    const auto rows = static_cast<int>(program_->rhs.size());
    for (const auto& [row, col, value] : program_->matrix) visit(unknown_of_[row], col, as_meant(*program_, value));
    for (const auto& [row, col, value] : program_->quadratic) {
      visit(rows + row, col, {value});
      visit(rows + col, row, {value});
    }
  };
  std::vector<Rounded> constants;
  for (const double cost : program_->cost) constants.push_back(as_meant(*program_, cost));
  return {for_each, std::move(constants)};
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

Bound ConicProver::prove(Vector& x, Vector& z) {
  const StandardArithmetic arithmetic;
  require_standard_arithmetic();
  if (is_hopeless() || !x.allFinite() || !lies_in_dual_cones(*program_, z, Vector::Zero(z.size()))) return {};
  Vector unknowns(z.size() + x.size());
  unknowns << z, x;
  Equations own = equations();
  own.allowance = allowance_;
  const std::optional<Vector> box = nearby_.radii(own, unknowns, pinned_unknowns(z));
  if (nearby_.is_singular()) obstacle_ = "the columns of the program's matrix were not proved independent";
  z = unknowns(unknown_of_);
  x = unknowns.tail(x.size());
  if (!box || !lies_in_dual_cones(*program_, z, box->head(z.size()))) return {};
  radii_ = (*box)(unknown_of_);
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
