// Proofs that a matrix is positive semidefinite. A failed proof says nothing about the matrix.
#pragma once

#include "eigen_oracle/dense.hpp"
#include "eigen_oracle/enclosure.hpp"

namespace specbundle::eigen_oracle {

enum class Verdict { proved, not_proved, too_dear };

/// Proves by a factorisation, with its rounding errors accounted for. Matrices of one pattern share its analysis.
class CholeskyProver {
 public:
  explicit CholeskyProver(double max_flops = kInfinity, double max_entries = kInfinity);
  ~CholeskyProver();

  /// False if the symbolic analysis exceeds either limit, or if the matrix holds an operator.
  bool can_afford(Enclosure matrix);
  Verdict prove(Enclosure matrix);

 private:
  struct Bordered;
  class Analysis;

  static Bordered add_border(Enclosure enclosure);
  [[nodiscard]] bool passes_sample(const Enclosure& matrix) const;
  bool analyse(const Bordered& bordered);

  double max_flops_;
  double max_entries_;
  std::unique_ptr<Analysis> analysis_;
};

/// By Lanczos from a random start. If the matrix is not psd, the chance of `proved` is below `failure_probability`.
/// The steps needed grow as the inverse square root of the smallest eigenvalue.
Verdict prove_by_lanczos(const Enclosure& matrix, double failure_probability, Index max_steps, Random& random);

}  // namespace specbundle::eigen_oracle
