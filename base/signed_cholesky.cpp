#include "base/signed_cholesky.hpp"

#include <cmath>

namespace specbundle::dense {
namespace {

/// Halving the panel leaves nearly all the work to matrix products. `spare` counts the negative pivots down.
// NOLINTNEXTLINE(misc-no-recursion)
bool factor_signed_panel(Eigen::Ref<Matrix> panel, Eigen::Ref<Vector> signs, Index& spare) {
  if (panel.cols() == 1) {
    const double root = std::sqrt(std::abs(panel(0, 0)));
    signs[0] = std::copysign(1.0, panel(0, 0));
    if (!(root > 0) || !std::isfinite(root) || (signs[0] < 0 && --spare < 0)) return false;
    panel /= signs[0] * root;
    panel(0, 0) = root;
    return true;
  }
  const Index left = panel.cols() / 2;
  const Index right = panel.cols() - left;
  if (!factor_signed_panel(panel.leftCols(left), signs.head(left), spare)) return false;
  const auto below = panel.bottomLeftCorner(panel.rows() - left, left);
  auto rest = panel.bottomRightCorner(panel.rows() - left, right);
  rest.noalias() -= below * Matrix(below.topRows(right) * signs.head(left).asDiagonal()).transpose();
  return factor_signed_panel(rest, signs.tail(right), spare);
}

}  // namespace

std::optional<Index> partial_signed_cholesky(Matrix& panel, Matrix& update, Index most_negatives) {
  panel.triangularView<Eigen::StrictlyUpper>().setZero();
  Vector signs(panel.cols());
  Index spare = most_negatives;
  if (!factor_signed_panel(panel, signs, spare)) return {};
  const auto below = panel.bottomRows(panel.rows() - panel.cols());
  update.noalias() = Matrix(below * (-signs).asDiagonal()) * below.transpose();
  return most_negatives - spare;
}

}  // namespace specbundle::dense
