#include "sdp/driver/by_prices.hpp"

#include "pipeline/finish.hpp"
#include "proof/measure.hpp"
#include "proof/verify.hpp"
#include "sdp/driver/part_points.hpp"

namespace specbundle::sdp {
namespace {

// Of the tolerance, for each of the two solves. The rest is left for the gap between them.
constexpr double kInnerShare = 0.25;
// Rounds without a fall of the errors to half, for each joining row and one more.
constexpr Index kPatienceInRounds = 6;

double scale_of(const SymmetricMatrix& matrix) {
  const double size = proof::largest_entry(matrix);
  return size > 0 ? size : 1;
}

}  // namespace

ByPrices::ByPrices(Problem& problem, JoinedBlock joined, Budget& budget, const Point& start)
    : problem_(problem),
      joined_(std::move(joined)),
      budget_(budget),
      prices_(Vector::Zero(std::ssize(joined_.joins))),
      price_limits_(prices_),
      block_point_(piece_of(start, joined_.block)) {
  const double cost = scale_of(joined_.block.problem.objective);
  for (Index k = 0; const auto& [row, on_block] : joined_.joins) {
    if (start.dual.size() > 0) prices_[k] = start.dual[joined_.rest.rows[row]];
    price_limits_[k] = std::max(cost / scale_of(on_block), 2 * std::abs(prices_[k]));
    ++k;
  }
}

/// Its progress speaks of the whole problem, from the first answer on.
Result ByPrices::solve_inner(Problem problem, const Options& options, Point start, double offset,
                             double share_of_time) {
  Options own = options;
  own.tolerance *= kInnerShare;
  own.offset += offset;
  own.cutoff = own.trace_bound = std::nullopt;
  own.on_checkpoint = nullptr;
  if (options.on_progress && answer_) {
    own.on_progress = [&, &answer = *answer_](const Progress& inner) {
      options.on_progress({inner.iteration, inner.seconds, answer.dual_objective, answer.primal_objective,
                           answer.errors, answer.factor.cols(), 0, inner.descent});
    };
  }
  const auto solve = [&](const Options& limited) { return solve_validated(problem, limited, std::move(start)); };
  return budget_.run(own, solve, share_of_time);
}

bool ByPrices::solve_block(const Options& options) {
  Problem priced = joined_.block.problem;
  for (Index k = 0; k < prices_.size(); ++k)
    proof::add_multiple(-prices_[k], joined_.joins[k].on_block, priced.objective);
  const Result result = solve_inner(std::move(priced), options, block_point_, 0, 0.5);
  if (result.status != Status::optimal && result.bound_kind == BoundKind::none) return false;
  block_point_ = result;
  const auto value = [&](Index k) { return proof::inner_product(joined_.joins[k].on_block, result.factor); };
  columns_.push_back({result.factor, proof::inner_product(joined_.block.problem.objective, result.factor),
                      Vector::NullaryExpr(prices_.size(), value)});
  return true;
}

/// The scalars after the rest's own are the columns' weights, and then two for each row that may be broken. The columns
/// count from the latest, as they differ little.
Problem ByPrices::master() const {
  Problem master = joined_.rest.problem;
  const Column& origin = columns_.back();
  auto next = static_cast<int>(order(master));
  master.blocks.push_back(-std::ssize(columns_) - 2 * prices_.size());
  Row convexity{{}, Sense::equal, 1};
  for (const Column& column : columns_) {
    master.objective.entries.push_back({next, next, column.cost - origin.cost});
    for (Index k = 0; k < prices_.size(); ++k)
      master.rows[joined_.joins[k].row].matrix.entries.push_back({next, next, column.joins[k] - origin.joins[k]});
    convexity.matrix.entries.push_back({next, next, 1});
    ++next;
  }
  for (Index k = 0; k < prices_.size(); ++k) {
    Row& row = master.rows[joined_.joins[k].row];
    row.rhs -= origin.joins[k];
    for (const double sign : {-1.0, 1.0}) {
      master.objective.entries.push_back({next, next, -price_limits_[k]});
      row.matrix.entries.push_back({next, next, sign});
      ++next;
    }
  }
  master.rows.push_back(std::move(convexity));
  return master;
}

bool ByPrices::solve_master(const Options& options) {
  Result result = solve_inner(master(), options, {}, columns_.back().cost, 1);
  if (result.status != Status::optimal) return false;
  master_result_ = std::move(result);
  for (Index k = 0; k < prices_.size(); ++k) prices_[k] = master_result_.dual[joined_.joins[k].row];
  return true;
}

bool ByPrices::limit_binds(double gap) const {
  const Vector breaks = master_result_.factor.bottomRows(2 * prices_.size()).rowwise().squaredNorm();
  double cost = 0;
  for (Index k = 0; k < prices_.size(); ++k) cost += price_limits_[k] * std::abs(breaks[2 * k] - breaks[2 * k + 1]);
  return cost > gap && (prices_.array().abs() > 0.9 * price_limits_.array()).any();
}

/// The master has not seen the last column.
void ByPrices::update_answer(double tolerance) {
  const Index own = std::ssize(joined_.rest.indices);
  const Vector weights = master_result_.factor.middleRows(own, std::ssize(columns_) - 1).rowwise().squaredNorm();
  Factor mixed;
  for (Index k = 0; k < weights.size(); ++k) {
    mixed = dense::side_by_side(mixed, std::sqrt(weights[k] / weights.sum()) * columns_[k].factor);
    if (k > 0) mixed = dense::principal_axes(mixed, tolerance / 100).factor();
  }
  Result next;
  static_cast<Point&>(next) = zero_point(problem_);
  put_piece({block_point_.dual, std::move(mixed)}, joined_.block, next);
  put_piece({master_result_.dual.head(std::ssize(joined_.rest.rows)), master_result_.factor.topRows(own)}, joined_.rest,
            next);
  if (answer_ && answer_->dual_objective < proof::dual_objective(problem_, next.dual).value) next.dual = answer_->dual;
  next.errors.dual = 0;
  measure(problem_, next);
  answer_ = std::move(next);
}

Result ByPrices::proved(Status claim, const Options& options) {
  return in_own_job("joined block", problem_, options, budget_, [&](Job& job) {
    Result result = answer_.value();
    job.prover().prove(result.dual, proof::Margin::faint).state_in(result);
    result.status = claim;
    if (result.bound_kind != BoundKind::none) return result;
    result.errors.dual = proof::dual_error(problem_, result.dual, job.random);
    result.remark = master_result_.remark;
    if (claim == Status::optimal && master_result_.bound_kind != BoundKind::none) result.status = Status::stalled;
    return result;
  });
}

std::optional<Result> ByPrices::operator()(const Options& options) {
  const pipeline::Yardstick yardstick = pipeline::yardstick_of(problem_);
  if (columns_.empty() && !solve_block(options)) return {};
  double mark = kInfinity;
  for (Index idle = 0; idle < kPatienceInRounds * (prices_.size() + 1); ++idle) {
    const double model_offset = columns_.back().cost;
    if (!solve_master(options) || !solve_block(options)) break;
    update_answer(options.tolerance);
    const Result& answer = answer_.value();
    const double missed = pipeline::shortfall(answer, yardstick, options);
    const Vector residuals = proof::row_residuals(problem_, answer.factor);
    const double bias = proof::strict_gap(answer.primal_objective, answer.primal_objective - answer.dual.dot(residuals),
                                          options.offset);
    if (missed <= 1 && bias <= options.tolerance) return proved(Status::optimal, options);
    if (answer.dual_objective < options.cutoff.value_or(-kInfinity)) break;
    if (missed < mark / 2) std::tie(mark, idle) = std::pair(missed, 0);
    if (options.on_checkpoint) budget_.checkpoint_if_due([&] { options.on_checkpoint(answer); });
    if (!limit_binds(answer.dual_objective - master_result_.primal_objective - model_offset)) continue;
    price_limits_ *= 10;
    // Prices that rise without end outweigh C, and y becomes a ray.
    if (auto ray = infeasible_result(problem_, answer.dual, options); ray && ray->infeasibility_proved) return ray;
  }
  if (!answer_) return {};
  return proved(budget_.due().value_or(Status::stalled), options);
}

}  // namespace specbundle::sdp
