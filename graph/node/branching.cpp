#include "graph/node/branching.hpp"

#include "graph/many_parts.hpp"

namespace specbundle::graph {

double doubt_of(double entry, int parts) {
  constexpr double kLeastDoubt = 1e-3;
  const double middle = middle_entry(parts);
  return kLeastDoubt + std::max(0.0, 1 - std::abs(entry - middle) / (1 - middle));
}

Merge choose_pair(const DenseSdp& sdp, const Factor& factor, const std::function<bool(int, int)>& is_open) {
  const int parts = sdp.sparse.parts;
  const Matrix x = dense::product(factor, factor.transpose());
  const Vector weights = sdp.objective.cwiseProduct(x).colwise().sum().cwiseAbs();
  Merge best{0, 1};
  double best_score = -1;
  for (int drop = 1; drop < sdp.order(); ++drop) {
    for (int keep = 0; keep < drop; ++keep) {
      const double score = doubt_of(x(keep, drop), parts) * weights[keep] * weights[drop];
      if ((best_score >= 0 && !(score > best_score)) || (is_open && !is_open(keep, drop))) continue;
      best_score = std::max(0.0, score);
      best = {keep, drop, x(keep, drop) < middle_entry(parts)};
    }
  }
  return best;
}

Merge choose_heaviest(const DenseSdp& sdp) {
  int row = 0, col = 0;
  if (!(sdp.objective.cwiseAbs().maxCoeff(&row, &col) > 0)) return {0, 1};
  return {std::min(row, col), std::max(row, col), sdp.objective(row, col) < 0};
}

std::optional<Merge> choose_entry(const NodeSdp& sdp, const Factor& factor,
                                  const std::function<bool(int, int)>& is_open) {
  std::optional<Merge> best;
  double best_score = 0;
  for (const auto& [row, col, value] : sdp.objective) {
    const auto [keep, drop] = std::minmax(row, col);
    const double entry = factor.row(row).dot(factor.row(col));
    const double score = doubt_of(entry, sdp.parts) * std::abs(value);
    if (!(score > best_score) || (is_open && !is_open(keep, drop))) continue;
    best_score = score;
    best = {keep, drop, entry < middle_entry(sdp.parts)};
  }
  return best;
}

}  // namespace specbundle::graph
