// What the two engines ask of a cone. Its element s and the dual's element z are rows of whole vectors.
//
// A symmetric cone may have a weight w, and then the objective has the term -w log det s. At an optimum the product of
// s and z is then w times the identity, and not 0.
#pragma once

#include <memory>
#include <vector>

#include "base/psd_projector.hpp"
#include "specbundle/symmetric_matrix.hpp"

namespace specbundle::conic {

using Sparse = Eigen::SparseMatrix<double>;

/// A point of an interior-point method, or a change of one.
struct Iterate {
  Vector x, s, z;
};

class Cone {
 public:
  Cone(Index first, Index size) : first_(first), size_(size) {}
  virtual ~Cone() = default;

  [[nodiscard]] Index first() const { return first_; }
  [[nodiscard]] Index size() const { return size_; }

  /// Writes a central point of both the cone and its dual.
  virtual void centre(Vector& point) const = 0;
  /// The nearest point of the cone. With a weight, the nearest when `step` times the objective's term counts too.
  virtual void project(Vector& point, double step, Leeway leeway) = 0;
  /// The sum of w log det s.
  [[nodiscard]] virtual double logarithms(const Vector& /*s*/) const { return 0; }
  /// How far s'z is from its value at an optimum.
  [[nodiscard]] virtual double gap(const Vector& s, const Vector& z) const { return std::abs(part(s).dot(part(z))); }
  /// Of a projection, as in base/work.hpp.
  [[nodiscard]] virtual double work() const { return 10 * real(size_); }

  // For the interior-point method. A step meets  ds + H dz = -d,  where H is the cone's scaling.

  /// Sets H at this point. False if it is not inside.
  virtual bool scale(const Iterate& at) = 0;
  /// Writes the d that aims at the point of the central path with this mu. It allows for the curve along `affine`.
  virtual void aim(const Iterate& at, double mu, const Iterate* affine, Vector& d) const = 0;
  /// How far one can go inside the cone and its dual, or `limit` if that is less.
  [[nodiscard]] virtual double longest_step(const Iterate& at, const Iterate& step, double limit) const = 0;

  /// A Newton system has the rows of a dense cone only through A' H^-1 A. Those of another stay in it, with -H.
  [[nodiscard]] virtual bool is_dense() const { return false; }
  /// H^-1 for a dense cone, and otherwise H.
  virtual void multiply(const Vector& in, Vector& out) const = 0;
  /// Of a dense cone: the lower triangle of A' H^-1 A, for these columns of its rows.
  [[nodiscard]] virtual Matrix schur(const Sparse& /*columns*/) const { return {}; }
  [[nodiscard]] virtual double schur_work(double /*columns*/, double /*nonzeros*/) const { return 0; }
  /// Of another: appends -H from the index `corner` on, always in the same places. It may take further unknowns in
  /// pairs, whose pivots are negative and positive, from `order` on.
  virtual void append_scaling(int /*corner*/, int& /*order*/, std::vector<Entry>& /*entries*/) const {}

 protected:
  [[nodiscard]] Eigen::Map<const Vector> part(const Vector& whole) const { return {whole.data() + first_, size_}; }
  [[nodiscard]] Eigen::Map<Vector> part(Vector& whole) const { return {whole.data() + first_, size_}; }

 private:
  Index first_, size_;
};

std::unique_ptr<Cone> zero_cone(Index first, Index size);
/// With a weight for each row.
std::unique_ptr<Cone> orthant(Index first, Vector weights);
std::unique_ptr<Cone> second_order_cone(Index first, Index size);
/// Its rows are the lower triangle by columns, with the root of 2 as a factor off the diagonal.
std::unique_ptr<Cone> semidefinite_cone(Index first, Index order, double weight);
std::unique_ptr<Cone> exponential_cone(Index first);
std::unique_ptr<Cone> power_cone(Index first, double exponent);
/// The exponent 0 stands for the exponential cone.
inline std::unique_ptr<Cone> nonsymmetric_cone(Index first, double exponent) {
  return exponent > 0 ? power_cone(first, exponent) : exponential_cone(first);
}

}  // namespace specbundle::conic
