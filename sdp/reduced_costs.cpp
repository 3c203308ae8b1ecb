#include "sdp/reduced_costs.hpp"

#include "base/entries.hpp"
#include "base/thread_scope.hpp"
#include "proof/measure.hpp"
#include "proof/verify.hpp"
#include "sdp/presolve/presolve.hpp"

namespace specbundle::sdp {
namespace {

// The shifts fall by this factor, from the size of Z's diagonal. The gain is flat near the best one.
constexpr double kShiftFactor = 3;
constexpr int kShifts = 14;
// Of the possible fall. The rest is the proof's margin.
constexpr double kUsedShare = 0.999;

/// The lower triangle of the block that has the indices [first, first + order).
Matrix dense_block(const SymmetricMatrix& matrix, Index first, Index order) {
  const auto is_inside = [&](Index index) { return index >= first && index < first + order; };
  Matrix block = Matrix::Zero(order, order);
  for (const auto& [row, col, value] : matrix.entries) {
    if (is_inside(row)) block(std::max(row, col) - first, std::min(row, col) - first) += value;
  }
  const auto square = [&](Index start, Index size) { return block.block(start - first, start - first, size, size); };
  for (const auto& [weight, vector, start] : matrix.rank_ones) {
    if (is_inside(start)) square(start, vector.size()) += weight * vector * vector.transpose();
  }
  for (const Operator& op : matrix.operators) {
    if (is_inside(op.first)) square(op.first, op.order) += op.multiply(Factor::Identity(op.order, op.order));
  }
  return block;
}

/// For each index, an equality that has only its diagonal entry, or -1.
std::vector<Index> diagonal_rows(const Problem& problem) {
  std::vector<Index> rows(order(problem), -1);
  for (Index k = 0; const auto& [matrix, sense, rhs, error] : problem.rows) {
    const bool is_single = matrix.entries.size() == 1 && matrix.rank_ones.empty() && matrix.operators.empty();
    if (is_single && sense == Sense::equal && matrix.entries[0].row == matrix.entries[0].col &&
        rhs * matrix.entries[0].value > 0)
      rows[matrix.entries[0].row] = k;
    ++k;
  }
  return rows;
}

/// The least x'Mx with x(keep) = 1 and x(drop) = sign, from the lower triangle of M's inverse.
double least_cost(const Matrix& inverse, Index keep, Index drop, double sign) {
  const double between = inverse(std::max(keep, drop), std::min(keep, drop));
  return (inverse(drop, drop) - 2 * sign * between + sign * sign * inverse(keep, keep)) /
         (inverse(keep, keep) * inverse(drop, drop) - between * between);
}

}  // namespace

ReducedCosts::ReducedCosts(const Problem& problem, const Point& point, const std::vector<Restriction>& restrictions)
    : dual_(point.dual), direction_(trace_direction(problem)), moves_(restrictions.size()) {
  if (direction_.size() == 0) return;
  const ThreadScope threads(1);
  const Index rows = std::ssize(problem.rows);
  SymmetricMatrix slack = proof::slack_matrix(problem, dual_.head(rows));
  for (Index row = rows; const Row& cut : point.cuts) proof::add_multiple(dual_[row++], cut.matrix, slack);
  const SymmetricMatrix cover = proof::slack_matrix(problem, direction_, 0);
  const double trace = proof::right_hand_sides(problem).dot(direction_);
  const std::vector<Index> fixing = diagonal_rows(problem);
  for (Index first = 0; const Index signed_order : problem.blocks) {
    const Index order = std::abs(signed_order);
    const auto applies = [&](const Restriction& one) {
      return one.keep >= first && one.keep < first + order && fixing[one.keep] >= 0;
    };
    if (std::ranges::any_of(restrictions, applies)) {
      const Matrix own_slack = dense_block(slack, first, order);
      const Matrix own_cover = dense_block(cover, first, order);
      // The median, since the multiplier of a row that leaves X no interior can be huge.
      Vector ratios = own_slack.diagonal().cwiseQuotient(own_cover.diagonal());
      std::nth_element(ratios.begin(), ratios.begin() + order / 2, ratios.end());
      for (int step = 1; step <= kShifts; ++step) {
        const double shift = ratios[order / 2] / std::pow(kShiftFactor, step);
        Matrix factor = own_slack + shift * own_cover;
        if (!(shift > 0) || !dense::cholesky(factor)) break;
        const Matrix inverse = dense::cholesky_inverse(factor);
        for (auto move = moves_.begin(); const Restriction& one : restrictions) {
          Move& best = *move++;
          if (!applies(one)) continue;
          const Row& row = problem.rows[fixing[one.keep]];
          const double change = -kUsedShare * least_cost(inverse, one.keep - first, one.drop - first, one.sign) /
                                row.matrix.entries[0].value;
          const double gain = -change * row.rhs - shift * trace;
          if (gain > best.gain && gain < kInfinity) best = {shift, fixing[one.keep], change, gain};
        }
      }
    }
    first += order;
  }
}

Vector ReducedCosts::dual(Index restriction) const {
  const Move& move = moves_[restriction];
  Vector dual = dual_;
  if (move.row < 0) return dual;
  dual.head(direction_.size()) += move.shift * direction_;
  dual[move.row] += move.change;
  return dual;
}

}  // namespace specbundle::sdp
