// Solves the kernel, and carries its answer back to theta_problem(). docs/proof.md says why the bound holds.
#include <algorithm>
#include <cmath>

#include "base/arithmetic.hpp"
#include "base/dense.hpp"
#include "base/rounded.hpp"
#include "base/stop_scope.hpp"
#include "graph/adjacency.hpp"
#include "graph/theta/components.hpp"
#include "graph/theta/forms.hpp"
#include "pipeline/attain.hpp"
#include "pipeline/pipeline.hpp"
#include "proof/measure.hpp"
#include "proof/validate.hpp"
#include "specbundle/solver.hpp"

namespace specbundle {
namespace {

using graph::Kernel;
using graph::Pairs;

/// Z + J is block diagonal, with the kernel's part scaled up to the new diagonal.
Vector restored_dual(const Kernel& kernel, const Pairs& pairs, const Vector& small, double total) {
  const double scale = small[0] > 0 ? total / small[0] : 0;
  Vector dual = Vector::Zero(std::ssize(pairs) + 1);
  dual[0] = total;
  for (Index row = 0; const auto& [i, j] : pairs) {
    ++row;
    const std::pair<int, int> image = std::minmax(kernel.number[kernel.stand_in[i]], kernel.number[kernel.stand_in[j]]);
    const auto found = std::ranges::lower_bound(kernel.pairs, image);
    if (kernel.stand_in[i] == kernel.stand_in[j]) {
      dual[row] = total;
    } else if (found != kernel.pairs.end() && *found == image) {
      dual[row] = scale * small[found - kernel.pairs.begin() + 1];
    }
  }
  return dual;
}

/// An isolated vertex lies along the sum of the kernel's rows.
Factor restored_factor(const Kernel& kernel, const Factor& small) {
  Factor sum = small.colwise().sum();
  const double length = kernel.order > 0 ? sum.norm() : 1;
  sum = sum.norm() > 0 ? Factor(sum.normalized()) : Factor::Identity(1, sum.cols());
  Factor factor = Factor::Zero(std::ssize(kernel.number), small.cols());
  for (int v = 0; v < factor.rows(); ++v) {
    if (kernel.stand_in[v] != v) continue;
    if (kernel.number[v] == Kernel::kIsolated) {
      factor.row(v) = sum;
    } else {
      factor.row(v) = length * small.row(kernel.number[v]);
    }
  }
  factor.normalize();
  return factor;
}

void restore(const Kernel& kernel, const Pairs& pairs, Point& point) {
  const Rounded total = Rounded{point.dual[0]} + Rounded{real(kernel.isolated)};
  point.dual = restored_dual(kernel, pairs, point.dual, total.upper());
  point.factor = restored_factor(kernel, point.factor);
}

/// The kernel's rows of a point. Where that has only y or only R, the other is zero.
Point restricted(const Kernel& kernel, const Pairs& pairs, const Point& whole) {
  if (whole.dual.size() + whole.factor.size() == 0) return {};
  Point point{Vector::Zero(std::ssize(kernel.pairs) + 1),
              Factor::Zero(kernel.order, std::max<Index>(whole.factor.cols(), 1)),
              {},
              whole.stepsize};
  const auto is_kept = [&](int v) { return kernel.number[v] != Kernel::kIsolated; };
  for (int v = 0; v < whole.factor.rows(); ++v) {
    if (is_kept(v)) point.factor.row(kernel.number[v]) = whole.factor.row(v);
  }
  for (Index row = 0, kept = 0; row < whole.dual.size(); ++row) {
    if (row == 0 || (is_kept(pairs[row - 1].first) && is_kept(pairs[row - 1].second)))
      point.dual[kept++] = whole.dual[row];
  }
  return point;
}

void measure_theta(const Pairs& pairs, Result& result) {
  const Factor& factor = result.factor;
  result.primal_objective = factor.colwise().sum().squaredNorm();
  result.dual_objective = result.dual[0];
  double squares = std::pow(factor.squaredNorm() - 1, 2);
  for (const auto& [i, j] : pairs) squares += std::pow(2 * factor.row(i).dot(factor.row(j)), 2);
  result.errors.primal = std::sqrt(squares) / 2;
  result.errors.gap = proof::relative_gap(result.primal_objective, result.dual_objective);
}

}  // namespace

Problem theta_problem(const Graph& graph, bool complement) {
  graph::validate(graph);
  return graph::standard_form(graph.vertices, graph::theta_pairs(graph, complement));
}

Result theta(const Graph& graph, const Options& options, bool complement) {
  return theta_from({}, graph, options, complement);
}

Result theta_from(Point start, const Graph& graph, const Options& options, bool complement) {
  // A caller who exchanges cuts with the solve needs its own numbering there.
  if (options.separator || !start.cuts.empty())
    return solve_from(std::move(start), theta_problem(graph, complement), options);
  Budget budget(options);
  const StandardArithmetic arithmetic;
  graph::validate(graph);
  const StopScope stops([&] { return budget.must_stop(); });
  const Pairs pairs = graph::theta_pairs(graph, complement);
  proof::validate(start, std::ssize(pairs) + 1, graph.vertices);
  const Kernel kernel(graph.vertices, pairs);
  start = restricted(kernel, pairs, start);
  pipeline::Pipeline<Result> pipeline(budget, options, {.rhs_norm = 1},
                                      [&](Result& result) { measure_theta(pairs, result); });
  pipeline.attempt([&](Options wanted) {
    if (const Result* rough = pipeline.best()) start = restricted(kernel, pairs, *rough);
    if (options.on_checkpoint) {
      wanted.on_checkpoint = [&](Point point) {
        restore(kernel, pairs, point);
        options.on_checkpoint(point);
      };
    }
    Result result = graph::solve_components(kernel.order, kernel.pairs, real(kernel.isolated), budget, wanted, start);
    restore(kernel, pairs, result);
    return result;
  });
  Result result = std::move(pipeline).answer();
  constexpr double kWorkOfRow = 500;
  if (pipeline::work_to_attain(options, result) > kWorkOfRow * real(std::ssize(pairs)))
    pipeline::attain(graph::standard_form(graph.vertices, pairs), options, solve_from, result);
  return result;
}

}  // namespace specbundle
