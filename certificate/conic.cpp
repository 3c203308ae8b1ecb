// The points of a CBF file.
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
#include "modelling/stated_view.hpp"
#include "pipeline/attain.hpp"
#include "pipeline/finish.hpp"

namespace specbundle {
namespace certificate {
namespace {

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

/// The bound, if z or a point near it proves one. For a ray, `program` is the view's without its objective.
proof::Bound state_conic_dual(const StatedProgram& stated, const StatedView& view, const ConicProgram& program,
                              ConicResult point, bool is_ray, std::string& text) {
  constexpr double kDecimals = 4 * kUnitRoundoff;
  proof::ConicProver prover(program);
  const proof::Bound bound = prover.prove(point.values, point.dual, kDecimals);
  if (!bound || (is_ray && !(bound.value() < 0))) return {};
  text += is_ray ? "dual-ray\n" : "dual\n";
  state_values(stated.rows, view.stated_y(point.dual), 2 * view.stated_radii(prover.radii()), text,
               StatedCone::Kind::free);
  state_dependencies(stated.variables, view.signed_columns(), prover.dependencies(), text);
  const Vector costs = view.reduced_costs(point.dual);
  for_each_place(stated.variables, [&](StatedCone::Kind kind, Index place, Index i, Index) {
    if (kind > StatedCone::Kind::zero && kind != StatedCone::Kind::semidefinite && costs[place] == 0)
      Statement(text, "tight") << i;
  });
  return bound;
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
  ConicProgram program = view.program();
  program.constant = 0;
  if (result.status == Status::primal_infeasible) {
    program.cost.setZero();
    ConicResult ray = result;
    ray.values.setZero(program.cost.size());
    if (state_conic_dual(stated, view, program, std::move(ray), true, text)) return;
  } else {
    program.rhs.setZero();
    const std::optional<proof::InnerConicPoint> point = proof::prove_inner_point(program, result.values, kInfinity);
    if (point && point->value < 0) return state_conic_primal(stated, view, *point, true, text);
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
  proof::Bound bound = state_conic_dual(stated, view, program, result, false, text);
  if (!bound && result.bound_kind >= BoundKind::probabilistic) {  // A Model's z may lie on the boundary of its cones.
    Options limited = pipeline::options_to_attain(options, result);
    limited.tolerance = options.tolerance;
    conic::Analysis analysis;
    bound = state_conic_dual(
        stated, view, program,
        conic::solve_natively(program, limited, conic::start_at(result.values, result.dual), analysis), false, text);
    if (!bound) throw Uncertified("no multipliers were found that prove the bound on the program as it is stated");
  }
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
