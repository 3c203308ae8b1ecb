#include "sdp/interior_point/dense_problem.hpp"

#include <cmath>

#include "base/entries.hpp"

namespace specbundle::sdp {
namespace {

using RowsOfBlock = DenseCone::Rows;

/// Every matrix, the objective among them, as entries numbered within their blocks.
std::vector<RowsOfBlock> split_by_block(const Reduced& problem) {
  std::vector<RowsOfBlock> blocks(problem.blocks());
  const auto distribute = [&](Index row, std::span<const Entry> entries) {
    for (const Entry& entry : entries) {
      const Index block = problem.block_of(entry.row);
      const auto first = static_cast<int>(problem.block_starts[block]);
      blocks[block][row].push_back({entry.row - first, entry.col - first, entry.value});
    }
  };
  distribute(ImplicitTerm::kObjective, problem.objective);
  for (Index row = 0; row < problem.rows.size(); ++row) distribute(row, problem.rows[row]);
  for (const ImplicitTerm& term : problem.terms) {
    const Index block = problem.block_of(term.first);
    std::vector<Entry>& entries = blocks[block][term.row];
    const auto first = static_cast<int>(problem.block_starts[block]);
    for (const auto& [row, col, value] : term.entries()) entries.push_back({row - first, col - first, value});
    merge_entries(entries);
    if (entries.empty()) blocks[block].erase(term.row);
  }
  return blocks;
}

/// Returns the problem's index for each of the block's.
std::vector<Index> reorder(const Reduced& problem, Index block, const SparseOrders& orders, RowsOfBlock& rows) {
  std::vector<Index> indices(problem.block_order(block));
  std::iota(indices.begin(), indices.end(), problem.block_starts[block]);
  if (!orders.contains(block)) return indices;
  std::vector<int> place(indices.size());
  for (int k = 0; const int index : orders.at(block).indices) {
    indices[k] = problem.block_starts[block] + index;
    place[index] = k++;
  }
  for (auto& [row, entries] : rows) {
    for (Entry& entry : entries) entry = {place[entry.row], place[entry.col], entry.value};
    merge_entries(entries);
  }
  return indices;
}

/// A row for each orbit. Against matrices that have the symmetry, any one of its rows can stand for all.
ConeSchur folded_cone(Index order, const RowsOfBlock& rows, const Orbits& orbits) {
  RowsOfBlock sums, probes;
  for (const auto& [row, entries] : rows) {
    const Orbits::InnerIterator orbit(orbits, row);
    if (!orbit) continue;
    const bool is_first = !probes.contains(orbit.col());
    for (const auto& [i, j, value] : entries) {
      sums[orbit.col()].push_back({i, j, value * orbit.value()});
      if (is_first) probes[orbit.col()].push_back({i, j, value / orbit.value()});
    }
  }
  for (auto& [orbit, entries] : sums) merge_entries(entries);
  return {order, sums, probes};
}

}  // namespace

DenseProblem::DenseProblem(const Reduced& problem, Symmetry found, const SparseOrders& orders)
    : order(problem.order()), rhs(problem.rhs), symmetry(std::move(found)) {
  std::vector<RowsOfBlock> blocks = split_by_block(problem);
  std::vector<Eigen::Triplet<double, Index>> triplets;
  std::vector<double> scalar_costs;
  for (Index block = 0; block < problem.blocks(); ++block) {
    const Index size = problem.block_order(block);
    if (size > 1) cone_indices.push_back(reorder(problem, block, orders, blocks[block]));
    Matrix objective = Matrix::Zero(size, size);
    for (const Entry& entry : blocks[block][ImplicitTerm::kObjective]) {
      objective(entry.row, entry.col) = objective(entry.col, entry.row) = entry.value;
    }
    blocks[block].erase(ImplicitTerm::kObjective);
    if (size > 1) {
      cones.emplace_back(size, blocks[block]);
      schur_cones.push_back(is_folded() ? folded_cone(size, blocks[block], symmetry.rows)
                                        : ConeSchur::of(size, blocks[block]));
      cost.cones.push_back(std::move(objective));
    } else if (!blocks[block].empty() || objective(0, 0) > 0) {  // Otherwise it is best at 0.
      for (const auto& [row, entries] : blocks[block])
        triplets.emplace_back(row, std::ssize(scalar_costs), entries[0].value);
      scalar_indices.push_back(problem.block_starts[block]);
      scalar_costs.push_back(objective(0, 0));
    } else {
      idle_cost = std::max(idle_cost, objective(0, 0));
    }
  }
  for (Index row = 0; row < rhs.size(); ++row) {
    if (!problem.is_inequality(row)) continue;
    triplets.emplace_back(row, std::ssize(scalar_costs), 1);
    scalar_costs.push_back(0);
  }
  cost.scalars = Vector::Map(scalar_costs.data(), std::ssize(scalar_costs));
  scalar_columns.resize(rhs.size(), cost.scalars.size());
  scalar_columns.setFromTriplets(triplets.begin(), triplets.end());
  for (const auto& halves : problem.free_variables) {
    const auto place = [&](int half) {
      return std::ranges::lower_bound(scalar_indices, half) - scalar_indices.begin();
    };
    if (std::ranges::all_of(halves, [&](int half) { return std::ranges::binary_search(scalar_indices, half); }))
      free_pairs.emplace_back(place(halves[0]), place(halves[1]));
  }
  schur_columns = scalar_columns;
  if (is_folded()) schur_columns = symmetry.rows.transpose() * scalar_columns;
}

Vector DenseProblem::apply(const BlockMatrix& matrix) const {
  Vector result = scalar_columns * matrix.scalars;
  for (std::size_t k = 0; k < cones.size(); ++k) cones[k].apply(matrix.cones[k], result);
  return result;
}

BlockMatrix DenseProblem::adjoint(const Vector& dual) const {
  BlockMatrix result{std::vector<Matrix>(cones.size()), scalar_columns.transpose() * dual};
  cost.for_each_cone([&](Index k) { result.cones[k] = cones[k].adjoint(dual); });
  return result;
}

double DenseProblem::top_eigenvalue(const Vector& dual) const {
  BlockMatrix matrix = cost;
  matrix.add(-1, adjoint(dual));
  double top = cones.empty() && scalar_indices.empty() ? 0 : -kInfinity;
  for (const double scalar : matrix.scalars.head(std::ssize(scalar_indices))) top = std::max(top, scalar);
  for (Matrix& cone : matrix.cones) top = std::max(top, dense::eigenvalues(std::move(cone))[0]);
  return std::max(top, idle_cost);
}

bool DenseProblem::fits(const PrimalDual& point) const {
  return point.dual.size() == rhs.size() && point.primal.scalars.size() == cost.scalars.size() &&
         std::ranges::equal(point.primal.cones, cost.cones,
                            [](const Matrix& one, const Matrix& other) { return one.size() == other.size(); });
}

void DenseProblem::symmetrise(BlockMatrix& matrix) const {
  for (std::size_t k = 0; k < symmetry.places.size(); ++k) {
    auto entries = Vector::Map(matrix.cones[k].data(), matrix.cones[k].size());
    entries = symmetry.places[k] * Vector(symmetry.places[k].transpose() * entries);
  }
}

std::vector<std::vector<int>> DenseProblem::cliques() const {
  std::vector<std::vector<int>> result;
  for (const ConeSchur& cone : schur_cones) result.push_back(cone.rows());
  const int* const rows = schur_columns.innerIndexPtr();
  const int* const starts = schur_columns.outerIndexPtr();
  for (Index col = 0; col < schur_columns.cols(); ++col)
    result.emplace_back(rows + starts[col], rows + starts[col + 1]);
  return result;
}

BlockMatrix DenseProblem::blocks_of(const Factor& factor) const {
  BlockMatrix result{{}, Vector::Zero(cost.scalars.size())};
  for (std::size_t k = 0; k < cones.size(); ++k) {
    const Matrix part = factor(cone_indices[k], Eigen::seqN(0, factor.cols()));
    result.cones.push_back(dense::product(part, part.transpose()));
  }
  const Index own = std::ssize(scalar_indices);
  for (Index k = 0; k < own; ++k) result.scalars[k] = factor.row(scalar_indices[k]).squaredNorm();
  const Vector room = rhs - apply(result);
  for (Index k = own; k < result.scalars.size(); ++k)
    result.scalars[k] = std::max(0.0, room[scalar_columns.innerIndexPtr()[scalar_columns.outerIndexPtr()[k]]]);
  return result;
}

Factor DenseProblem::factor_of(const InteriorPointOutcome& outcome) const {
  const BlockMatrix& primal = outcome.point.primal;
  Index columns = 1;
  for (const Matrix& cone : primal.cones) columns = std::max(columns, cone.rows());
  Factor factor = Factor::Zero(order, columns);
  for (std::size_t k = 0; k < cones.size(); ++k) {
    const Matrix& root = outcome.roots[k];
    factor(cone_indices[k], Eigen::seqN(0, root.cols())) = root;
  }
  for (Index k = 0; k < std::ssize(scalar_indices); ++k) factor(scalar_indices[k], 0) = std::sqrt(primal.scalars[k]);
  return factor;
}

}  // namespace specbundle::sdp
