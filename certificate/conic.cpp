// The points of a CBF file.
#include <numeric>

#include "base/arithmetic.hpp"
#include "base/dense.hpp"
#include "base/require.hpp"
#include "base/statement.hpp"
#include "base/thread_scope.hpp"
#include "certificate/file.hpp"
#include "certificate/sections.hpp"
#include "conic/solve.hpp"
#include "io/conic/formats.hpp"
#include "modelling/conic_attain.hpp"
#include "modelling/conic_part.hpp"
#include "modelling/stated_view.hpp"
#include "pipeline/attain.hpp"
#include "pipeline/finish.hpp"

namespace specbundle {
namespace certificate {
namespace {

// The checker reads decimals, which differ from our doubles.
constexpr double kDecimals = 4 * kUnitRoundoff;

using modelling::StatedView;

/// Calls visit(kind, place, i, j) for each scalar and each entry of an upper triangle. The checker's indices i and j
/// count the scalars first, and then the rows of the matrices.
template <typename Visit>
void for_each_place(const std::vector<StatedCone>& cones, Visit visit) {
  Index index = 0;
  for (const bool of_matrices : {false, true}) {
    for (Index first = 0; const StatedCone& cone : cones) {
      if ((cone.kind == StatedCone::Kind::semidefinite) == of_matrices) {
        for (Index j = 0; j < cone.order; ++j) {
          for (Index i = of_matrices ? 0 : j; i <= j; ++i)
            visit(cone.kind, first + (of_matrices ? j * cone.order : 0) + i, index + i, index + j);
        }
        index += cone.order;
      }
      first += cone.places();
    }
  }
}

/// Those in cones of the kind `fixed` are exactly 0.
void state_values(const std::vector<StatedCone>& cones, const Vector& values, const Vector& radii, std::string& text,
                  StatedCone::Kind fixed) {
  for_each_place(cones, [&](StatedCone::Kind kind, Index place, Index i, Index j) {
    if (kind != fixed && (values[place] != 0 || radii[place] != 0))
      Statement(text, "value") << i << j << values[place] << radii[place];
  });
}

/// `numbers` has for each place one more than the number of its equation, or minus that if the signs differ, or else 0.
void state_dependencies(const std::vector<StatedCone>& cones, const Vector& numbers,
                        const std::vector<proof::Dependency>& dependencies, std::string& text) {
  if (dependencies.empty()) return;
  std::map<int, std::pair<Index, double>> stated;  // the checker's index, and the sign
  for_each_place(cones, [&](StatedCone::Kind kind, Index place, Index i, Index) {
    if (numbers[place] == 0 || kind == StatedCone::Kind::semidefinite) return;
    const double sign = std::copysign(1.0, numbers[place]);
    const auto [first, first_sign] =
        stated.try_emplace(static_cast<int>(std::abs(numbers[place])) - 1, i, sign).first->second;
    if (first != i) Statement(text, "add") << i << first << -sign * first_sign;
  });
  for (const proof::Dependency& dependency : dependencies) {
    if (!std::ranges::all_of(dependency, [&](const auto& term) { return stated.contains(term.first); })) continue;
    const auto [implied, sign] = stated[dependency[0].first];
    for (const auto& [equation, weight] : std::span(dependency).subspan(1))
      Statement(text, "add") << implied << stated[equation].first << sign * stated[equation].second * weight;
  }
}

/// The bound, if z or a point near it proves one on that part of the view's program. A ray's part has no objective.
proof::Bound state_conic_dual(const StatedProgram& stated, const StatedView& view, const modelling::ConicPart& part,
                              Vector x, Vector z, bool is_ray, std::string& text) {
  proof::ConicProver prover(part.program, kDecimals);
  const proof::Bound bound = prover.prove(x, z);
  if (!bound || (is_ray && !(bound.value() < 0))) return {};
  Vector whole = Vector::Zero(view.program().rhs.size()), radii = whole;
  whole(part.rows) = z;
  radii(part.rows) = prover.radii();
  radii = view.stated_radii(radii);
  const Vector columns = view.signed_columns();
  const Vector costs = view.reduced_costs(whole).cwiseAbs() + radii.tail(columns.size());
  std::vector<bool> is_used(x.size());
  for (const Entry& entry : part.program.matrix) is_used[entry.col] = true;
  std::string own = is_ray ? "dual-ray\n" : "dual\n";
  bool is_zero = false, is_sayable = true;  // A certificate cannot say that a matrix's equations hold exactly.
  for_each_place(stated.variables, [&](StatedCone::Kind kind, Index place, Index i, Index j) {
    if (i == j) is_zero = costs[place] == 0;
    if (kind == StatedCone::Kind::semidefinite) {
      is_sayable = is_sayable && !(is_zero && is_used[std::lround(columns[place]) - 1]);
    } else if (kind > StatedCone::Kind::zero && is_zero) {
      Statement(own, "tight") << i;
    }
  });
  if (!is_sayable) return {};
  state_values(stated.rows, view.stated_y(whole), radii, own, StatedCone::Kind::free);
  state_dependencies(stated.variables, columns, prover.dependencies(), own);
  text += own;
  return bound;
}

/// The whole program, and then its constraints that z uses. Those others can leave the dual no interior.
std::array<modelling::ConicPart, 2> parts_to_try(const ConicProgram& program, const Vector& z, bool is_ray) {
  std::array parts = {modelling::ConicPart{program, std::vector<Index>(z.size())},
                      modelling::part_used_by(program, z, is_ray)};
  std::iota(parts[0].rows.begin(), parts[0].rows.end(), 0);
  for (modelling::ConicPart& part : parts) {
    part.program.cost = (is_ray ? 0 : 1) * program.cost;
    part.program.constant = is_ray ? 0 : program.constant;
  }
  return parts;
}

/// A Model's z may lie on the boundary of its cones. The native form then looks for one inside.
proof::Bound state_conic_bound(const StatedProgram& stated, const StatedView& view, const ConicResult& result,
                               const Options& options, std::string& text) {
  const auto parts = parts_to_try(view.program(), result.dual, false);
  for (const modelling::ConicPart& part : parts) {
    const proof::Bound bound = state_conic_dual(stated, view, part, result.values, result.dual(part.rows), false, text);
    if (bound) return bound;
  }
  if (result.bound_kind < BoundKind::probabilistic) return {};
  Options limited = pipeline::options_to_attain(options, result);
  limited.tolerance = options.tolerance;
  for (const modelling::ConicPart& part : parts) {
    conic::Analysis analysis;
    analysis.prover.emplace(part.program, kDecimals);
    conic::solve_natively(part.program, limited, conic::start_at(result.values, result.dual(part.rows)), analysis);
    if (analysis.proved_z.size() == 0) continue;
    const proof::Bound bound = state_conic_dual(stated, view, part, analysis.proved_x, analysis.proved_z, false, text);
    if (bound) return bound;
  }
  throw Uncertified("no multipliers were found that prove the bound on the program as it is stated");
}

// Of the two halves of a free variable, the one that is not 0 gets the radius.
void state_conic_primal(const StatedProgram& stated, const StatedView& view, const proof::InnerConicPoint& point,
                        bool is_ray, std::string& text) {
  text += is_ray ? "primal-ray\n" : "primal\n";
  const Vector radii = view.stated_x(
      point.radii.cwiseProduct(point.values.unaryExpr([](double value) { return std::copysign(1.0, value); })));
  state_values(stated.variables, view.stated_x(point.values), radii.cwiseAbs(), text, StatedCone::Kind::zero);
  const Index equalities = view.program().equalities;
  const Vector numbers =
      Vector::NullaryExpr(view.program().rhs.size(), [&](Index k) { return k < equalities ? real(k + 1) : 0; });
  state_dependencies(stated.rows, view.stated_y(numbers), point.dependencies, text);
}

void state_conic_ray(const StatedProgram& stated, const StatedView& view, const ConicResult& result,
                     std::string& text) {
  if (result.status == Status::primal_infeasible) {
    const Vector origin = Vector::Zero(view.program().cost.size());
    for (const modelling::ConicPart& part : parts_to_try(view.program(), result.dual, true)) {
      if (state_conic_dual(stated, view, part, origin, result.dual(part.rows), true, text)) return;
    }
  } else {
    ConicProgram program = view.program();
    program.constant = 0;
    program.rhs.setZero();
    const std::optional<proof::InnerConicPoint> point = proof::prove_inner_ray(program, result.values);
    if (point) return state_conic_primal(stated, view, *point, true, text);
  }
  throw Uncertified("no ray was found inside the cones");
}

/// `result` is one of the view's program.
std::string conic_section(const StatedProgram& stated, const StatedView& view, ConicResult& result,
                          const Options& options) {
  const StandardArithmetic arithmetic;
  const ThreadScope threads(1);
  const ConicProgram& program = view.program();
  std::string text = "problem conic\n";
  if (pipeline::is_ray(result)) {
    state_conic_ray(stated, view, result, text);
    return text += "end\n";
  }
  const proof::Bound bound = state_conic_bound(stated, view, result, options, text);
  if (bound && result.bound_kind < BoundKind::certified) bound.state_in(result, Goal::minimise);
  const std::optional<proof::InnerConicPoint> point =
      modelling::find_inner_point(program, result, attaining(options, result));
  if (!bound && !point) throw Uncertified("neither side of the optimum is proved");
  if (point) state_conic_primal(stated, view, *point, false, text);
  if (point) std::tie(result.attained, result.attained_kind) = std::pair(point->value, BoundKind::certified);
  return text += "end\n";
}

}  // namespace

std::string stated_section(const StatedProgram& program, const Vector& x, Result& result, const Options& options) {
  const StatedView view(program);
  const auto turn = [sign = -proof::sign_of(program.goal)](Result& own) {
    for (double* value : {&own.bound, &own.attained, &own.primal_objective, &own.dual_objective})
      *value = sign * *value + 0.0;
  };
  ConicResult conic{{result}};
  turn(conic);
  conic.values = view.conic_x(x);
  conic.dual = view.conic_z(result.dual, result.status == Status::primal_infeasible ? 0 : 1);
  std::string text = conic_section(program, view, conic, options);
  turn(conic);
  conic.dual = std::move(result.dual);
  result = std::move(conic);
  return text;
}

}  // namespace certificate

void write_certificate(const std::string& path, const ConicProgram& program, ConicResult& result,
                       const Options& options, Goal goal) {
  require(result.values.size() == program.cost.size() && result.dual.size() == program.rhs.size(),
          "the result is not one of this program");
  const StatedProgram stated = io::stated_conic(program, goal);
  certificate::save(path,
                    [&] { return certificate::conic_section(stated, modelling::StatedView(stated), result, options); });
}

}  // namespace specbundle
