#include "sdp/qsdp/projected_gradient.hpp"

#include <algorithm>
#include <cmath>

#include "base/stop_scope.hpp"
#include "base/work.hpp"
#include "sdp/linear/dual_matrix.hpp"
#include "sdp/qsdp/interior_point.hpp"

namespace specbundle::sdp {
namespace {

constexpr Index kStepsBetweenTests = 4;  // A test costs about a step.
// The guess at the curvature falls by this factor in each step, until a step shows it to be too low.
constexpr double kEasing = 0.9;

/// The level above which the values add up to `total`.
double water_level(std::vector<double> values, double total) {
  std::ranges::sort(values, std::greater<>());
  double sum = 0;
  double level = -kInfinity;
  for (std::size_t k = 0; k < values.size() && values[k] > level; ++k)
    level = ((sum += values[k]) - total) / static_cast<double>(k + 1);
  return level;
}

/// V for each subspace, and alpha as the only scalar if there is an aggregate.
struct Mixture {
  BlockMatrix weights;
  Vector rows;  // A(X)
};

class Ascent {
 public:
  Ascent(const LinearMap& map, const SubspaceModel& model, const GradientRequest& request)
      : map_(map), model_(model), request_(request), owners_(model.owners(map.problem())) {
    const DualMatrix matrix(map, Vector::Zero(request.centre.size()));
    for (const auto& [block, basis] : model.subspaces)
      dense::add_triangles(costs_.cones.emplace_back(basis.transpose() * matrix.block(block).times(basis)), 0.5);
    if (model.aggregate) costs_.scalars = Vector::Constant(1, model.aggregate->objective);
  }

  [[nodiscard]] Vector trial(const Vector& rows) const {
    const Reduced& problem = map_.problem();
    return (request_.centre + request_.stepsizes.cwiseProduct(rows - problem.rhs)).cwiseMax(problem.lower_bounds);
  }

  [[nodiscard]] double objective(const Mixture& point) const { return costs_.dot(point.weights); }

  /// S(dual) on the model.
  [[nodiscard]] BlockMatrix gradient(const Vector& dual) const {
    const Reduced& problem = map_.problem();
    std::vector<Factor> halves;  // The upper half of A*y, times the basis.
    for (const auto& [block, basis] : model_.subspaces) halves.emplace_back(Factor::Zero(basis.rows(), basis.cols()));
    for (Index row = 0; row < dual.size(); ++row) {
      if (dual[row] == 0) continue;
      for (const Entry& entry : problem.rows[row]) {
        const auto [k, first] = owners_[entry.row];
        if (k < 0) continue;
        halves[k].row(entry.row - first) +=
            (dual[row] * entry.value * multiplicity(entry)) * model_.subspaces[k].basis.row(entry.col - first);
      }
    }
    for (const ImplicitTerm& term : problem.terms) {
      const auto [k, first] = owners_[term.first];
      if (term.row < 0 || k < 0) continue;
      halves[k].middleRows(term.first - first, term.size) +=
          dual[term.row] * term.times(model_.subspaces[k].basis.middleRows(term.first - first, term.size));
    }
    BlockMatrix result = costs_;
    for (std::size_t k = 0; k < halves.size(); ++k) {
      result.cones[k].noalias() -= model_.subspaces[k].basis.transpose() * halves[k];
      dense::add_triangles(result.cones[k], 0.5);
    }
    if (model_.aggregate) result.scalars[0] -= dual.dot(model_.aggregate->rows);
    return result;
  }

  /// The nearest weights that are psd and have the trace.
  [[nodiscard]] Mixture projected(BlockMatrix weights) const {
    const Reduced& problem = map_.problem();
    std::vector<dense::Eigenpairs> pairs;
    std::vector<double> values(weights.scalars.begin(), weights.scalars.end());
    for (Matrix& cone : weights.cones) {
      const Vector& own = pairs.emplace_back(dense::eigenpairs(std::move(cone))).values;
      values.insert(values.end(), own.begin(), own.end());
    }
    const double level = problem.trace.counted(water_level(std::move(values), problem.trace.value));
    std::vector<Matrix> roots;
    for (std::size_t k = 0; k < pairs.size(); ++k) {
      const Index rank = (pairs[k].values.array() > level).count();
      const Vector lengths = (pairs[k].values.head(rank).array() - level).sqrt();
      const Matrix& root = roots.emplace_back(pairs[k].vectors.leftCols(rank) * lengths.asDiagonal());
      weights.cones[k] = root * root.transpose();
    }
    weights.scalars = (weights.scalars.array() - level).cwiseMax(0);
    Vector rows = map_.row_values(model_.factor(problem, roots));
    if (model_.aggregate) rows += weights.scalars[0] * model_.aggregate->rows;
    return {std::move(weights), std::move(rows)};
  }

