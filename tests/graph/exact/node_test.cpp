// Heuristics find the optimum of a small graph, which would hide a node's false bound. So nodes are tested alone.
#include "base/thread_scope.hpp"
#include "graph/exact/cut_node.hpp"
#include "graph/exact/cut_relaxation.hpp"
#include "graph/exact/enumeration.hpp"
#include "graph/exact/linear_node.hpp"
#include "graph/node/face_lagrangian.hpp"
#include "graph/node/node_prover.hpp"
#include "graph/node/separation.hpp"
#include "graph/node/sphere_lagrangian.hpp"
#include "search/explorer.hpp"
#include "search/whole_tree.hpp"

namespace specbundle::test {
namespace {

graph::Merge random_merge(int order, Random& random) {
  const int drop = pick(1, order - 1, random);
  return {pick(0, drop - 1, random), drop, random() % 2 == 0};
}

double best_weight(const graph::Piece& piece, const std::vector<graph::Merge>& merges) {
  const search::Solution cut = graph::enumerate_cuts(piece, {piece.graph.vertices, merges});
  if (cut.sides.empty()) return -kInfinity;
  EXPECT_EQ(cut.value, piece.sign() * cut_weight(piece.graph, cut.sides));
  return cut.value;
}

TEST(SearchNodes, TheBetterOfTwoChildrenHasTheOptimumOfTheirParent) {
  Random random(1);
  for (int trial = 0; trial < 20; ++trial) {
    const graph::Piece piece{random_graph(10, 0.7, -9, 9, random), trial % 2 == 0};
    for (std::vector<graph::Merge> merges; merges.size() < 9;) {
      const double parent = best_weight(piece, merges);
      merges.push_back(random_merge(10 - static_cast<int>(merges.size()), random));
      const double one = best_weight(piece, merges);
      merges.back().opposite = !merges.back().opposite;
      EXPECT_EQ(std::max(one, best_weight(piece, merges)), parent);
    }
  }
}

TEST(SearchNodes, EveryPointOnTheWayDownProvesATrueBoundAndNearlyEveryNodeGetsANearOne) {
  const ThreadScope threads(1);
  Random random(2);
  constexpr double kScale = 5;
  int loose_nodes = 0;  // Rounding errors can leave the local search of a node at a saddle. A search then branches.
  for (int trial = 0; trial < 12; ++trial) {
    SCOPED_TRACE(trial);
    const graph::Piece piece{random_graph(16, 0.8, -9, 9, random), trial % 2 == 0};
    graph::NodePoint point = graph::NodePoint::random(16, random);
    for (std::vector<graph::Merge> merges; merges.size() < 4;) {
      const graph::NodeSdp sparse = graph::two_part_sdp(piece, {16, merges});
      const graph::DenseSdp sdp(sparse);
      const double optimum = best_weight(piece, merges);
      std::unique_ptr<graph::Lagrangian> lagrangian;
      if (piece.balanced) lagrangian = std::make_unique<graph::FaceLagrangian>(sdp, kScale, point);
      if (!piece.balanced) lagrangian = std::make_unique<graph::SphereLagrangian>(sdp, kScale, point);
      double least = kInfinity;
      for (int count = 0; count < 24; ++count) {
        if (count % 4 == 0) lagrangian->align(random);
        lagrangian->iterate(10, 0.2F);
        graph::NodeProver prover(sdp, kScale, point, lagrangian->diagonal());
        EXPECT_FALSE(prover.bound_below(optimum));
        least = std::min(least, prover.best_bound(1e4).value());
        graph::separate(point, random);
      }
      EXPECT_GE(least, optimum);
      loose_nodes += least < optimum + 1 ? 0 : 1;
      merges.push_back(random_merge(point.order(), random));
      point = graph::NodePoint::unpack(point.pack(), point.order());
      point.apply({point.order(), std::span(merges).last(1)});
    }
  }
  EXPECT_LE(loose_nodes, 2);
}

// The best cut lies in some leaf. A false bound there, or a branch that loses cuts, would leave all leaves below it.
TEST(SearchNodes, TheLeavesOfAWholeTreeCoverItsBestCut) {
  Random random(5);
  for (const bool balanced : {false, true}) {
    const graph::Piece piece{random_graph(90, 0.9, -9, 9, random), balanced};
    search::Task task{.subtree = {.best = {{}, -1e4}, .open = {{1e6}}}, .most_nodes = 1000};
    search::explore(*graph::cut_relaxation(piece), task, [] { return false; });
    EXPECT_TRUE(task.subtree.open.empty());
    EXPECT_GT(task.subtree.solved, 1);
    EXPECT_EQ(task.subtree.closed, piece.sign() * cut_weight(piece.graph, task.subtree.best.sides));
  }
}

TEST(SearchNodes, NoBoundOnPartitionsCutsOffTheBestOne) {
  Random random(6);
  for (int trial = 0; trial < 16; ++trial) {
    SCOPED_TRACE(trial);
    const graph::Piece piece{random_graph(12, 0.7, -3, 9, random), trial % 2 == 0, 3 + trial / 2 % 2};
    EXPECT_TRUE(tree_reaches(*graph::cut_relaxation(piece),
                             enumerated_partition(piece.graph, piece.parts, piece.balanced), trial));
  }
}

TEST(SearchNodes, NoLinearBoundFallsBelowTheBestCutOfItsNode) {
  Random random(7);
  const std::function<bool()> never = [] { return false; };
  int branchings = 0;
  for (int trial = 0; trial < 30; ++trial) {
    SCOPED_TRACE(trial);
    const graph::Piece piece{random_graph(16, 1, trial % 2 == 0 ? 1 : -9, 9, random)};
    const search::Pruning pruning;
    for (search::Node node;; ++branchings) {
      const double optimum = best_weight(piece, node.merges);
      search::Solution best{{}, optimum - 1};
      double closed = -kInfinity;
      search::Visit visit{best, closed, Random(trial), Budget({}), never};
      const auto branching = graph::solve_linear({piece, graph::scale_of(piece.graph), pruning, visit}, node);
      EXPECT_GE(std::max(closed, node.bound == -kInfinity ? best.value : node.bound), optimum);
      if (!branching) break;
      node.merges.push_back(branching->merge);
      node.start = std::make_shared<const std::string>(branching->start);
    }
  }
  EXPECT_GT(branchings, 5);
}

TEST(SearchNodes, SeparationFindsThePentagonalAndHeptagonalInequalitiesOfASimplex) {
  Random random(3);
  for (const int order : {5, 7}) {
    graph::NodePoint point{graph::Panel(order, order)};
    for (int axis = 0; axis < order; ++axis) {
      for (int row = 0; row < order; ++row) point.axes[axis][row] = static_cast<float>(axis == row ? order - 1 : -1);
    }
    graph::normalise_columns(point.axes);
    graph::Inequality& seed = point.inequalities.emplace_back();
    for (; seed.size < order - 2; ++seed.size) seed.slots.at(seed.size) = graph::member_of(seed.size, false);
    seed.normalise();
    graph::separate(point, random);
    EXPECT_EQ(point.inequalities.back().size, order);
    for (const graph::Member member : point.inequalities.back().members()) EXPECT_EQ(graph::sign_of(member), 1);
  }
}

using graph::panel_of;

void expect_panel(const graph::Panel& panel, const Matrix& expected) {
  double error = 0;
  for (Index row = 0; row < expected.rows(); ++row) {
    for (Index col = 0; col < expected.cols(); ++col) error += std::abs(panel[row][col] - expected(row, col));
  }
  EXPECT_LE(error, 1e-4 * expected.lpNorm<1>());
}

TEST(Panels, ProductsAndInversesAreThoseOfEigen) {
  Random random(4);
  for (const int order : {1, 13, 16, 50, 67, 113}) {
    const int width = 1 + order / 3;
    const Matrix wide = dense::gaussian(width, order, random);
    const Matrix definite = wide.transpose() * wide + order * Matrix::Identity(order, order);
    graph::Panel product(width, order), square(order, order);
    graph::multiply(panel_of(wide), panel_of(definite), product);
    expect_panel(product, wide * definite);
    graph::lower_gram(panel_of(wide), square);
    graph::mirror(square);
    expect_panel(square, wide.transpose() * wide);
    graph::Panel inverse = panel_of(definite), indefinite = panel_of(-definite);
    ASSERT_TRUE(graph::invert_definite(inverse));
    graph::multiply(inverse, panel_of(definite), square);
    expect_panel(square, Matrix::Identity(order, order));
    EXPECT_FALSE(graph::invert_definite(indefinite));
  }
}

}  // namespace
}  // namespace specbundle::test
