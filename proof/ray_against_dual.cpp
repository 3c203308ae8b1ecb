// For a feasible y and a psd X,  <C,X> <= y'A(X).  So an X with a positive objective and A(X) = 0 leaves no such y.
// No doubles need satisfy those equations. We show that X = R (I + W) R' does, with a small W for each part of X.
#include <cmath>

#include "base/arithmetic.hpp"
#include "base/entries.hpp"
#include "base/stop_scope.hpp"
#include "proof/measure.hpp"
#include "proof/product.hpp"
#include "proof/prover.hpp"
#include "proof/ray.hpp"

namespace specbundle::proof {
namespace {

// Of the rows' projections, and of their Gram matrix.
constexpr double kMostProjectedEntries = 3e7;
constexpr double kMostProjectionFlops = 2e10;

/// R'AR, as one long vector with a square for each set of indices that the data link.
class Projector {
 public:
  Projector(const Problem& problem, const Factor& factor) : factor_(factor), squares_(factor.rows()) {
    DisjointSets components(factor.rows());
    const auto link = [&](const SymmetricMatrix& matrix) {
      for (const Entry& entry : matrix.entries) components.join(entry.row, entry.col);
      for (const Entry& entry : matrix.errors) components.join(entry.row, entry.col);
      for (const RankOne& term : matrix.rank_ones) {
        for (Index k = 1; k < term.vector.size(); ++k) components.join(term.first, term.first + k);
      }
    };
    link(problem.objective);
    for (const Row& row : problem.rows) link(row.matrix);
    for (Index i = 0; i < factor.rows(); ++i) {
      Index& width = squares_[components.find(i)].second;
      for (Index k = width; k < factor.cols(); ++k) width = factor(i, k) != 0 ? k + 1 : width;
    }
    for (auto& [start, width] : squares_) start = std::exchange(size_, size_ + width * width);
    for (Index i = 0; i < factor.rows(); ++i) squares_[i] = squares_[components.find(i)];
  }

  [[nodiscard]] Index size() const { return size_; }

  [[nodiscard]] Vector project(const SymmetricMatrix& matrix) const {
    Vector result = Vector::Zero(size_);
    const auto add = [&](Index index, double weight, const Vector& left, const Vector& right) {
      const auto [start, width] = squares_[index];
      for (Index k = 0; k < width; ++k)
        result.segment(start + k * width, width) += weight * (right[k] * left.head(width));
    };
    for (const auto& [row, col, value] : matrix.entries) {
      add(row, value, factor_.row(row), factor_.row(col));
      if (row != col) add(row, value, factor_.row(col), factor_.row(row));
    }
    for (const auto& [weight, vector, first] : matrix.rank_ones) {
      const Vector image = factor_.middleRows(first, vector.size()).transpose() * vector;
      add(first, weight, image, image);
    }
    return result;
  }

 private:
  const Factor& factor_;
  std::vector<std::pair<Index, Index>> squares_;  // for each row of R: where its set's square starts, and its width
  Index size_ = 0;
};

/// Whether some W of norm at most `reach` brings the products of these rows to 0.
bool can_reach_zero(const Problem& problem, const Factor& factor, const std::vector<Product>& products,
                    const std::vector<Index>& rows, double reach) {
  if (rows.empty()) return true;
  const Projector projector(problem, factor);
  const Index count = std::ssize(rows);
  double entries = 0;
  for (const Index row : rows) entries += real(std::ssize(problem.rows[row].matrix.entries));
  const double flops = real(count * count) * real(projector.size()) + 4 * entries * std::pow(factor.cols(), 2);
  if (count > projector.size() || real(count) * real(projector.size()) > kMostProjectedEntries ||
      flops > kMostProjectionFlops)
    return false;
  Factor projections(projector.size(), count);  // Each column has a length of at most 1.
  double needed = 0;                            // their least singular value
  for (Index k = 0; k < count; ++k) {
    const auto& [value, size] = products[rows[k]];
    projections.col(k) = projector.project(problem.rows[rows[k]].matrix) / size;
    needed += (std::abs(value.value) + value.error) / size / reach + 2 * value.error / size + 2 * kUnitRoundoff;
  }
  const SymmetricMatrix gram = from_eigen(dense::gram(projections));
  const double shift = inflated(needed * needed + rounding_gamma(real(projector.size()) + 2) * real(count));
  return CholeskyProver().prove(enclose(count, {{{1, &gram}}}, -shift)) == Verdict::proved;
}

/// The least length of a feasible y.
double least_length(const Problem& problem, const Factor& factor) {
  const Vector lengths = row_lengths(factor);
  const Product objective = enclosed_product(problem.objective, factor, lengths);
  if (!(objective.value.lower() > 0)) return 0;
  double reach = objective.value.lower() / objective.size / 2;
  std::vector<Product> products;
  std::vector<Index> binding;
  Vector violations(problem.rows.size());
  for (Index row = 0; row < violations.size(); ++row) {
    const auto& [value, size] = products.emplace_back(enclosed_product(problem.rows[row].matrix, factor, lengths));
    const Sense sense = problem.rows[row].sense;
    const double room = std::min(sense == Sense::at_least ? kInfinity : -value.upper(),
                                 sense == Sense::at_most ? kInfinity : value.lower());
    violations[row] = room >= 0 ? 0 : -room;
    if (room > 1e-6 * size) {
      reach = std::min(reach, room / size / 2);
    } else if (size != 0) {
      binding.push_back(row);
    }
  }
  if (!violations.allFinite()) return 0;
  if (violations.isZero(0) || can_reach_zero(problem, factor, products, binding, reach)) return kInfinity;
  return std::min(objective.value.lower() / inflated(violations.norm() + 1e-150), std::numeric_limits<double>::max());
}

}  // namespace

std::optional<Ray> Ray::against_dual(const Problem& problem, const Factor& factor, double tolerance) {
  const StandardArithmetic arithmetic;
  require_standard_arithmetic();
  const StopScope uninterrupted;
  const Vector squares = factor.rowwise().squaredNorm();
  std::optional<Ray> best;
  // An iterate is a point plus a long step along the ray. Rows that stayed short belong to the point.
  for (const double cut : {0.0, 1e-11, 1e-8}) {
    Factor ray = (squares.array() >= cut * squares.maxCoeff()).cast<double>().matrix().asDiagonal() * factor;
    ray /= std::sqrt(inner_product(problem.objective, ray));
    if (!ray.allFinite() || ray.isZero(0) || !(violation(problem, row_residuals(problem, ray, 0)) <= tolerance))
      continue;
    const double length = least_length(problem, ray);
    if (!best || length > best->least_size_) best = Ray(Vector::Zero(std::ssize(problem.rows)), std::move(ray), length);
    if (length == kInfinity) break;
  }
  return best;
}

}  // namespace specbundle::proof
