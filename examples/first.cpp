// The MaxCut relaxation of a 5-cycle, whose optimum is (25 + 5 sqrt 5) / 8 = 4.52254.
#include <iostream>
#include <specbundle/solver.hpp>

int main() {
  using namespace specbundle;
  Problem problem{.blocks = {5}};
  for (int i = 0; i < 5; ++i) {
    problem.objective.entries.push_back({i, i, 0.5});
    problem.objective.entries.push_back({i, (i + 1) % 5, -0.25});
    problem.rows.push_back({.matrix = {.entries = {{i, i, 1.0}}}, .sense = Sense::equal, .rhs = 1});
  }
  const Result result = solve(problem, {.tolerance = 1e-7});
  std::cout << name(result.status) << ": " << name(result.bound_kind) << " bound " << result.bound << '\n';
  std::cout << "X(0,1) = " << result.factor.row(0).dot(result.factor.row(1)) << '\n';
  return result.status == Status::optimal ? 0 : 1;
}
