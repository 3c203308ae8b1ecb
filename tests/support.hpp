// Generators and independent checks that the tests share. The checks use Eigen's dense solvers and none of our code.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <string>

#include "base/dense.hpp"
#include "specbundle/io.hpp"
#include "specbundle/solver.hpp"

namespace specbundle::test {

using testing::HasSubstr;
using testing::ThrowsMessage;

Matrix to_dense(const SymmetricMatrix& matrix, Index order);
/// Ascending.
Vector spectrum_of(const Matrix& symmetric);
Matrix random_symmetric(Index order, Random& random);
Matrix random_orthogonal(Index order, Random& random);
double uniform(double low, double high, Random& random);
int pick(int low, int high, Random& random);

/// Recomputes the objectives, the primal error and the definiteness of Z from the result's vectors.
void expect_honest(const Problem& problem, const Result& result);
/// Also that the result is optimal, near `optimum`, and that any bound is on the right side of it.
void expect_solves(const Problem& problem, const Result& result, double optimum, double tolerance = 1e-6);

Graph cycle(int vertices);
/// Weights are whole numbers in [lowest, highest].
Graph random_graph(int vertices, double density, int lowest, int highest, Random& random);
/// With weights of 1, so that for an even side every edge can be cut.
Graph torus(int side);
/// The MaxCut relaxation's value on an odd cycle.
double odd_cycle_bound(int vertices);
double cut_weight(const Graph& graph, const std::vector<int>& part);

std::string source_file(const std::string& relative);
std::string contents_of(const std::string& path);

/// An empty folder that is removed with all it holds.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  [[nodiscard]] std::string path(const std::string& name = "") const { return folder_ / name; }
  // NOLINTNEXTLINE(modernize-use-nodiscard): the path is only a convenience.
  std::string put(const std::string& name, std::string_view bytes) const;
  [[nodiscard]] Index count_files() const;

 private:
  std::filesystem::path folder_;
};

}  // namespace specbundle::test
