// It is the dual of  max <C,X>  with  trace X = 1  and  <A_i,X> = b_i. A bound on y_i is a scalar in row i, at the
// bound's price. One more row, which no optimum makes tight, limits those scalars. So the trace stays known, and every
// y has a proof.
#include "specbundle/eigenvalue.hpp"

#include <cmath>

#include "base/arithmetic.hpp"
#include "base/require.hpp"
#include "pipeline/pipeline.hpp"
#include "proof/measure.hpp"
#include "proof/prover.hpp"
#include "proof/validate.hpp"
#include "specbundle/solver.hpp"

namespace specbundle {
namespace modelling {
namespace {

// A bound that lets its term outweigh C by more than this seldom binds, and its price would spoil the scaling.
constexpr double kFarBound = 10;

/// At least the largest absolute eigenvalue, apart from rounding.
double eigenvalue_bound(const SymmetricMatrix& matrix, Index order) {
  Vector discs = Vector::Zero(order);
  for (const auto& [row, col, value] : matrix.entries) {
    discs[row] += std::abs(value);
    if (row != col) discs[col] += std::abs(value);
  }
  double bound = discs.maxCoeff();
  for (const RankOne& term : matrix.rank_ones) bound += std::abs(term.weight) * term.vector.squaredNorm();
  for (const Operator& op : matrix.operators) bound += op.norm_bound;
  return bound;
}

class EigenvalueSolve {
 public:
  explicit EigenvalueSolve(const EigenvalueProblem& given) : count_(std::ssize(given.terms)), norms_(count_) {
    const auto filled = [&](const Vector& vector, double absent) {
      require(vector.size() == 0 || vector.size() == count_, "b and each side of the box need a number for each term");
      return vector.size() > 0 ? vector : Vector(Vector::Constant(count_, absent));
    };
    const Vector cost = filled(given.cost, 0);
    box_ = {filled(given.box.lower, -kInfinity), filled(given.box.upper, kInfinity)};
    require(
        (box_.lower.array() <= box_.upper.array() && box_.lower.array() < kInfinity && box_.upper.array() > -kInfinity)
            .all(),
        "the box is empty");
    require(given.order > 0, "the order must be positive");
    plain_ = {{given.order}, given.constant};
    for (Index i = 0; i < count_; ++i) plain_.rows.push_back({given.terms[i], Sense::equal, cost[i]});
    const proof::Validator validator(plain_.blocks);
    validator.prepare(plain_);
    for (Index i = 0; i < count_; ++i) norms_[i] = eigenvalue_bound(plain_.rows[i].matrix, given.order);
    Row& trace = plain_.rows.emplace_back(Row{{}, Sense::equal, 1});
    for (int i = 0; i < given.order; ++i) trace.matrix.entries.push_back({i, i, 1});
    far_ = kFarBound * (eigenvalue_bound(plain_.objective, given.order) + 1);
  }

  [[nodiscard]] bool has_far_bounds() const {
    const auto is_far = [&](const Vector& side) {
      return (side.array().isFinite() && side.array().abs() * norms_.array() > far_).any();
    };
    return is_far(box_.lower) || is_far(box_.upper);
  }

  /// Nothing if f has no minimum without the bounds that were left out.
  [[nodiscard]] std::optional<Result> solve(const Options& options, bool with_far_bounds, Budget& budget) const {
    const auto solve_inner = [&](const Options& own) {
      return specbundle::solve(with_box(with_far_bounds ? kInfinity : far_), own);
    };
    Result result = budget.run(options, solve_inner);
    if (pipeline::is_ray(result) && !with_far_bounds) return {};
    result.factor = result.factor.topRows(order(plain_)).eval();
    if (pipeline::is_ray(result)) {  // A direction must not lead out of the box.
      auto ray = result.dual.head(count_).array();
      ray = ((ray < 0 && box_.lower.array().isFinite()) || (ray > 0 && box_.upper.array().isFinite())).select(0, ray);
    } else {
      budget.run(options, [&](const Options& own) {  // for its share of the failure probability
        move_into_box(own, budget, result);
        return Result();
      });
    }
    result.dual.conservativeResize(count_);
    return result;
  }

 private:
  [[nodiscard]] Problem with_box(double far) const {
    Problem problem = plain_;
    Row limit{{}, Sense::at_most, 1};
    auto next = static_cast<int>(order(plain_));
    const double bounded =
        real(std::max<Index>(1, (box_.lower.array().isFinite() || box_.upper.array().isFinite()).count()));
    for (Index i = 0; i < count_; ++i) {
      Row& row = problem.rows[i];
      const double room = 2 * bounded * (norms_[i] + std::abs(row.rhs)) + (norms_[i] == 0 ? 1 : 0);
      for (const auto& [sign, bound] : {std::pair(1.0, box_.lower[i]), std::pair(-1.0, box_.upper[i])}) {
        if (!std::isfinite(bound) || std::abs(bound) * norms_[i] > far) continue;
        if (bound == 0 && row.sense == Sense::equal) {
          row.sense = sign > 0 ? Sense::at_most : Sense::at_least;
          continue;
        }
        row.matrix.entries.push_back({next, next, sign * room});
        problem.objective.entries.push_back({next, next, sign * room * bound});
        limit.matrix.entries.push_back({next, next, 1});
        ++next;
      }
    }
    if (limit.matrix.entries.empty()) return problem;
    problem.blocks.push_back(-std::ssize(limit.matrix.entries));
    problem.rows.push_back(std::move(limit));
    return problem;
  }

  /// The solve's proof covers f(y) as it stands. A y that must move needs one of its own.
  void move_into_box(const Options& options, const Budget& budget, Result& result) const {
    Vector dual = result.dual.head(count_ + 1);
    dual.head(count_) = dual.head(count_).cwiseMax(box_.lower).cwiseMin(box_.upper);
    if (dual == result.dual.head(count_ + 1)) return;
    dual[count_] += norms_.dot((dual - result.dual.head(count_ + 1)).head(count_).cwiseAbs());
    proof::Prover prover(plain_, options, [&] { return budget.is_cancelled() ? 0 : budget.seconds_left(); });
    prover.prove(dual, proof::Margin::faint).state_in(result);
    result.dual_objective = proof::dual_objective(plain_, dual).value;
    result.errors.gap = proof::relative_gap(result.primal_objective, result.dual_objective);
    result.dual = std::move(dual);
  }

  Index count_;
  Vector norms_;
  Box box_;
  Problem plain_;  // without the box
  double far_;
};

}  // namespace
}  // namespace modelling

Result minimise_eigenvalue(const EigenvalueProblem& problem, const Options& options) {
  Budget budget(options);
  const StandardArithmetic arithmetic;
  require(!options.separator && !options.trace_bound && !options.on_checkpoint,
          "an eigenvalue problem takes no separator, trace bound or checkpoint");
  const modelling::EigenvalueSolve solve(problem);
  pipeline::Pipeline<Result> pipeline(budget, options, {std::hypot(1.0, problem.cost.norm())},
                                      [](Result& /*result*/) {});
  if (solve.has_far_bounds())
    pipeline.attempt([&](const Options& wanted) { return solve.solve(wanted, false, budget); });
  pipeline.attempt([&](const Options& wanted) { return solve.solve(wanted, true, budget); });
  return std::move(pipeline).answer();
}

}  // namespace specbundle
