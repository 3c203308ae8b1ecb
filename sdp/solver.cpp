#include "specbundle/solver.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/arithmetic.hpp"
#include "base/require.hpp"
#include "proof/validate.hpp"
#include "sdp/contract.hpp"
#include "sdp/driver/job.hpp"
#include "sdp/driver/row_set.hpp"
#include "sdp/reduced_costs.hpp"

namespace specbundle {
namespace {

struct PlacedBlock {
  Index number;
  Index first;
};

/// Throws if there is none.
PlacedBlock block_of(const Problem& problem, const Restriction& restriction) {
  const auto [keep, drop, sign] = restriction;
  require(std::abs(sign) <= 1, "the sign of a restriction must be 1, -1 or 0");
  auto block = problem.blocks.begin();
  Index first = 0;
  for (; block != problem.blocks.end() && first + std::abs(*block) <= keep; ++block) first += std::abs(*block);
  require(keep >= 0 && keep != drop && block != problem.blocks.end() && drop >= first && drop < first + *block,
          "merging or fixing needs two different indices of one block that is not diagonal");
  return {block - problem.blocks.begin(), first};
}

}  // namespace

Solver::Solver(Problem problem) : problem_(std::move(problem)) {
  proof::Validator(problem_.blocks).prepare(problem_);
  while (next_handle_ < std::ssize(problem_.rows)) handles_.push_back(RowHandle{next_handle_++});
}

Result Solver::solve(const Options& options) {
  Result result = sdp::solve_validated(problem_, options, start_);
  start_ = pipeline::is_ray(result) ? Point() : static_cast<const Point&>(result);
  return result;
}

const Problem& Solver::problem() const { return problem_; }

Index Solver::position(RowHandle row) const {
  const auto found = std::lower_bound(handles_.begin(), handles_.end(), row);
  if (found == handles_.end() || *found != row) throw std::invalid_argument("no row has this handle");
  return found - handles_.begin();
}

RowHandle Solver::add_row(Row row) {
  proof::Validator(problem_.blocks).prepare(row, "the new row");
  if (start_.dual.size() > 0) {
    const Index cuts = std::ssize(start_.cuts);
    Vector dual(start_.dual.size() + 1);
    dual << start_.dual.head(std::ssize(handles_)), 0, start_.dual.tail(cuts);
    start_.dual = std::move(dual);
  }
  problem_.rows.push_back(std::move(row));
  return handles_.emplace_back(RowHandle{next_handle_++});
}

void Solver::remove_row(RowHandle row) {
  const Index place = position(row);
  if (start_.dual.size() > 0) {
    std::shift_left(start_.dual.begin() + place, start_.dual.end(), 1);
    start_.dual.conservativeResize(start_.dual.size() - 1);
  }
  problem_.rows.erase(problem_.rows.begin() + place);
  handles_.erase(handles_.begin() + place);
}

void Solver::set_rhs(RowHandle row, double rhs) {
  proof::validate_rhs(rhs);
  Row& changed = problem_.rows[position(row)];
  changed.rhs = rhs;
  changed.rhs_error = 0;
}

void Solver::set_objective(SymmetricMatrix objective) {
  proof::Validator(problem_.blocks).prepare(objective, "the objective");
  problem_.objective = std::move(objective);
}

void Solver::merge(Index keep, Index drop, int sign) {
  if (sign != 1 && sign != -1) throw std::invalid_argument("the sign of a merge must be 1 or -1");
  contract(keep, drop, sign);
}

void Solver::fix(Index index, bool value, Index one) { contract(one, index, value ? 1 : 0); }

std::vector<Place> Solver::places() const { return sdp::places_after(restrictions_, order(problem_)); }

std::vector<double> Solver::bounds_after(const std::vector<Restriction>& restrictions, const Options& options) const {
  for (const Restriction& restriction : restrictions) block_of(problem_, restriction);
  Budget budget(options);
  Options at_once = options;
  at_once.iteration_limit = 0;
  at_once.always_prove = true;
  at_once.cutoff = at_once.trace_bound = {};
  const auto prove = [&](Solver& solver) {
    return budget.run(at_once, [&](const Options& own) { return solver.solve(own); });
  };
  Solver parent = *this;
  const Result present = prove(parent);
  std::vector<double> bounds(restrictions.size(), present.bound);
  if (!std::isfinite(present.bound)) return bounds;
  const sdp::ReducedCosts costs(problem_, present, restrictions);
  for (Index k = 0; k < std::ssize(bounds) && !budget.must_stop(); ++k) {
    if (costs.gain(k) == 0 || present.bound - costs.gain(k) > options.cutoff.value_or(kInfinity)) continue;
    Solver child = parent;
    child.start_.dual = costs.dual(k);
    child.contract(restrictions[k].keep, restrictions[k].drop, restrictions[k].sign);
    bounds[k] = std::min(bounds[k], prove(child).bound);
  }
  return bounds;
}

void Solver::contract(Index keep, Index drop, int multiple) {
  const PlacedBlock found = block_of(problem_, {keep, drop, multiple});
  const auto block = problem_.blocks.begin() + found.number;
  const Index first = found.first;
  restrictions_.push_back({keep, drop, multiple});
  const StandardArithmetic arithmetic;
  --*block;
  if (*block == 1) problem_.opposites_are_exact = false;  // The promise did not cover this new scalar.
  std::erase_if(problem_.free_variables, [&](Index half) { return half + 1 >= first && half <= first + *block; });
  for (Index& half : problem_.free_variables) half -= half > drop ? 1 : 0;
  const sdp::Contraction contraction{keep, drop, static_cast<double>(multiple)};
  contraction.apply(problem_.objective);
  if (start_.factor.size() > 0) contraction.apply(start_.factor);

  // The stepsize grew to suit the end of the last solve. The next one starts further from its optimum.
  start_.stepsize = std::max(0.3 * start_.stepsize, std::min(start_.stepsize, 0.5));

  // Rows and then cuts, as in the dual vector. A copy hands its multiplier to the row that stays.
  std::vector<Row> old_rows = std::exchange(problem_.rows, {});
  const Index permanent = std::ssize(old_rows);
  std::ranges::move(std::exchange(start_.cuts, {}), std::back_inserter(old_rows));
  const std::vector<RowHandle> old_handles = std::exchange(handles_, {});
  std::vector<Row> rows;
  sdp::RowSet present(rows);
  Vector dual = Vector::Zero(start_.dual.size());
  for (Index row = 0; row < std::ssize(old_rows); ++row) {
    contraction.apply(rows.emplace_back(std::move(old_rows[row])).matrix);
    const Index place = present.first_copy(std::ssize(rows) - 1);
    if (dual.size() > 0) dual[place] += start_.dual[row];
    if (place != std::ssize(rows) - 1) {
      rows.pop_back();
    } else if (row < permanent) {
      handles_.push_back(old_handles[row]);
    }
  }
  if (dual.size() > 0) start_.dual = dual.head(std::ssize(rows));
  std::move(rows.begin() + std::ssize(handles_), rows.end(), std::back_inserter(start_.cuts));
  rows.resize(handles_.size());
  problem_.rows = std::move(rows);
}

void Solver::warm_start(Point point) {
  proof::Validator(problem_.blocks).prepare(point, problem_);
  start_ = std::move(point);
}

Result solve(Problem problem, const Options& options) { return solve_from({}, std::move(problem), options); }

Result solve_from(Point start, Problem problem, const Options& options) {
  const proof::Validator validator(problem.blocks);
  validator.prepare(problem);
  validator.prepare(start, problem);
  return sdp::solve_validated(problem, options, std::move(start));
}

}  // namespace specbundle
