// What a branch-and-bound code asks of a solver.
#include "specbundle/model.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

/// min (1, x)' Q (1, x) over 0/1 vectors, relaxed. A free variable comes first, so that the indices differ inside.
Model lifted_program(const Matrix& cost, Cone cone, bool with_free_variable) {
  const int first = with_free_variable ? 1 : 0;
  Model model{{{cone, cost.rows()}}, Goal::minimise, {from_eigen(cost, first)}, 3, {{{{{{first, first, 1}}}}, {}, 1}}};
  for (int i = first + 1; i < first + cost.rows(); ++i) model.rows.push_back({{{{{i, i, 1}, {first, i, -0.5}}}}});
  if (!with_free_variable) return model;
  model.variables.insert(model.variables.begin(), {Cone::free, 1});
  model.rows.push_back({{{{{0, 0, 1}}}}, {}, 2});
  return model;
}

double least_binary_cost(const Matrix& cost, const Restriction& restriction) {
  double least = kInfinity;
  for (Index bits = 1; bits < Index{1} << cost.rows(); bits += 2) {
    const Vector x = Vector::NullaryExpr(cost.rows(), [&](Index i) { return real(bits >> i & 1); });
    if (x[restriction.drop] == restriction.sign * x[restriction.keep]) least = std::min(least, 3 + x.dot(cost * x));
  }
  return least;
}

TEST(Branching, BoundsAfterAFixingAreTrueAndSomeAreBetterThanTheParents) {
  Random random(1);
  int better = 0;
  for (int trial = 0; trial < 10; ++trial) {
    Matrix cost = random_symmetric(9, random);
    cost.diagonal() *= 5;
    ModelSolver solver(lifted_program(cost, trial % 2 == 0 ? Cone::semidefinite : Cone::doubly_nonnegative, false));
    const double parent = solver.solve().bound;
    std::vector<Restriction> restrictions = {{1, 2, 1}};
    for (int i = 1; i < 9; ++i) restrictions.insert(restrictions.end(), {{0, i, 0}, {0, i, 1}});
    const std::vector<double> bounds = solver.bounds_after(restrictions);
    const std::vector<double> pruning = solver.bounds_after(restrictions, {.cutoff = parent + 1});
    for (std::size_t k = 0; k < bounds.size(); ++k) {
      EXPECT_LE(bounds[k], least_binary_cost(cost, restrictions[k]));
      EXPECT_GE(bounds[k], parent - 1e-9);
      EXPECT_EQ(pruning[k] >= parent + 1, bounds[k] >= parent + 1);
      better += bounds[k] > parent + 1 ? 1 : 0;
    }
  }
  EXPECT_GT(better, 20);
}

TEST(Branching, PlacesFollowMergesAndFixingsBackToTheFirstIndices) {
  ModelSolver solver(lifted_program(Matrix::Identity(6, 6), Cone::semidefinite, true));
  solver.merge(5, 3, -1);
  solver.fix(2, false, 1);
  solver.merge(2, 3, -1);
  std::vector<std::pair<Index, int>> places;
  for (const auto [index, sign] : solver.places()) places.emplace_back(index, sign);
  const std::vector<std::pair<Index, int>> expected = {{0, 1}, {1, 1}, {1, 0}, {2, 1}, {2, 1}, {2, -1}, {3, 1}};
  EXPECT_EQ(places, expected);
}

TEST(Branching, ADoublyNonnegativeVariableIsFixedMergedAndCutDownToItsBinaryOptimum) {
  Random random(2);
  for (const Index order : {7, 36}) {  // with a row for each entry, and with cuts
    const Matrix cost = random_symmetric(order, random);
    ModelSolver solver(lifted_program(cost, Cone::doubly_nonnegative, false));
    const Row cap{{{{1, 1, 1}, {2, 2, 1}}}, Sense::at_most, 0.25};
    const ModelResult cut = solver.solve({.separator = [&](const Factor& /*factor*/) { return std::vector{cap}; }});
    Model stated = lifted_program(cost, Cone::doubly_nonnegative, false);
    stated.rows.push_back({{cap.matrix}, cap.sense, cap.rhs});
    EXPECT_NEAR(cut.bound, solve_model(stated).bound, 1e-3);
    EXPECT_EQ(cut.dual.size(), order + std::ssize(cut.cuts));
    EXPECT_LE(cut.cuts.size(), 1);
    EXPECT_THROW(solver.merge(1, 2, -1), std::invalid_argument);

    Vector x = Vector::Ones(order);
    solver.merge(1, 2, 1);
    for (Index i = order - 1; i > 2; --i) solver.fix(i - 1, (x[i] = real(i % 2)) == 1);
    solver.fix(1, true);
    EXPECT_NEAR(solver.solve().bound, 3 + x.dot(cost * x), 1e-3);
  }
}

TEST(Branching, ANodeThatIsProvedInfeasiblePrunesByItsBound) {
  Model model = lifted_program(Matrix::Identity(3, 3), Cone::semidefinite, false);
  model.rows.push_back({{{{{1, 1, 1}, {2, 2, 1}}}}, Sense::at_least, 2});
  for (const Goal goal : {Goal::minimise, Goal::maximise}) {
    model.goal = goal;
    ModelSolver solver(model);
    solver.fix(1, false);
    const ModelResult result = solver.solve({.cutoff = goal == Goal::minimise ? 1e30 : -1e30});
    EXPECT_EQ(result.status, Status::primal_infeasible);
    EXPECT_EQ(result.bound, goal == Goal::minimise ? kInfinity : -kInfinity);
    EXPECT_EQ(result.bound_kind, BoundKind::certified);
  }
}

}  // namespace
}  // namespace specbundle::test
