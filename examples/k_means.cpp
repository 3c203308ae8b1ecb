// Proves a k-means clustering optimal, by branch and bound:  k_means [POINTS [CLUSTERS]]
//
// In Peng and Wei's relaxation X(i,j) stands for 1 / size if the points i and j share a cluster, and otherwise for 0.
// So X is doubly nonnegative, each row sums to 1, the trace is k, and the cost is half of <D,X> for the squared
// distances D. A branch puts two points together, which merges their indices, or apart, which is a row X(i,j) = 0.
#include <algorithm>
#include <cstdio>
#include <random>
#include <specbundle/model.hpp>
#include <string>

using namespace specbundle;

namespace {

constexpr double kGap = 1e-4;  // A node is closed when it cannot beat the best clustering by this share.

/// Each coordinate is uniform, so there are no natural clusters, and the relaxation is seldom tight.
Matrix random_points(int count) {
  std::mt19937 random(1);
  Matrix points(count, 3);
  for (double& coordinate : points.reshaped()) coordinate = static_cast<double>(random() % 100);
  return points;
}

Model relaxation(const Matrix& points, int clusters) {
  const auto count = static_cast<int>(points.rows());
  Model model{.variables = {{Cone::doubly_nonnegative, count}}, .goal = Goal::minimise};
  Constraint trace{.rhs = static_cast<double>(clusters)};
  for (int i = 0; i < count; ++i) {
    trace.left.matrix.entries.push_back({i, i, 1});
    Constraint& sum = model.rows.emplace_back(Constraint{.rhs = 1});
    for (int j = 0; j < count; ++j) {
      sum.left.matrix.entries.push_back({i, j, i == j ? 1 : 0.5});
      if (i < j) model.objective.matrix.entries.push_back({i, j, (points.row(i) - points.row(j)).squaredNorm() / 2});
    }
  }
  model.rows.push_back(std::move(trace));
  return model;
}

/// X(i,j) <= X(i,i) holds for every clustering, and so also in every node.
std::vector<Row> violated_pairs(const Factor& factor) {
  const Matrix x = factor * factor.transpose();
  std::vector<Row> cuts;
  for (int i = 0; i < x.rows(); ++i) {
    for (int j = 0; j < x.rows(); ++j) {
      if (x(i, j) > x(i, i) + 1e-4) cuts.push_back({{{{i, j, 0.5}, {i, i, -1}}}, Sense::at_most, 0});
    }
  }
  return cuts;
}

/// Lloyd's method, from these centres. Returns the cost.
double lloyd(const Matrix& points, Matrix centres) {
  for (double before = kInfinity;;) {
    Matrix sums = Matrix::Zero(centres.rows(), centres.cols());
    Vector sizes = Vector::Zero(centres.rows());
    double cost = 0;
    for (const auto& point : points.rowwise()) {
      Index nearest = 0;
      cost += (centres.rowwise() - point).rowwise().squaredNorm().minCoeff(&nearest);
      sums.row(nearest) += point;
      ++sizes[nearest];
    }
    if (cost >= before) return cost;
    before = cost;
    centres = sizes.cwiseMax(1).cwiseInverse().asDiagonal() * sums;
  }
}

class Search {
 public:
  Search(Matrix points, int clusters) : points_(std::move(points)), clusters_(clusters) {}

  /// Returns a proved lower bound on the node's clusterings.
  double explore(ModelSolver node) {
    ++nodes_;
    const CutFamily pairs{violated_pairs, [](const Row& /*cut*/) { return true; }};
    Options options{.tolerance = kGap / 10, .separator = pairs};
    if (best_ < kInfinity) options.cutoff = cutoff();
    const ModelResult result = node.solve(options);
    if (result.bound >= cutoff()) return result.bound;  // That of an infeasible node is infinite.
    const Matrix x = result.factor * result.factor.transpose();
    round(x, node.places());
    const auto [i, j] = most_doubtful_pair(x);
    if (result.bound >= cutoff() || i == j) return result.bound;
    ModelSolver together = node;
    together.merge(i, j, 1);
    node.add_row({{{{{i, j, 0.5}}}}, Sense::equal, 0});
    const double first = explore(std::move(together));
    return std::max(result.bound, std::min(first, explore(std::move(node))));
  }

  [[nodiscard]] double best() const { return best_; }
  [[nodiscard]] int nodes() const { return nodes_; }

 private:
  [[nodiscard]] double cutoff() const { return best_ * (1 - kGap); }

  /// Row i of X times the points is the centre of i's cluster. The k that lie furthest apart start Lloyd's method.
  void round(const Matrix& x, const std::vector<Place>& places) {
    Matrix guesses = Matrix::Zero(x.rows(), points_.cols());
    for (Index point = 0; point < points_.rows(); ++point) guesses += x.col(places[point].index) * points_.row(point);
    Matrix centres(clusters_, points_.cols());
    Vector distances = Vector::Constant(x.rows(), kInfinity);
    for (auto centre : centres.rowwise()) {
      centre = guesses.row(std::ranges::max_element(distances) - distances.begin());
      distances = distances.cwiseMin((guesses.rowwise() - centre).rowwise().squaredNorm());
    }
    best_ = std::min(best_, lloyd(points_, std::move(centres)));
  }

  /// Two indices that are neither apart nor together. They are equal if there are none.
  static std::pair<int, int> most_doubtful_pair(const Matrix& x) {
    std::pair<int, int> pair;
    double most = kGap;
    for (int j = 0; j < x.rows(); ++j) {
      for (int i = 0; i < j; ++i) {
        const double doubt = std::min(x(i, j), (x.col(i) - x.col(j)).squaredNorm());
        if (doubt > most) std::tie(most, pair) = std::pair(doubt, std::pair(i, j));
      }
    }
    return pair;
  }

  Matrix points_;
  int clusters_;
  double best_ = kInfinity;
  int nodes_ = 0;
};

}  // namespace

int main(int argc, char** argv) try {
  const int count = argc > 1 ? std::stoi(argv[1]) : 30;
  const int clusters = argc > 2 ? std::stoi(argv[2]) : 6;
  if (clusters < 1 || count < clusters) throw std::invalid_argument("it needs 1 <= CLUSTERS <= POINTS");
  const Matrix points = random_points(count);
  Search search(points, clusters);
  const double bound = search.explore(ModelSolver(relaxation(points, clusters)));
  const bool is_closed = bound >= search.best() * (1 - kGap);
  std::printf("%s: cost %.4f, none below %.4f, nodes %d\n", is_closed ? "optimal within 0.01%" : "not closed",
              search.best(), bound - 1e-4, search.nodes());
  return is_closed ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
