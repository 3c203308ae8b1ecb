// A bound for a random set-covering problem, and its fractional solution:  set_cover [ROWS [FILE.lp]]
//
// For  min c'x  with  A x >= 1  and x in {0,1}, prices u >= 0 on the rows give the bound  sum u + sum min(0, c - A'u).
// Its maximum is the value of the linear relaxation, which FILE.lp states for an LP solver.
#include <Eigen/SparseCore>
#include <fstream>
#include <iostream>
#include <random>
#include <set>
#include <specbundle/nonsmooth.hpp>

using namespace specbundle;

namespace {

struct Covering {
  Eigen::SparseMatrix<double, Eigen::RowMajor> covers;
  Vector cost;
};

Covering random_covering(Index rows) {
  constexpr std::size_t kSetsPerRow = 10;
  const Index sets = 5 * rows;
  std::mt19937_64 random(1);
  Covering problem{{rows, sets}, Vector::NullaryExpr(sets, [&] { return static_cast<double>(1 + random() % 100); })};
  problem.covers.reserve(Eigen::VectorXi::Constant(rows, kSetsPerRow));
  for (Index row = 0; row < rows; ++row) {
    std::set<Index> chosen;
    while (chosen.size() < kSetsPerRow) chosen.insert(static_cast<Index>(random() % sets));
    for (const Index set : chosen) problem.covers.insert(row, set) = 1;
  }
  return problem;
}

void write_lp(const Covering& problem, std::ostream& out) {
  out << "minimize\n";
  for (Index set = 0; set < problem.cost.size(); ++set) out << " + " << problem.cost[set] << " x" << set << '\n';
  out << "subject to\n";
  for (Index row = 0; row < problem.covers.rows(); ++row) {
    for (decltype(problem.covers)::InnerIterator it(problem.covers, row); it; ++it) out << " + x" << it.col();
    out << " >= 1\n";
  }
  out << "end\n";
}

}  // namespace

int main(int argc, char** argv) {
  const Index rows = std::max(2L, argc > 1 ? std::strtol(argv[1], nullptr, 10) : 1000);
  const Covering problem = random_covering(rows);
  if (argc > 2) {
    std::ofstream file(argv[2]);
    write_lp(problem, file);
  }

  const Oracle oracle = [&](const Query& query) {
    const Vector reduced_cost = problem.cost - problem.covers.transpose() * query.point;
    const Vector chosen = (reduced_cost.array() < 0).cast<double>();
    const double value = -query.point.sum() - reduced_cost.dot(chosen);
    return Answer{
        .value = value, .subgradient = (problem.covers * chosen).array() - 1, .upper_bound = value, .primal = chosen};
  };
  const Minimum found = minimise(oracle, Vector::Zero(rows), {.domain = Domain::nonnegative(), .tolerance = 1e-4});

  std::cout.precision(9);
  std::cout << name(found.outcome) << " calls " << found.calls << " seconds_per_call "
            << found.seconds / static_cast<double>(found.calls) << '\n'
            << "fractional cost " << problem.cost.dot(found.primal) << " least cover "
            << (problem.covers * found.primal).minCoeff() << '\n'
            << "bound " << -found.upper_bound << '\n';
  return found.outcome == Outcome::optimal ? 0 : 1;
}
