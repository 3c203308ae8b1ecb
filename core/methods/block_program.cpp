// Knobloch's Algorithm 13 for the programs of his section 6, block by block.
#include "specbundle/block_program.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "base/require.hpp"
#include "core/methods/small_qp.hpp"

namespace specbundle {
namespace {

// Shares of the size of the cost's terms, below which a residual counts as zero.
constexpr double kOutside = 1e-10;
constexpr double kStationary = 1e-12;

class Block {
 public:
  Block(ProgramBlock data, Index multipliers) : data_(std::move(data)) {
    const Index size = data_.cost.size();
    if (data_.rows.size() == 0) data_.rows.resize(0, size);
    if (data_.quadratic.size() == 0) data_.quadratic = Matrix::Zero(size, size);
    require(size > 0 && data_.coupling.rows() == multipliers && data_.coupling.cols() == size &&
                data_.rows.cols() == size && data_.rows.rows() == data_.rhs.size() && data_.quadratic.rows() == size &&
                data_.quadratic.cols() == size,
            "a block's matrices do not fit its vectors");
    require(std::isfinite(data_.cost.norm() + data_.coupling.norm() + data_.rows.norm() + data_.rhs.norm() +
                          data_.quadratic.norm()),
            "a block has a value that is not finite");
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> spectrum(data_.quadratic);
    const double noise = 1e-12 * data_.quadratic.norm();
    require(spectrum.eigenvalues()[0] >= -noise && (data_.quadratic - data_.quadratic.transpose()).norm() <= noise,
            "a block's quadratic term is not symmetric and psd");
    flat_ = spectrum.eigenvectors().leftCols((spectrum.eigenvalues().array() <= noise).count());
    const core::QpSolution nearest = core::solve_small_qp(data_.rows * data_.rows.transpose(), data_.rhs);
    require(!nearest.unbounded, "a block's own rows have no solution");
    feasible_ = -data_.rows.transpose() * nearest.weights;
  }

  [[nodiscard]] const ProgramBlock& data() const { return data_; }

  /// Step 1: minus the residual of  min |Q x + cost + H'mu|  over x and mu >= 0. If it is not zero, it is a ray of the
  /// block along which the cost falls.
  [[nodiscard]] Vector ray(const Vector& cost) const {
    const Matrix rows = data_.rows * flat_;
    const Vector target = flat_.transpose() * cost;
    const Vector weights = core::solve_small_qp(rows * rows.transpose(), rows * target).weights;
    return -flat_ * (target + rows.transpose() * weights);
  }

  /// Step 3, by proximal steps that each solve the small QP's dual. Stops at a stationarity residual of `accuracy`.
  [[nodiscard]] Vector solve(const Vector& cost, double accuracy) const {
    constexpr int kMaxSteps = 30;
    const Index size = cost.size();
    Vector point = feasible_;
    Vector weights;
    double ridge = (cost.norm() + accuracy) / (1 + point.norm()) + 1e-6 * data_.quadratic.norm() + 1e-100;
    for (int step = 0; step < kMaxSteps; ++step, ridge /= 4) {
      const Eigen::LDLT<Eigen::MatrixXd> system(data_.quadratic + ridge * Matrix::Identity(size, size));
      const Vector newton = -system.solve(cost + data_.quadratic * point);
      Matrix solved = data_.rows.transpose();
      if (solved.size() > 0) system.solveInPlace(solved);
      weights =
          core::solve_small_qp(data_.rows * solved, data_.rhs - data_.rows * (point + newton), {}, std::move(weights))
              .weights;
      const Vector change = newton - solved * weights;
      if (step > 0 && ridge * change.norm() <= accuracy) break;
      point += change;
    }
    return point;
  }

 private:
  ProgramBlock data_;
  Matrix flat_;  // a basis of Q's null space
  Vector feasible_;
};

Answer evaluate(const std::vector<Block>& blocks, const Vector& rhs, Index variables, const Vector& multipliers) {
  require(multipliers.size() == rhs.size(), "the point needs one multiplier for each coupling row");
  Answer finite{.value = rhs.dot(multipliers), .subgradient = rhs, .primal = Vector::Zero(variables)};
  Answer cut{.subgradient = Vector::Zero(rhs.size()), .primal = finite.primal};
  Index first = 0;
  for (const Block& block : blocks) {
    const ProgramBlock& data = block.data();
    const Vector cost = data.cost + data.coupling.transpose() * multipliers;
    const double size = data.cost.norm() + data.coupling.norm() * multipliers.norm();
    const Vector ray = block.ray(cost);
    if (ray.norm() > kOutside * size) {  // Step 2, for the root of eta, whose cut is twice as deep.
      cut.outside_domain = true;
      cut.value += ray.squaredNorm();
      cut.subgradient -= data.coupling * ray;
      cut.primal.segment(first, ray.size()) = ray;
    } else if (!cut.outside_domain) {
      const Vector point = block.solve(cost + ray, kStationary * size);
      finite.value -= point.dot(cost + data.quadratic * point / 2);
      finite.subgradient -= data.coupling * point;
      finite.primal.segment(first, point.size()) = point;
    }
    first += ray.size();
  }
  finite.upper_bound = finite.value;
  if (!cut.outside_domain) return finite;
  const double length = std::sqrt(cut.value);
  return {
      .value = length, .subgradient = cut.subgradient / length, .primal = cut.primal / length, .outside_domain = true};
}

}  // namespace

Oracle block_program_oracle(std::vector<ProgramBlock> blocks, Vector coupling_rhs) {
  require(coupling_rhs.allFinite(), "the coupling rows' right-hand side is not finite");
  std::vector<Block> prepared;
  Index variables = 0;
  for (ProgramBlock& block : blocks)
    variables += prepared.emplace_back(std::move(block), coupling_rhs.size()).data().cost.size();
  return [prepared = std::move(prepared), rhs = std::move(coupling_rhs), variables](const Query& query) {
    return evaluate(prepared, rhs, variables, query.point);
  };
}

}  // namespace specbundle
