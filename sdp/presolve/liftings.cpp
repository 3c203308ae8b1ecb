// The lifting of a 0/1 variable has X(h,h) = 1 and X(i,i) = X(h,i). In the basis R(i) - R(h) / 2 the second row fixes
// X(i,i) alone, so a search can keep it exactly and the trace is known. The same holds for any row on just these two
// places, such as that of a variable in a box.
#include <algorithm>

#include "base/entries.hpp"
#include "sdp/presolve/reductions.hpp"

namespace specbundle::sdp {
namespace {

/// The old R(i) is the new one plus `share` times R(hub).
struct Offset {
  int hub = -1;
  double share = 0;
};

/// A multiple of the row that fixes a hub was taken from another row.
struct Subtraction {
  Index row;
  Index hub_row;
  double multiple;
};

class BasisChange final : public PointMap {
 public:
  BasisChange(std::vector<Offset> offsets, std::vector<Subtraction> subtractions)
      : offsets_(std::move(offsets)), subtractions_(std::move(subtractions)) {}

  void forward(ReducedPoint& point) const override { apply(-1, point); }
  void back(ReducedPoint& point) const override { apply(1, point); }

 private:
  void apply(double sign, ReducedPoint& point) const {
    for (const auto& [row, hub_row, multiple] : subtractions_) point.dual[hub_row] -= sign * multiple * point.dual[row];
    for (Index i = 0; i < point.factor.rows(); ++i) {
      if (offsets_[i].hub >= 0) point.factor.row(i) += sign * offsets_[i].share * point.factor.row(offsets_[i].hub);
    }
  }

  std::vector<Offset> offsets_;
  std::vector<Subtraction> subtractions_;
};

/// For each index, an equality on its diagonal entry alone, or -1.
std::vector<Index> fixing_rows(const Reduced& reduced, const std::vector<bool>& has_terms) {
  std::vector<Index> rows(reduced.order(), -1);
  for (Index row = 0; row < reduced.permanent_rows; ++row) {
    const auto entries = reduced.rows[row];
    if (entries.size() == 1 && entries[0].row == entries[0].col && !has_terms[row] && !reduced.is_inequality(row))
      rows[entries[0].row] = row;
  }
  return rows;
}

/// Only in blocks where that leaves a row on each diagonal entry. Empty if there is no such block.
std::vector<Offset> find_offsets(const Reduced& reduced, const std::vector<bool>& has_terms,
                                 const std::vector<Index>& fixing) {
  std::vector<Offset> offsets;
  for (Index row = 0; row < reduced.permanent_rows; ++row) {
    const auto entries = reduced.rows[row];
    if (entries.size() != 2 || has_terms[row]) continue;
    const auto [square, link] =
        entries[0].row == entries[0].col ? std::pair(entries[0], entries[1]) : std::pair(entries[1], entries[0]);
    const int i = square.row;
    const int hub = link.row + link.col - i;
    if (square.col != i || (link.row != i && link.col != i) || fixing[i] >= 0 || fixing[hub] < 0) continue;
    if (reduced.is_inequality(row) && square.value < 0) continue;
    offsets.resize(reduced.order());
    if (offsets[i].hub < 0 || !reduced.is_inequality(row)) offsets[i] = {hub, -link.value / square.value};
  }
  if (offsets.empty()) return {};
  std::vector<bool> fits(reduced.blocks(), true);
  for (const ImplicitTerm& term : reduced.terms) {
    if (term.op != nullptr) fits[reduced.block_of(term.first)] = false;
  }
  for (Index i = 0; i < reduced.order(); ++i) {
    constexpr double kLargestShare = 1e3;  // Beyond it the way back would cancel too many digits.
    const bool moves = offsets[i].hub >= 0 && std::abs(offsets[i].share) < kLargestShare;
    if (!moves && fixing[i] < 0) fits[reduced.block_of(i)] = false;
  }
  for (Index i = 0; i < reduced.order(); ++i) offsets[i] = fits[reduced.block_of(i)] ? offsets[i] : Offset();
  if (std::ranges::all_of(offsets, [](const Offset& offset) { return offset.hub < 0; })) return {};
  return offsets;
}

std::vector<Entry> in_new_basis(std::span<const Entry> entries, const std::vector<Offset>& offsets) {
  std::vector<Entry> result;
  for (const Entry& entry : entries) {
    for (const Offset left : {Offset{entry.row, 1}, offsets[entry.row]}) {
      for (const Offset right : {Offset{entry.col, 1}, offsets[entry.col]}) {
        if (left.hub < 0 || right.hub < 0) continue;
        Entry part{left.hub, right.hub, entry.value * left.share * right.share};
        part.value *= multiplicity(entry) / multiplicity(part);
        result.push_back(part);
      }
    }
  }
  merge_entries(result);
  return result;
}

}  // namespace

void centre_liftings(Reduced& reduced, const PresolveSettings& /*settings*/) {
  if (std::ranges::all_of(reduced.rows.entries, [](const Entry& entry) { return entry.row == entry.col; })) return;
  const std::vector<bool> has_terms = reduced.rows_with_terms();
  const std::vector<Index> fixing = fixing_rows(reduced, has_terms);
  std::vector<Offset> offsets = find_offsets(reduced, has_terms, fixing);
  if (offsets.empty() || 0) return;
  reduced.objective = in_new_basis(reduced.objective, offsets);
  std::vector<Subtraction> subtractions;
  MatrixList rows;
  for (Index row = 0; row < reduced.rows.size(); ++row) {
    std::vector<Entry> entries = in_new_basis(reduced.rows[row], offsets);
    double size = 0;
    for (const Entry& entry : entries) size = std::max(size, std::abs(entry.value));
    const bool has_own_entry = std::ranges::any_of(
        entries, [&](const Entry& entry) { return entry.row != entry.col || fixing[entry.row] < 0; });
    std::erase_if(entries, [&](const Entry& entry) {
      if (entry.row != entry.col) return std::abs(entry.value) < 1e-15 * size;  // what cancellation left
      const Index hub_row = fixing[entry.row];
      if (hub_row < 0 || !has_own_entry) return false;
      subtractions.push_back({row, hub_row, entry.value / reduced.rows[hub_row][0].value});
      reduced.rhs[row] -= subtractions.back().multiple * reduced.rhs[hub_row];
      return true;
    });
    rows.push_back(entries);
  }
  reduced.rows = std::move(rows);
  for (ImplicitTerm& term : reduced.terms) {
    if (term.op != nullptr) continue;
    for (Index k = 0; k < term.size; ++k) {
      const auto [hub, share] = offsets[term.first + k];
      if (hub >= 0) term.vector[hub - term.first] += share * term.vector[k];
    }
    term.weight *= term.vector.squaredNorm();
    term.vector.normalize();
  }
  reduced.trail.push_back(std::make_unique<BasisChange>(std::move(offsets), std::move(subtractions)));
}

}  // namespace specbundle::sdp
