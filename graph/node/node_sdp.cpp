#include "graph/node/node_sdp.hpp"

namespace specbundle::graph {
namespace {

// A null vector with less of its length outside the earlier ones is left out, which only weakens the relaxation.
constexpr double kLeastNewShare = 1e-4;

}  // namespace

double NodeRow::unit() const {
  double squares = 0;
  for (const auto& [row, col, value] : entries) squares += row != col ? value * value : 0;
  return squares > 0 ? std::sqrt(3 / squares) : 0;
}

NodeSdp cut_sdp(const Graph& graph, double sign, const Contraction& contraction) {
  NodeSdp sdp{contraction.order()};
  sdp.objective.reserve(graph.edges.size());
  for (const auto& [u, v, weight] : graph.edges) {
    const Contraction::Place one = contraction[u], other = contraction[v];
    const double half = sign * weight / 2;
    const double entry = one.opposite != other.opposite ? half : -half;
    sdp.constant.value += one.row == other.row ? half + entry : half;
    if (one.row != other.row) sdp.objective.push_back({one.row, other.row, entry});
  }
  return sdp;
}

double scale_of(const Graph& graph) {
  std::vector<double> squares(graph.vertices);
  for (const auto& [u, v, weight] : graph.edges) {
    squares[u] += weight * weight;
    squares[v] += weight * weight;
  }
  double sum = 0;
  for (const double square : squares) sum += std::sqrt(square);
  return std::max(sum, 1.0) / (4 * graph.vertices);
}

DenseSdp::DenseSdp(const NodeSdp& sdp) : sparse(sdp), objective(Matrix::Zero(sdp.order, sdp.order)) {
  for (const auto& [row, col, value] : sdp.objective) objective(col, row) = objective(row, col) += value / 2;
  Matrix basis = nulls = Matrix(order(), std::min<Index>(std::ssize(sdp.null_vectors), order()));
  Index rank = 0;
  for (const Form& form : sdp.null_vectors) {
    if (rank == nulls.cols()) break;
    nulls.col(rank).setZero();
    for (const auto [index, value] : form) nulls(index, rank) = value;
    Vector rest = nulls.col(rank);
    const double length = rest.norm();
    for (Index earlier = 0; earlier < rank; ++earlier) rest -= basis.col(earlier).dot(rest) * basis.col(earlier);
    if (!(rest.norm() > kLeastNewShare * length)) continue;
    basis.col(rank++) = rest.normalized();
    null_numbers.push_back(&form - sdp.null_vectors.data());
  }
  nulls.conservativeResize(Eigen::NoChange, rank);
  basis.conservativeResize(Eigen::NoChange, rank);
  projected = objective;
  if (rank == 0) return;
  duals = dense::product(nulls, dense::cholesky_inverse(dense::product(nulls.transpose(), basis)));
  projected -= null_matrix(correction(objective, 0));
}

Matrix DenseSdp::correction(const Matrix& symmetric, double weight) const {
  const Matrix image = dense::product(symmetric, duals);
  return image - (dense::product(nulls, dense::product(duals.transpose(), image)) + weight * duals) / 2;
}

double DenseSdp::scale() const { return projected.colwise().norm().mean(); }

Matrix DenseSdp::null_matrix(const Matrix& correction) const {
  const Matrix half = dense::product(nulls, correction.transpose());
  return half + half.transpose();
}

}  // namespace specbundle::graph
