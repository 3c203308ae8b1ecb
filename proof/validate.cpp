#include "proof/validate.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include "base/require.hpp"
#include "proof/compact.hpp"

namespace specbundle::proof {
namespace {

constexpr const char* kBadValue = "has a value that is not finite or exceeds 1e150";
constexpr const char* kBadError = "has an error bound that is negative, not finite or exceeds 1e150";

bool is_usable(double value) { return std::abs(value) <= kLargestValue; }
bool is_error(double value) { return value >= 0 && is_usable(value); }

[[noreturn]] void refuse(std::string_view what, Index number, std::string_view fault) {
  throw std::invalid_argument(std::string(what) + (number >= 0 ? " " + std::to_string(number) : "") + " " +
                              std::string(fault));
}

/// So that a wrong answer is reported where it arises. Copies of the operator share the wrapper's checks.
struct CheckedProduct {
  std::function<Factor(const Factor&)> multiply;

  Factor operator()(const Factor& in) const {
    Factor out = multiply(in);
    require(out.rows() == in.rows() && out.cols() == in.cols(), "an operator returned a product of the wrong size");
    require(out.allFinite(), "an operator returned a value that is not finite");
    return out;
  }
};

}  // namespace

Validator::Validator(const std::vector<Index>& blocks) : blocks_(blocks) {
  require(!blocks.empty(), "the problem has no blocks");
  Index end = 0;
  for (const Index block : blocks) {
    require(block != 0, "a block has order 0");
    require(block >= -kLargestOrder && block <= kLargestOrder && (end += std::abs(block)) <= kLargestOrder,
            "the order of X exceeds the limit of 100,000,000");
    ends_.push_back(end);
  }
}

const char* Validator::place_fault(Index first, Index last) const {
  if (first < 0 || last < first || last >= ends_.back()) return "has an index outside X";
  if (first == last) return nullptr;
  const auto end = std::upper_bound(ends_.begin(), ends_.end(), first);
  if (last >= *end) return "links two blocks";
  return blocks_[end - ends_.begin()] < 0 ? "is off the diagonal of a diagonal block" : nullptr;
}

const char* Validator::fault(const SymmetricMatrix& matrix) const {
  for (const Entry& entry : matrix.entries) {
    if (const char* found = place_fault(std::min(entry.row, entry.col), std::max(entry.row, entry.col))) return found;
    if (!is_usable(entry.value)) return kBadValue;
  }
  if (!is_error(matrix.relative_error)) return kBadError;
  for (const Entry& entry : matrix.errors) {
    if (const char* found = place_fault(std::min(entry.row, entry.col), std::max(entry.row, entry.col))) return found;
    if (!is_error(entry.value)) return kBadError;
  }
  for (const RankOne& term : matrix.rank_ones) {
    if (const char* found = place_fault(term.first, term.first + term.vector.size() - 1)) return found;
    if (!is_usable(term.weight * term.vector.squaredNorm())) return kBadValue;
  }
  for (const Operator& op : matrix.operators) {
    if (const char* found = place_fault(op.first, op.first + op.order - 1)) return found;
    if (!op.multiply) return "has an operator without a product";
    if (!(op.norm_bound > 0) || !is_usable(op.norm_bound)) return "has an operator without a positive norm_bound";
    if (!is_error(op.rounding)) return kBadError;
  }
  return nullptr;
}

void Validator::prepare(SymmetricMatrix& matrix, std::string_view what, Index number) const {
  if (const char* found = fault(matrix)) refuse(what, number, found);
  for (Operator& op : matrix.operators) {
    if (op.multiply.target<CheckedProduct>() == nullptr) op.multiply = CheckedProduct{std::move(op.multiply)};
  }
  compact(matrix);
}

void Validator::prepare(Row& row, std::string_view what, Index number) const {
  if (!is_usable(row.rhs)) refuse(what, number, kBadValue);
  if (!is_error(row.rhs_error)) refuse(what, number, kBadError);
  prepare(row.matrix, what, number);
}

void Validator::prepare(Problem& problem) const {
  for (const Index first : problem.free_variables)
    require(first >= 0 && first < ends_.back() - 1, "a free variable has an index outside X");
  prepare(problem.objective, "the objective");
  for (Index row = 0; row < std::ssize(problem.rows); ++row) prepare(problem.rows[row], "row", row);
}

void Validator::prepare(Point& start, const Problem& problem) const {
  for (Index cut = 0; cut < std::ssize(start.cuts); ++cut) prepare(start.cuts[cut], "cut", cut);
  validate(start, std::ssize(problem.rows), order(problem));
}

void validate(const Point& start, Index rows, Index order) {
  require(start.dual.size() == 0 || start.dual.size() == rows + std::ssize(start.cuts),
          "the start's dual vector needs one entry for each row and cut");
  require(start.factor.size() == 0 || start.factor.rows() == order,
          "the start's factor needs one row for each row of X");
  require(std::isfinite(start.dual.squaredNorm() + start.factor.squaredNorm() + start.stepsize),
          "the start has a value that is not finite or too large");
}

void validate_rhs(double rhs) {
  if (!is_usable(rhs)) refuse("the right-hand side", -1, kBadValue);
}

void validate(const Options& options) {
  require(options.tolerance > 0 && options.tolerance < 1, "the tolerance must lie between 0 and 1");
  require(options.time_limit >= 0, "the time limit must not be negative");
  require(options.iteration_limit >= 0, "the iteration limit must not be negative");
  require(options.threads >= 1 && options.threads <= 1024, "the number of threads must lie between 1 and 1024");
  require(options.max_rank >= 1, "the largest rank must be at least 1");
  require(options.max_cuts >= 0, "the largest number of cuts must not be negative");
  require(!options.trace_bound || (*options.trace_bound > 0 && is_usable(*options.trace_bound)),
          "the trace bound must be positive and finite");
  require(!options.cutoff || std::isfinite(*options.cutoff), "the cutoff must be finite");
  require(options.failure_probability > 0 && options.failure_probability < 1,
          "the failure probability must lie between 0 and 1");
  require(std::isfinite(options.offset), "the offset must be finite");
  require(options.checkpoint_seconds >= 0, "the time between checkpoints must not be negative");
}

}  // namespace specbundle::proof
