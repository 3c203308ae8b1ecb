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

void add_packed(const Matrix& matrix, double* out) {
  Vector packed(packed_size(matrix.rows()));
  pack(matrix, packed.data());
  Vector::Map(out, packed.size()) += packed;
}

/// out += packed(P'AP), where the rows of P start at the index `origin`.
void add_packed(std::span<const Entry> matrix, const Factor& basis, Index origin, double* out) {
  if (std::ssize(matrix) < kernels::kLanes) {
    for (const Entry& entry : matrix) {
      add_packed_outer(entry.value * multiplicity(entry) / 2, basis.row(entry.row - origin).data(),
                       basis.row(entry.col - origin).data(), basis.cols(), out);
    }
    return;
  }
  Factor left(matrix.size(), basis.cols());
  Factor right(matrix.size(), basis.cols());
  for (Index k = 0; const Entry& entry : matrix) {
    left.row(k) = entry.value * multiplicity(entry) * basis.row(entry.row - origin);
    right.row(k++) = basis.row(entry.col - origin);
  }
  add_packed(left.transpose() * right, out);
}

}  // namespace

Index SubspaceModel::variables() const {
  Index count = 2;
  for (const Subspace& subspace : subspaces) count += packed_size(subspace.basis.cols());
  return count;
}

std::vector<SubspaceModel::Owner> SubspaceModel::owners(const Reduced& problem) const {
  std::vector<Owner> owners(problem.order());
  for (int k = 0; const auto& [block, basis] : subspaces) {
    const auto first = static_cast<int>(problem.block_starts[block]);
    std::fill_n(owners.begin() + first, basis.rows(), Owner{k++, first});
  }
  return owners;
}

Factor SubspaceModel::factor(const Reduced& problem, const std::vector<Matrix>& roots) const {
  Index width = 1;
  for (const Matrix& root : roots) width = std::max(width, root.cols());
  Factor factor = Factor::Zero(problem.order(), kernels::padded(width));
  for (auto root = roots.begin(); const auto& [block, basis] : subspaces) {
    factor.block(problem.block_starts[block], 0, basis.rows(), root->cols()).noalias() = basis * *root;
    ++root;
  }
  return factor;
}

SubspaceProblem::SubspaceProblem(const LinearMap& map, const SubspaceModel& model, Vector shares)
    : map_(map), model_(model), shares_(std::move(shares)) {
  for (const Subspace& subspace : model_.subspaces)
    offsets_.push_back(offsets_.back() + packed_size(subspace.basis.cols()));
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
  const Index size = offsets_.back() + (model_.aggregate ? 1 : 0) + (problem.trace.fixed ? 0 : 1);
  const std::vector<SubspaceModel::Owner> owners = model_.owners(problem);
  hessian_ = Matrix::Zero(size, size);
  Factor part;
  for (Index first = 0; first < problem.rows.size() && !StopScope::is_due(); first += dense::kFullSpeedWidth) {
    const Index count = std::min(dense::kFullSpeedWidth, problem.rows.size() - first);
    part.setZero(count, size);
    for (Index row = 0; row < count; ++row) {
      for (std::span<const Entry> rest = problem.rows[first + row]; !rest.empty();) {
        const auto [k, origin] = owners[rest[0].row];
        const auto leaves = [&, own = k](const Entry& entry) { return owners[entry.row].subspace != own; };
        const std::span piece = rest.first(std::min<std::size_t>(rest.size(), dense::kFullSpeedWidth));
        const std::span run(piece.begin(), std::ranges::find_if(piece, leaves));
        if (k >= 0) add_packed(run, model_.subspaces[k].basis, origin, &part(row, offsets_[k]));
        rest = rest.subspan(run.size());
      }
    }
    for (const ImplicitTerm& term : problem.terms) {
      const auto [k, origin] = owners[term.first];
      if (term.row < first || term.row >= first + count || k < 0) continue;
      const auto basis = model_.subspaces[k].basis.middleRows(term.first - origin, term.size);
      add_packed(basis.transpose() * term.times(basis), &part(term.row - first, offsets_[k]));
    }
    if (model_.aggregate) part.col(offsets_.back()) = model_.aggregate->rows.segment(first, count);
    part.array().colwise() *= shares_.segment(first, count).cwiseSqrt().array();
    hessian_.selfadjointView<Eigen::Lower>().rankUpdate(part.transpose());
  }
}

std::vector<Matrix> SubspaceProblem::project(const Vector& dual) const {
  const DualMatrix matrix(map_, dual);
  std::vector<Matrix> projections;
  for (const auto& [block, basis] : model_.subspaces)
    projections.emplace_back(basis.transpose() * matrix.block(block).times(basis));
  return projections;
}

double SubspaceProblem::top_eigenvalue(const Vector& dual) const {
  double top = model_.aggregate ? model_.aggregate->objective - dual.dot(model_.aggregate->rows) : -kInfinity;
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
  if (model_.aggregate) cost[offsets_.back()] = model_.aggregate->objective - at_zero.dot(model_.aggregate->rows);

  SubspaceSystem system(orders, std::move(cost), stepsize * hessian_, problem.trace.value, accuracy);
  InteriorPointOutcome outcome = solve_interior_point(system);
  BlockMatrix& primal = outcome.point.primal;
  const Factor factor = model_.factor(problem, outcome.roots);
  SubspaceSolution solution{std::move(primal.cones), model_.aggregate ? primal.scalars[0] : 0, map_.image(factor)};
  if (model_.aggregate) {
    solution.image.objective += solution.aggregate_weight * model_.aggregate->objective;
    solution.image.rows += solution.aggregate_weight * model_.aggregate->rows;
  }
  return solution;
}

}  // namespace specbundle::sdp
