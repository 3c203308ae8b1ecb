#include "graph/exact/node_problem.hpp"

namespace specbundle::graph {

Problem node_problem(const Subproblem& subproblem, const NodePoint& point) {
  Problem problem{{subproblem.order()}, from_eigen(subproblem.objective)};
  for (int i = 0; i < subproblem.order(); ++i) problem.rows.push_back({{{{i, i, 1}}}, Sense::equal, 1});
  if (subproblem.balance.size() > 0) problem.rows.push_back({{{}, {{1, subproblem.balance}}}, Sense::equal, 0});
  for (const Inequality& inequality : point.inequalities) {
    if (inequality.size % 2 == 0) continue;
    // (b'x)^2 >= 1, in which each member's own square is 1.
    Row row{{}, Sense::at_least, 1.0 - inequality.size};
    for (int k = 1; k < inequality.size; ++k) {
      const Member one = inequality.slots[k];
      for (const Member other : inequality.members().first(k)) {
        const double weight = sign_of(one) * sign_of(other) * (row_of(one) == row_of(other) ? 2.0 : 1.0);
        row.matrix.entries.push_back({row_of(other), row_of(one), weight});
      }
    }
    problem.rows.push_back(std::move(row));
  }
  return problem;
}

}  // namespace specbundle::graph
