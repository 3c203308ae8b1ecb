#include "graph/exact/branching.hpp"

namespace specbundle::graph {
namespace {

constexpr double kLeastDoubt = 1e-3;  // so that the weights still decide where X is a cut

}  // namespace

Merge choose_branch(const Subproblem& subproblem, const NodePoint& point) {
  const Matrix factor = point.factor();
  const Matrix x = dense::product(factor, factor.transpose());
  const Vector weights = subproblem.objective.cwiseProduct(x).colwise().sum().cwiseAbs();
  Merge best{0, 1};
  double best_score = -1;
  for (int drop = 1; drop < point.order(); ++drop) {
    for (int keep = 0; keep < drop; ++keep) {
      const double score = (1 + kLeastDoubt - std::abs(x(keep, drop))) * weights[keep] * weights[drop];
      if (score <= best_score) continue;
      best_score = score;
      best = {static_cast<std::uint16_t>(keep), static_cast<std::uint16_t>(drop), x(keep, drop) < 0};
    }
  }
  return best;
}

}  // namespace specbundle::graph
