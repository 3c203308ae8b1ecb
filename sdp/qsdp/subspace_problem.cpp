#include "sdp/qsdp/subspace_problem.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/stop_scope.hpp"
#include "sdp/linear/dual_matrix.hpp"
#include "sdp/qsdp/subspace_system.hpp"

namespace specbundle::sdp {
namespace {

/// out += weight * packed(u v' + v u')
void add_packed_outer(double weight, const double* u, const double* v, Index size, double* out) {
  for (Index j = 0; j < size; out += size - j, ++j) {
    out[0] += 2 * weight * u[j] * v[j];
    const double a = std::numbers::sqrt2 * weight * v[j];
    const double b = std::numbers::sqrt2 * weight * u[j];
#pragma omp simd
    for (Index i = j + 1; i < size; ++i) out[i - j] += a * u[i] + b * v[i];
  }
}

}  // namespace

SubspaceProblem::SubspaceProblem(const LinearMap& map, std::vector<Subspace> subspaces, std::optional<Image> aggregate,
                                 Vector shares)
    : map_(map), subspaces_(std::move(subspaces)), aggregate_(std::move(aggregate)), shares_(std::move(shares)) {
  for (const Subspace& subspace : subspaces_) offsets_.push_back(offsets_.back() + packed_size(subspace.basis.cols()));
  form_hessian();
}

double SubspaceProblem::cost(Index rows, Index variables) {
  constexpr double kTypicalSteps = 12;  // of the interior-point method
  const double size = real(variables);
  return real(rows) * size * (1 + size / 60) + kTypicalSteps * (20000 + size * size * (4 + size / 120));
}

// G'G, where row i of G holds the inner products of A_i with the model's matrices. G is only ever held in part.
void SubspaceProblem::form_hessian() {
  const Reduced& problem = map_.problem();
  const Index size = offsets_.back() + (aggregate_ ? 1 : 0) + (problem.trace.fixed ? 0 : 1);
  std::vector<Index> owner(problem.order(), -1);
  for (Index k = 0; k < std::ssize(subspaces_); ++k) {
    std::fill_n(owner.begin() + problem.block_starts[subspaces_[k].block], subspaces_[k].basis.rows(), k);
  }
  const auto basis_row = [&](Index index) {
    const Subspace& subspace = subspaces_[owner[index]];
    return index - problem.block_starts[subspace.block];
  };
  hessian_ = Matrix::Zero(size, size);
  Factor part;
  for (Index first = 0; first < problem.rows.size() && !StopScope::is_due(); first += dense::kFullSpeedWidth) {
    const Index count = std::min(dense::kFullSpeedWidth, problem.rows.size() - first);
    part.setZero(count, size);
    for (Index row = 0; row < count; ++row) {
      for (const Entry& entry : problem.rows[first + row]) {
        if (owner[entry.row] < 0) continue;
        const Factor& basis = subspaces_[owner[entry.row]].basis;
        add_packed_outer(entry.value * multiplicity(entry) / 2, basis.row(basis_row(entry.row)).data(),
                         basis.row(basis_row(entry.col)).data(), basis.cols(), &part(row, offsets_[owner[entry.row]]));
      }
    }
    for (const ImplicitTerm& term : problem.terms) {
      if (term.row < first || term.row >= first + count || owner[term.first] < 0) continue;
      const auto basis = subspaces_[owner[term.first]].basis.middleRows(basis_row(term.first), term.size);
      Vector packed(packed_size(basis.cols()));
      pack(basis.transpose() * term.times(basis), packed.data());
      part.row(term.row - first).segment(offsets_[owner[term.first]], packed.size()) += packed;
    }
    if (aggregate_) part.col(offsets_.back()) = aggregate_->rows.segment(first, count);
    part.array().colwise() *= shares_.segment(first, count).cwiseSqrt().array();
    hessian_.selfadjointView<Eigen::Lower>().rankUpdate(part.transpose());
  }
}

std::vector<Matrix> SubspaceProblem::project(const Vector& dual) const {
  const DualMatrix matrix(map_, dual);
  std::vector<Matrix> projections;
  for (const auto& [block, basis] : subspaces_)
    projections.emplace_back(basis.transpose() * matrix.block(block).times(basis));
  return projections;
}

double SubspaceProblem::top_eigenvalue(const Vector& dual) const {
  double top = aggregate_ ? aggregate_->objective - dual.dot(aggregate_->rows) : -kInfinity;
  for (const Matrix& projection : project(dual)) top = std::max(top, dense::eigenvalues(projection)[0]);
  return top;
}

SubspaceSolution SubspaceProblem::solve(const Vector& centre, const Vector& normal, double stepsize,
                                        double accuracy) const {
  const Reduced& problem = map_.problem();
  const Vector at_zero = centre - stepsize * shares_.cwiseProduct(problem.rhs + normal);
  Vector cost = Vector::Zero(hessian_.rows());
  std::vector<Index> orders;
  for (const Matrix& projection : project(at_zero)) {
    pack(projection, &cost[offsets_[orders.size()]]);
    orders.push_back(projection.rows());
  }
  if (aggregate_) cost[offsets_.back()] = aggregate_->objective - at_zero.dot(aggregate_->rows);

  SubspaceSystem system(orders, std::move(cost), stepsize * hessian_, problem.trace.value, accuracy);
  InteriorPointOutcome outcome = solve_interior_point(system);
  BlockMatrix& primal = outcome.point.primal;
  const std::vector<Matrix>& roots = outcome.roots;
  Factor factor = Factor::Zero(problem.order(), orders.empty() ? 0 : std::ranges::max(orders));
  for (std::size_t k = 0; k < subspaces_.size(); ++k) {
    const auto& [block, basis] = subspaces_[k];
    factor.block(problem.block_starts[block], 0, basis.rows(), basis.cols()).noalias() = basis * roots[k];
  }
  SubspaceSolution solution{std::move(primal.cones), aggregate_ ? primal.scalars[0] : 0, map_.image(factor)};
  if (aggregate_) {
    solution.image.objective += solution.aggregate_weight * aggregate_->objective;
    solution.image.rows += solution.aggregate_weight * aggregate_->rows;
  }
  return solution;
}

}  // namespace specbundle::sdp
