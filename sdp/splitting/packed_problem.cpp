#include "sdp/splitting/packed_problem.hpp"

#include <numbers>

#include "base/entries.hpp"
#include "base/parallel.hpp"

namespace specbundle::sdp {

using std::numbers::sqrt2;

PackedProblem::PackedProblem(const Reduced& problem) : problem_(problem) {
  for (Index block = 0; block < problem.blocks(); ++block) {
    const Index order = problem.block_order(block);
    starts_.push_back(starts_.back() + order * (order + 1) / 2);
    projectors_.push_back(order > 1 ? std::make_unique<PsdProjector>() : nullptr);
  }
  Index size = matrix_size();
  cost = Vector::Zero(size + (problem.lower_bounds.array() == 0).count());
  std::vector<Eigen::Triplet<double, Index>> triplets;
  const auto add = [&](Index row, std::span<const Entry> entries) {
    for (const Entry& entry : entries) {
      const Index block = problem.block_of(entry.row);
      const Index j = entry.row - problem.block_starts[block];
      const Index place = starts_[block] + j * problem.block_order(block) - j * (j - 1) / 2 + entry.col - entry.row;
      const double value = entry.row == entry.col ? entry.value : sqrt2 * entry.value;
      if (row == ImplicitTerm::kObjective) {
        cost[place] += value;
      } else {
        triplets.emplace_back(row, place, value);
      }
    }
  };
  add(ImplicitTerm::kObjective, problem.objective);
  for (Index row = 0; row < problem.rows.size(); ++row) {
    add(row, problem.rows[row]);
    if (problem.is_inequality(row)) triplets.emplace_back(row, size++, 1);
  }
  for (const ImplicitTerm& term : problem.terms) add(term.row, term.entries());
  rows.resize(problem.rows.size(), size);
  rows.setFromTriplets(triplets.begin(), triplets.end());
}

Matrix PackedProblem::unpack(const Vector& packed, Index block) const {
  const Index order = problem_.block_order(block);
  Matrix lower(order, order);
  for (Index j = 0, place = starts_[block]; j < order; place += order - j++) {
    lower.col(j).tail(order - j) = packed.segment(place, order - j) / sqrt2;
    lower(j, j) = packed[place];
  }
  if (!problem_.null_spaces.contains(block)) return lower;
  const Matrix basis = problem_.null_spaces.at(block);
  lower.triangularView<Eigen::StrictlyUpper>() = lower.transpose();
  const Matrix image = lower * basis;
  const Matrix change = image - basis * (basis.transpose() * image) / 2 + lower.norm() / 2 * basis;
  lower.noalias() -= change * basis.transpose();
  lower.noalias() -= basis * change.transpose();
  return lower;
}

void PackedProblem::store(const Matrix& lower, Index block, Vector& packed) const {
  const Index order = lower.rows();
  for (Index j = 0, place = starts_[block]; j < order; place += order - j++) {
    packed.segment(place, order - j) = lower.col(j).tail(order - j) * sqrt2;
    packed[place] = lower(j, j);
  }
}

Vector PackedProblem::project(const Vector& packed, Leeway leeway) {
  Vector result = packed.cwiseMax(0.0);
  parallel::for_each(problem_.blocks(), [&](Index block) {
    if (projectors_[block]) store(projectors_[block]->project(unpack(packed, block), 0, leeway), block, result);
  });
  return result;
}

double PackedProblem::top_eigenvalue(const Vector& packed) const {
  Vector tops(problem_.blocks());
  parallel::for_each(problem_.blocks(), [&](Index block) {
    tops[block] =
        problem_.block_order(block) == 1 ? packed[starts_[block]] : dense::eigenvalues(unpack(packed, block))[0];
  });
  return tops.maxCoeff();
}

Vector PackedProblem::pack(const Factor& factor) const {
  Vector packed = Vector::Zero(cost.size());
  for (Index block = 0; block < problem_.blocks(); ++block)
    store(dense::lower_outer(factor.middleRows(problem_.block_starts[block], problem_.block_order(block))), block,
          packed);
  const Vector room = problem_.rhs - rows * packed;
  for (Index row = 0, place = matrix_size(); row < room.size(); ++row) {
    if (problem_.is_inequality(row)) packed[place++] = std::max(room[row], 0.0);
  }
  return packed;
}

std::vector<Matrix> PackedProblem::roots(const Vector& projected) const {
  std::vector<Matrix> roots;
  for (Index block = 0; block < problem_.blocks();) {
    const Index first = block;
    while (block < problem_.blocks() && !projectors_[block]) ++block;
    if (block > first) roots.emplace_back(projected.segment(starts_[first], block - first).cwiseSqrt());
    if (block < problem_.blocks()) roots.push_back(projectors_[block++]->root());
  }
  return roots;
}

}  // namespace specbundle::sdp
