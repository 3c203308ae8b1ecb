#include "sdp/driver/on_face.hpp"

#include <algorithm>

#include "base/entries.hpp"
#include "proof/measure.hpp"
#include "proof/verify.hpp"
#include "sdp/driver/answers.hpp"

namespace specbundle::sdp {
namespace {

// Of the tolerance. The dual error of a y without a bound grows by twice this.
constexpr double kMarginShare = 0.1;

/// 0 on the indices that the face makes zero, and 1 on the others.
Vector kept_by(const proof::Face& face, Index order) {
  Vector kept = Vector::Ones(order);
  for (const proof::Face::Wave& wave : face.waves) kept(wave.indices).setZero();
  return kept;
}

/// The indices and the rows keep their numbers.
Problem restricted(Problem problem, const Vector& kept) {
  const auto restrict = [&](SymmetricMatrix& matrix) {
    for (auto* entries : {&matrix.entries, &matrix.errors})
      std::erase_if(*entries, [&](const Entry& entry) { return kept[entry.row] * kept[entry.col] == 0; });
    for (RankOne& term : matrix.rank_ones) term.vector.array() *= kept.segment(term.first, term.vector.size()).array();
  };
  restrict(problem.objective);
  for (Row& row : problem.rows) restrict(row.matrix);
  return problem;
}

/// At least |matrix| in, for an `in` that is not negative.
Vector absolute_product(const SymmetricMatrix& matrix, const Vector& in) {
  Vector out = Vector::Zero(in.size());
  for (const auto& [row, col, value] : matrix.entries) {
    out[row] += std::abs(value) * in[col];
    if (row != col) out[col] += std::abs(value) * in[row];
  }
  for (const auto& [weight, vector, first] : matrix.rank_ones) {
    const Vector sizes = vector.cwiseAbs();
    out.segment(first, sizes.size()) += std::abs(weight) * sizes.dot(in.segment(first, sizes.size())) * sizes;
  }
  return out;
}

/// If Z is above `margin` I on the face, this y leaves all of it definite. Wave by wave, from the last, the diagonal
/// outweighs the Schur complement's loss by Gershgorin's discs. So each wave squares the size of y.
Vector lifted(const Problem& problem, const proof::Face& face, Vector dual, double margin) {
  Vector inverse_margins = kept_by(face, order(problem)) / margin;  // 0 where a wave is still to come
  for (const proof::Face::Wave& wave : face.waves) dual(wave.rows).setZero();
  for (auto last = std::ssize(face.waves); last > 0 && dual.allFinite(); --last) {
    const auto& [rows, indices] = face.waves[last - 1];
    SymmetricMatrix slack = proof::slack_matrix(problem, dual);
    merge_entries(slack.entries);
    Vector own = Vector::Zero(inverse_margins.size());
    own(indices).setOnes();
    inverse_margins *= 2;
    const Vector weights = own + absolute_product(slack, own).cwiseProduct(inverse_margins);
    const Vector needed = absolute_product(slack, weights).cwiseMax(margin);
    inverse_margins(indices) = needed(indices).cwiseInverse();
    for (const Index row : rows) {
      for (const auto& [i, j, value] : problem.rows[row].matrix.entries) {
        const bool raises = i == j && own[i] > 0 && value != 0;
        if (raises && 2 * needed[i] > std::abs(dual[row] * value)) dual[row] = 2 * needed[i] / value;
      }
    }
  }
  return dual;
}

/// Z's margin on the face is not known, and the largest guess that holds gives the smallest y.
Result with_lifted_dual(Job& job, const proof::Face& face, Result result) {
  const double scale = 1 + proof::largest_entry(job.problem.objective);
  const bool was_proved = result.bound_kind >= BoundKind::probabilistic;
  proof::Bound().state_in(result);
  for (const double margin : {1e-3, 1e-6, 1e-9, 1e-12}) {
    if (!was_proved || job.seconds_left() < 0) break;
    Vector dual = lifted(job.problem, face, result.dual, margin * scale);
    const proof::Bound bound = job.prover().prove(dual, proof::Margin::faint);
    if (!bound) continue;
    bound.state_in(result);
    result.dual = std::move(dual);
    return result;
  }
  // Beside so large a y an eigenvalue is mostly rounding error, which a factorisation avoids.
  const double margin = kMarginShare * job.options.tolerance;
  const double error = result.errors.dual + 2 * margin;
  Vector dual = lifted(job.problem, face, result.dual, margin * scale);
  if (job.prover().prove_given_trace(dual, error * scale, 1)) {
    result.dual = std::move(dual);
    result.errors.dual = error;
  } else {
    result.errors.dual = proof::dual_error(job.problem, result.dual, job.random);
    if (result.status == Status::optimal && result.errors.dual > job.options.tolerance) result.status = Status::stalled;
  }
  if (was_proved) result.remark = "the rows leave X no interior, and no y was found that leaves all of Z psd";
  return result;
}

}  // namespace

bool can_solve_on(const proof::Face& face, const Problem& problem) {
  if (face.is_empty || face.waves.empty()) return false;
  const Vector kept = kept_by(face, order(problem));
  const auto is_clear = [&](const SymmetricMatrix& matrix) {
    return std::ranges::all_of(matrix.operators,
                               [&](const Operator& op) { return kept.segment(op.first, op.order).isOnes(0); });
  };
  return is_clear(problem.objective) && std::ranges::all_of(problem.rows, is_clear, &Row::matrix);
}

std::optional<Result> solve_on_face(Problem& problem, const proof::Face& face, const Options& options, Point& start,
                                    Budget& budget) {
  const Vector kept = kept_by(face, order(problem));
  Result result = budget.run(options, [&](const Options& own) {
    Problem smaller = restricted(problem, kept);
    return solve_validated(smaller, own, start);
  });
  result.factor.array().colwise() *= kept.array();
  if (result.status == Status::primal_infeasible) return {};
  if (result.status == Status::dual_infeasible) return unbounded_result(problem, result.factor, options);
  if (result.bound_kind == BoundKind::conditional) return {};
  start = result;
  return in_own_job("face", problem, options, budget,
                    [&](Job& job) { return with_lifted_dual(job, face, std::move(result)); });
}

}  // namespace specbundle::sdp
