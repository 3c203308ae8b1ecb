// A vector on which C and every row vanish is in the null space of every Z, so the dual has no interior, and X may grow
// along it for nothing. One index of that vector is then a combination of the others in all the data, and is dropped.
// This is facial reduction on the dual's side. It is common in moment relaxations of equations.
#include <algorithm>
#include <cmath>

#include "base/rounded.hpp"
#include "sdp/presolve/linear_dependence.hpp"
#include "sdp/presolve/reductions.hpp"

namespace specbundle::sdp {
namespace {

struct Share {
  int dropped;
  int kept;
  double weight;
};

class Folding final : public PointMap {
 public:
  explicit Folding(std::vector<Share> shares) : shares_(std::move(shares)) {}

  void forward(ReducedPoint& point) const override {
    if (point.factor.size() == 0) return;
    for (const auto& [dropped, kept, weight] : shares_) point.factor.row(kept) += weight * point.factor.row(dropped);
    for (const Share& share : shares_) point.factor.row(share.dropped).setZero();
  }
  void back(ReducedPoint& point) const override {
    if (point.factor.size() == 0) return;
    for (const Share& share : shares_) point.factor.row(share.dropped).setZero();
  }

 private:
  std::vector<Share> shares_;
};

/// Calls visit(row, col, value) on both triangles.
template <typename Visit>
void for_both_triangles(std::span<const Entry> matrix, Visit visit) {
  for (const auto& [row, col, value] : matrix) {
    visit(row, col, value);
    if (row != col) visit(col, row, value);
  }
}

/// Where such a vector may have nonzeros. An index that is alone in a column of some row's matrix is not among them.
std::vector<int> suspects(const Reduced& reduced) {
  std::vector<bool> is_clear(reduced.order());
  for (const ImplicitTerm& term : reduced.terms) std::fill_n(is_clear.begin() + term.first, term.size, true);
  std::vector<int> count(reduced.order());
  for (Index k = 0; k < reduced.rows.size(); ++k) {
    for_both_triangles(reduced.rows[k], [&](int /*row*/, int col, double /*value*/) { ++count[col]; });
    for_both_triangles(reduced.rows[k], [&](int row, int col, double /*value*/) {
      if (std::exchange(count[col], 0) == 1) is_clear[row] = true;
    });
  }
  std::vector<int> indices;
  if (std::ranges::find(is_clear, false) == is_clear.end()) return indices;
  const std::vector<int> uses = reduced.uses();
  for (int i = 0; i < reduced.order(); ++i) {
    if (!is_clear[i] && uses[i] > 0) indices.push_back(i);
  }
  return indices;
}

/// These rows of all the matrices, side by side. Each column has a largest entry of 1, so that units do not matter.
RowMatrix data_of(const Reduced& reduced, const std::vector<int>& indices) {
  std::vector<int> place(reduced.order(), -1);
  for (int k = 0; const int index : indices) place[index] = k++;
  std::vector<int> column_of(reduced.order(), -1);
  std::vector<double> largest;
  std::vector<Eigen::Triplet<double>> triplets;
  for (Index k = ImplicitTerm::kObjective; k < reduced.rows.size(); ++k) {
    const Index first = std::ssize(largest);
    for_both_triangles(k < 0 ? reduced.objective : reduced.rows[k], [&](int row, int col, double value) {
      if (place[row] < 0) return;
      if (column_of[col] < first) {
        column_of[col] = static_cast<int>(largest.size());
        largest.push_back(0);
      }
      largest[column_of[col]] = std::max(largest[column_of[col]], std::abs(value));
      triplets.emplace_back(place[row], column_of[col], value);
    });
  }
  for (auto& entry : triplets) entry = {entry.row(), entry.col(), entry.value() / largest[entry.col()]};
  RowMatrix data(std::ssize(indices), std::ssize(largest));
  data.setFromTriplets(triplets.begin(), triplets.end());
  return data;
}

/// A bound on the squared norm of the matrix of the weights.
double squared_norm(const std::vector<Share>& shares, Index order) {
  Vector sums = Vector::Zero(2 * order);
  for (const auto& [dropped, kept, weight] : shares) {
    sums[dropped] += std::abs(weight);
    sums[order + kept] += std::abs(weight);
  }
  return sums.head(order).maxCoeff() * sums.tail(order).maxCoeff();
}

}  // namespace

void drop_dependent_indices(Reduced& reduced, const PresolveSettings& settings) {
  const std::vector<int> indices = settings.expect_cuts ? std::vector<int>() : suspects(reduced);
  if (indices.size() < 2) return;
  RowMatrix data = data_of(reduced, indices);
  const Vector norms = Vector::NullaryExpr(data.rows(), [&](Index row) { return data.row(row).norm(); });
  if (!std::isnormal(norms.minCoeff())) return;
  for (Index row = 0; row < data.rows(); ++row) data.row(row) /= norms[row];
  std::vector<Share> shares;
  std::vector<bool> is_dropped(reduced.order());
  for_each_dependent_row(data, [&](Index row, const std::vector<Index>& basis, const Vector& weights) {
    is_dropped[indices[row]] = true;
    for (Index k = 0; k < weights.size(); ++k) {
      if (std::abs(weights[k]) > kCancelled)
        shares.push_back({indices[row], indices[basis[k]], weights[k] * norms[row] / norms[basis[k]]});
    }
  });
  if (shares.empty()) return;
  reduced.erase_indices(is_dropped);
  reduced.slack_gain *= 1 + squared_norm(shares, reduced.order());
  reduced.may_derive_trace = false;
  reduced.obstacle = "every Z is singular, so the dual has no interior";
  reduced.trail.push_back(std::make_unique<Folding>(std::move(shares)));
}

}  // namespace specbundle::sdp
