#include "sdp/presolve/reduced.hpp"

#include <algorithm>
#include <cmath>

namespace specbundle::sdp {

Factor ImplicitTerm::times(const Eigen::Ref<const Factor>& in) const {
  if (op != nullptr) return weight * op->multiply(in);
  return vector * (weight * (vector.transpose() * in)).eval();
}

double ImplicitTerm::norm_bound() const { return std::abs(weight) * (op != nullptr ? op->norm_bound : 1); }

Index Reduced::block_of(Index index) const {
  return std::upper_bound(block_starts.begin(), block_starts.end(), index) - block_starts.begin() - 1;
}

void Reduced::select_rows(const std::vector<Index>& kept) {
  if (std::ssize(kept) == rows.size() && std::is_sorted(kept.begin(), kept.end())) return;
  constexpr Index kDropped = -2;
  std::vector<Index> place(rows.size(), kDropped);
  MatrixList selected;
  std::vector<Index> origin;
  for (const Index row : kept) {
    place[row] = selected.size();
    selected.entries.insert(selected.entries.end(), rows[row].begin(), rows[row].end());
    selected.starts.push_back(std::ssize(selected.entries));
    origin.push_back(user_row[row]);
  }
  rows = std::move(selected);
  user_row = std::move(origin);
  for (Vector* values : {&rhs, &lower_bounds, &row_scale}) *values = Vector((*values)(kept));
  for (ImplicitTerm& term : terms) term.row = term.row == ImplicitTerm::kObjective ? term.row : place[term.row];
  std::erase_if(terms, [](const ImplicitTerm& term) { return term.row == kDropped; });
}

}  // namespace specbundle::sdp