  [[nodiscard]] bool is_enough(const Mixture& point) const {
    const Reduced& problem = map_.problem();
    const Vector dual = trial(point.rows);
    const BlockMatrix slope = gradient(dual);
    double top = model_.aggregate ? slope.scalars[0] : -kInfinity;
    for (const Matrix& cone : slope.cones) top = std::max(top, dense::eigenvalues(cone)[0]);
    const double own = slope.dot(point.weights);
    return request_.is_enough(own + problem.rhs.dot(dual), problem.trace.value * problem.trace.counted(top) - own);
  }

 private:
  const LinearMap& map_;
  const SubspaceModel& model_;
  const GradientRequest& request_;
  std::vector<SubspaceModel::Owner> owners_;
  BlockMatrix costs_;
};

BlockMatrix difference(BlockMatrix left, const BlockMatrix& right) {
  left.add(-1, right);
  return left;
}

}  // namespace

GradientOutcome solve_by_gradients(const LinearMap& map, const SubspaceModel& model, const GradientRequest& request,
                                   const SubspaceSolution& start, double curvature) {
  const Ascent ascent(map, model, request);
  const double stepsize = request.stepsizes.size() > 0 ? request.stepsizes.maxCoeff() : 1;
  const double least_curvature = 1e-6 / real(map.problem().order());
  curvature = std::max(curvature, least_curvature);
  Mixture point = ascent.projected({start.weights, Vector::Constant(model.aggregate ? 1 : 0, start.aggregate_weight)});
  Mixture ahead = point;
  Index steps = 0;
  for (double run = 0; steps < request.max_steps && !StopScope::is_due(); ++run) {
    const Vector dual = ascent.trial(ahead.rows);
    const BlockMatrix gradient = ascent.gradient(dual);
    Mixture next;
    BlockMatrix move;
    for (curvature = std::max(kEasing * curvature, least_curvature);;) {
      BlockMatrix aim = ahead.weights;
      aim.add(1 / (stepsize * curvature), gradient);
      next = ascent.projected(std::move(aim));
      move = difference(next.weights, ahead.weights);
      const double met = (ascent.trial(next.rows) - dual).dot(next.rows - ahead.rows) / (stepsize * move.dot(move));
      if (!(met > curvature && met < kInfinity)) break;
      curvature = std::max(1.5 * curvature, met);
    }
    const BlockMatrix progress = difference(next.weights, point.weights);
    if (move.dot(progress) < 0) run = 0;  // O'Donoghue and Candes's restart
    const double momentum = run / (run + 3);
    ahead = {next.weights, next.rows + momentum * (next.rows - point.rows)};
    ahead.weights.add(momentum, progress);
    point = std::move(next);
    if (++steps % kStepsBetweenTests == 0 && ascent.is_enough(point)) break;
  }
  const double objective = ascent.objective(point);
  return {{std::move(point.weights.cones), point.weights.scalars.sum(), {objective, point.rows}},
          ascent.trial(point.rows),
          steps,
          curvature};
}

double gradient_step_work(const LinearMap& map, const SubspaceModel& model) {
  double work = 0;
  double widest = 0;
  for (const auto& [block, basis] : model.subspaces) {
    const double columns = real(basis.cols());
    work += 3000 + columns * columns * (4 * real(basis.rows()) / kFlopsPerWork + 60 + columns);
    widest = std::max(widest, columns);
  }
  return work + gradient_work(real(map.problem().order()), 2 * map.places(0), 2 * widest);
}

}  // namespace specbundle::sdp
