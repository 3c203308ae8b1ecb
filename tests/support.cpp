#include "support.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/QR>
#include <fstream>
#include <numbers>
#include <sstream>

namespace specbundle::test {
namespace {

Matrix primal_matrix(const Problem& problem, const Factor& factor) {
  Matrix result = Matrix::Zero(factor.rows(), factor.rows());
  Index first = 0;
  for (const Index block : problem.blocks) {
    const Index size = std::abs(block);
    const Matrix rows = factor.middleRows(first, size);
    result.block(first, first, size, size) = rows * rows.transpose();
    first += size;
  }
  return result;
}

void add_to(double weight, const SymmetricMatrix& matrix, Matrix& sum) {
  for (const auto& [row, col, value] : matrix.entries) {
    sum(row, col) += weight * value;
    if (row != col) sum(col, row) += weight * value;
  }
  for (const auto& [scale, vector, first] : matrix.rank_ones)
    sum.block(first, first, vector.size(), vector.size()) += weight * scale * vector * vector.transpose();
  for (const Operator& op : matrix.operators)
    sum.block(op.first, op.first, op.order, op.order) += weight * op.multiply(Factor::Identity(op.order, op.order));
}

double inner(const SymmetricMatrix& matrix, const Matrix& primal) {
  if (!matrix.rank_ones.empty() || !matrix.operators.empty())
    return to_dense(matrix, primal.rows()).cwiseProduct(primal).sum();
  double sum = 0;
  for (const auto& [row, col, value] : matrix.entries) sum += (row == col ? 1 : 2) * value * primal(row, col);
  return sum;
}

}  // namespace

Matrix to_dense(const SymmetricMatrix& matrix, Index order) {
  Matrix result = Matrix::Zero(order, order);
  add_to(1, matrix, result);
  return result;
}

Vector spectrum_of(const Matrix& symmetric) {
  return Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(symmetric, Eigen::EigenvaluesOnly).eigenvalues();
}

Matrix random_symmetric(Index order, Random& random) {
  const Matrix square = dense::gaussian(order, order, random);
  return (square + square.transpose()) / 2;
}

Matrix random_orthogonal(Index order, Random& random) {
  return Eigen::MatrixXd(
      Eigen::HouseholderQR<Eigen::MatrixXd>(Eigen::MatrixXd(dense::gaussian(order, order, random))).householderQ());
}

double uniform(double low, double high, Random& random) {
  return std::uniform_real_distribution<double>(low, high)(random);
}
int pick(int low, int high, Random& random) { return std::uniform_int_distribution<int>(low, high)(random); }

void expect_honest(const Problem& problem, const Result& result) {
  std::vector<Row> rows = problem.rows;
  rows.insert(rows.end(), result.cuts.begin(), result.cuts.end());
  ASSERT_EQ(result.dual.size(), std::ssize(rows));
  ASSERT_EQ(result.factor.rows(), order(problem));
  const Matrix primal = primal_matrix(problem, result.factor);
  Matrix slack = -to_dense(problem.objective, primal.rows());
  Vector rhs(rows.size());
  Vector violations(rows.size());
  for (Index k = 0; k < rhs.size(); ++k) {
    const double side = rows[k].sense == Sense::equal ? 0 : rows[k].sense == Sense::at_most ? 1 : -1;
    const double excess = inner(rows[k].matrix, primal) - rows[k].rhs;
    rhs[k] = rows[k].rhs;
    violations[k] = side * excess < 0 ? 0 : excess;
    EXPECT_GE(side * result.dual[k], 0);
    add_to(result.dual[k], rows[k].matrix, slack);
  }
  const double size = 1 + std::abs(result.primal_objective);
  EXPECT_NEAR(result.primal_objective, inner(problem.objective, primal), 1e-9 * size);
  EXPECT_NEAR(result.dual_objective, rhs.dot(result.dual), 1e-9 * size);
  EXPECT_NEAR(result.errors.primal, violations.norm() / (1 + rhs.norm()), 1e-10);
  if (result.bound_kind < BoundKind::probabilistic) return;
  EXPECT_GE(result.bound, result.dual_objective);
  EXPECT_GE(spectrum_of(slack)[0], -1e-14 * slack.norm());
}

void expect_solves(const Problem& problem, const Result& result, double optimum, double tolerance) {
  EXPECT_EQ(name(result.status), "optimal");
  expect_honest(problem, result);
  EXPECT_LE(std::max({result.errors.primal, result.errors.dual, result.errors.gap}), tolerance);
  const double size = 1 + 2 * std::abs(optimum);
  EXPECT_NEAR(result.dual_objective, optimum, 3 * tolerance * size);
  EXPECT_GE(result.bound, optimum - 1e-12 * size);
}

Graph cycle(int vertices) {
  Graph graph{vertices};
  for (int v = 0; v < vertices; ++v) graph.edges.push_back({v, (v + 1) % vertices});
  return graph;
}

Graph random_graph(int vertices, double density, int lowest, int highest, Random& random) {
  Graph graph{vertices};
  for (int u = 0; u < vertices; ++u) {
    for (int v = u + 1; v < vertices; ++v) {
      if (uniform(0, 1, random) < density) graph.edges.push_back({u, v, real(pick(lowest, highest, random))});
    }
  }
  return graph;
}

Graph torus(int side) {
  Graph graph{side * side};
  for (int v = 0; v < graph.vertices; ++v) {
    graph.edges.push_back({v, v - v % side + (v + 1) % side});
    graph.edges.push_back({v, (v + side) % graph.vertices});
  }
  return graph;
}

double odd_cycle_bound(int vertices) { return vertices * (1 + std::cos(std::numbers::pi / vertices)) / 2; }

double cut_weight(const Graph& graph, const std::vector<int>& part) {
  double sum = 0;
  for (const auto& [u, v, weight] : graph.edges) sum += part[u] != part[v] ? weight : 0;
  return sum;
}

std::string source_file(const std::string& relative) { return SOURCE_DIR "/" + relative; }

std::string contents_of(const std::string& path) {
  std::stringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

Scratch::Scratch() {
  std::string pattern = std::filesystem::temp_directory_path() / "specbundle-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make a scratch folder");
  folder_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string Scratch::put(const std::string& name, std::string_view bytes) const {
  std::ofstream(path(name), std::ios::binary) << bytes;
  return path(name);
}

Index Scratch::count_files() const { return std::distance(std::filesystem::directory_iterator(folder_), {}); }

}  // namespace specbundle::test
