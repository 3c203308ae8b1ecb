// Knobloch's Algorithm 13 for the programs of his section 6, block by block.
#include "specbundle/block_program.hpp"

#include <cmath>

#include "base/dense.hpp"
#include "base/require.hpp"
#include "base/stop_scope.hpp"
#include "core/methods/columns.hpp"
#include "core/methods/noise.hpp"
#include "core/methods/small_qp.hpp"

namespace specbundle {
namespace {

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
    const dense::Eigenpairs spectrum = dense::eigenpairs(data_.quadratic);
    const double noise = kCancelled * data_.quadratic.norm();
    const Matrix skew = data_.quadratic - data_.quadratic.transpose();
    require(spectrum.values[size - 1] >= -noise && skew.norm() <= noise,
            "a block's quadratic term is not symmetric and psd");
    axes_ = spectrum.vectors;
    curvatures_ = (spectrum.values.array() > noise).select(spectrum.values, 0.0);
    flat_size_ = (spectrum.values.array() <= noise).count();
    normals_ = dense::product(data_.rows, axes_).transpose();
    const core::QpSolution nearest = core::solve_small_qp(core::gram_of(normals_), data_.rhs);
    require(!nearest.unbounded, "a block's own rows have no solution");
    feasible_ = -core::combine(normals_, nearest.weights);
  }

  [[nodiscard]] const ProgramBlock& data() const { return data_; }

  /// Step 1: minus the residual of  min |Q x + cost + H'mu|  over x and mu >= 0. If it is not zero, it is a ray of the
  /// block along which the cost falls.
  [[nodiscard]] Vector ray(const Vector& cost) const {
    const Matrix normals = normals_.cols() > 0 ? Matrix(normals_.bottomRows(flat_size_)) : Matrix(flat_size_, 0);
    const Vector target = core::products(axes_, cost).tail(flat_size_);
    const Vector weights = core::solve_small_qp(core::gram_of(normals), core::products(normals, target)).weights;
    return -core::combine(axes_.rightCols(flat_size_), target + core::combine(normals, weights));
  }

  /// Step 3, by proximal steps that each solve the small QP's dual. Stops at a stationarity residual of `accuracy`.
  [[nodiscard]] Vector solve(const Vector& cost, double accuracy) const {
    const Vector linear = core::products(axes_, cost);
    Vector point = feasible_;
    Vector weights;
    // The first step is about as long as the point, and its system has a condition of at most 1e6.
    const double first = (cost.norm() + accuracy) / (1 + point.norm()) + 1e-6 * data_.quadratic.norm() + core::kTiny;
    // After the last step, the ridge is below the rounding errors.
    for (int step = 0; 2 * step < std::numeric_limits<double>::digits - 1; ++step) {
      const double ridge = std::ldexp(first, -2 * step);
      const Vector inverse = (curvatures_.array() + ridge).inverse();
      const Vector newton = -inverse.cwiseProduct(linear + curvatures_.cwiseProduct(point));
      const Matrix solved = inverse.asDiagonal() * normals_;
      const Vector slacks = data_.rhs - core::products(normals_, point + newton);
      weights = core::solve_small_qp(dense::product(normals_.transpose(), solved), slacks, {}, {weights}).weights;
      const Vector change = newton - core::combine(solved, weights);
      if (step > 0 && ridge * change.norm() <= accuracy) break;
      point += change;
    }
    return core::combine(axes_, point);
  }

 private:
  ProgramBlock data_;
  Matrix axes_;  // Q's eigenvectors, ending with its null space. The members below are in these coordinates.
  Index flat_size_;
  Vector curvatures_;
  Matrix normals_;  // H'
  Vector feasible_;
};

Answer evaluate(const std::vector<Block>& blocks, const Vector& rhs, Index variables, const Vector& multipliers) {
  require(multipliers.size() == rhs.size(), "the point needs one multiplier for each coupling row");
  Answer finite{.value = rhs.dot(multipliers), .subgradient = rhs, .primal = Vector::Zero(variables)};
  Answer cut{.subgradient = Vector::Zero(rhs.size()), .primal = finite.primal};
  Index first = 0;
  for (const Block& block : blocks) {
    const ProgramBlock& data = block.data();
    const Vector cost = data.cost + core::products(data.coupling, multipliers);
    const double size = data.cost.norm() + data.coupling.norm() * multipliers.norm();
    const Vector ray = block.ray(cost);
    if (ray.norm() > core::kQpError * size) {  // Step 2, for the root of eta, whose cut is twice as deep.
      cut.outside_domain = true;
      cut.value += ray.squaredNorm();
      cut.subgradient -= core::combine(data.coupling, ray);
      cut.primal.segment(first, ray.size()) = ray;
    } else if (!cut.outside_domain) {
      const Vector point = block.solve(cost + ray, kCancelled * size);
      finite.value -= point.dot(cost + core::combine(data.quadratic, point) / 2);
      finite.subgradient -= core::combine(data.coupling, point);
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
    try {
      return evaluate(prepared, rhs, variables, query.point);
    } catch (
        const Stopped&) {  // minimise() knows of the stop, and a caller's oracle around this one may not expect it.
      return Answer{.value = std::nan("")};
    }
  };
}

}  // namespace specbundle
