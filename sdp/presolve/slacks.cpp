// An index that occurs once in the whole problem, on the diagonal of an equality row, only turns that row into an
// inequality. The row becomes one, and no longer holds the index.
#include <algorithm>
#include <cmath>

#include "sdp/presolve/reductions.hpp"

namespace specbundle::sdp {
namespace {

struct Slack {
  Entry own;
  double rhs;
  std::vector<Entry> entries = {};  // the rest of its row
  std::vector<ImplicitTerm> terms = {};
};

class SlackValues final : public PointMap {
 public:
  explicit SlackValues(std::map<Index, Slack> slacks) : slacks_(std::move(slacks)) {}

  void forward(ReducedPoint& /*point*/) const override {}
  void back(ReducedPoint& point) const override {
    Factor& factor = point.factor;
    if (factor.size() == 0) return;
    for (const auto& [row, slack] : slacks_) {
      double rest = (point.is_ray ? 0 : slack.rhs) - value_at(slack.entries, factor);
      for (const ImplicitTerm& term : slack.terms) rest -= term.value_at(factor);
      factor.row(slack.own.row).setZero();
      factor(slack.own.row, 0) = std::sqrt(std::max(0.0, rest / slack.own.value));
    }
  }

 private:
  std::map<Index, Slack> slacks_;
};

/// By their rows, at most one for each.
std::map<Index, Slack> find_slacks(const Reduced& reduced) {
  const std::vector<int> uses = reduced.uses();
  const auto is_slack = [&](const Entry& entry) { return entry.row == entry.col && uses[entry.row] == 2; };
  const std::vector<bool> has_terms = reduced.rows_with_terms();
  std::map<Index, Slack> slacks;
  for (Index row = 0; row < reduced.rows.size(); ++row) {
    const auto entries = reduced.rows[row];
    // A row with nothing but its slack would leave a block unconstrained, and hide a fixed trace.
    if (reduced.is_inequality(row) || (entries.size() < 2 && !has_terms[row])) continue;
    const auto own = std::ranges::find_if(entries, is_slack);
    if (own == entries.end()) continue;
    Slack& slack = slacks[row] = {*own, reduced.rhs[row], {entries.begin(), own}};
    slack.entries.insert(slack.entries.end(), own + 1, entries.end());
  }
  for (const ImplicitTerm& term : reduced.terms) {
    if (slacks.contains(term.row)) slacks[term.row].terms.push_back(term);
  }
  return slacks;
}

}  // namespace

void remove_slacks(Reduced& reduced, const PresolveSettings& settings) {
  if (settings.expect_cuts) return;
  std::map<Index, Slack> slacks = find_slacks(reduced);
  if (slacks.empty()) return;
  MatrixList rows;
  Vector signs = Vector::Ones(reduced.rows.size());
  for (Index row = 0; row < signs.size(); ++row) {
    const auto slack = slacks.find(row);
    rows.push_back(slack == slacks.end() ? reduced.rows[row] : slack->second.entries);
    if (slack == slacks.end()) continue;
    signs[row] = std::copysign(1.0, slack->second.own.value);
    reduced.lower_bounds[row] = 0;
  }
  reduced.rows = std::move(rows);
  reduced.trail.push_back(std::make_unique<SlackValues>(std::move(slacks)));
  reduced.rescale({std::move(signs)});
}

}  // namespace specbundle::sdp
