// A row  w <v v', X> = s,  whose slack s has a price, is a penalty on X v. A high price makes a search stiff, and what
// X could gain by paying it is within the tolerance. The slack is then fixed at 0, which leaves a null space.
#include <algorithm>
#include <cmath>

#include "base/entries.hpp"
#include "sdp/presolve/reductions.hpp"

namespace specbundle::sdp {
namespace {

/// The slack's entry of Z must stay positive, which limits the row's multiplier on one side.
class PricedMultipliers final : public PointMap {
 public:
  explicit PricedMultipliers(std::map<Index, double> limits) : limits_(std::move(limits)) {}

  void forward(ReducedPoint& /*point*/) const override {}
  void back(ReducedPoint& point) const override {
    constexpr double kInside = 0.999;
    for (const auto& [row, limit] : limits_) point.dual[row] = limit * std::min(point.dual[row] / limit, kInside);
  }

 private:
  std::map<Index, double> limits_;
};

/// For each row, the sum of its weights if all its terms are of rank one and of one sign. Otherwise 0.
Vector definite_weights(const Reduced& reduced) {
  Vector weights = Vector::Zero(reduced.rows.size());
  for (const ImplicitTerm& term : reduced.terms) {
    if (term.row >= 0) weights[term.row] += term.weight;
  }
  for (const ImplicitTerm& term : reduced.terms) {
    if (term.row >= 0 && (term.op != nullptr || term.weight * weights[term.row] < 0)) weights[term.row] = 0;
  }
  return weights;
}

}  // namespace

void harden_penalties(Reduced& reduced, const PresolveSettings& settings) {
  // X gains at most the square of C's coupling to v over the price, and only the few directions of its range count.
  constexpr double kLeastPrice = 0.1;  // in eigenvalues of C over the tolerance
  if (!settings.use_null_spaces || settings.expect_cuts || reduced.terms.empty()) return;
  const std::vector<int> uses = reduced.uses();
  const auto is_priced = [&](const Entry& entry) { return entry.row == entry.col && uses[entry.row] == 4; };
  const Vector weights = definite_weights(reduced);
  std::map<int, Index> rows_by_slack;
  for (Index row = 0; row < weights.size(); ++row) {
    const auto entries = reduced.rows[row];
    if (entries.size() != 1 || reduced.rhs[row] != 0 || reduced.is_inequality(row)) continue;
    if (is_priced(entries[0]) && entries[0].value * weights[row] < 0) rows_by_slack[entries[0].row] = row;
  }
  double squares = 0;
  for (const Entry& entry : reduced.objective)
    squares += rows_by_slack.contains(entry.row) ? 0 : multiplicity(entry) * entry.value * entry.value;
  for (const ImplicitTerm& term : reduced.terms) squares += term.row < 0 ? std::pow(term.norm_bound(), 2) : 0;
  const double least = kLeastPrice * std::sqrt(squares / real(reduced.order())) / settings.tolerance;

  std::map<Index, double> limits;
  std::erase_if(reduced.objective, [&](const Entry& cost) {
    if (cost.row != cost.col || !rows_by_slack.contains(cost.row)) return false;
    const Index row = rows_by_slack[cost.row];
    const double limit = cost.value / reduced.rows[row][0].value;
    return limit * weights[row] > least && limits.emplace(row, limit).second;
  });
  if (limits.empty()) return;
  MatrixList rows;
  for (Index row = 0; row < weights.size(); ++row)
    rows.push_back(reduced.rows[row].first(limits.contains(row) ? 0 : reduced.rows[row].size()));
  reduced.rows = std::move(rows);
  reduced.trail.push_back(std::make_unique<PricedMultipliers>(std::move(limits)));
}

}  // namespace specbundle::sdp
