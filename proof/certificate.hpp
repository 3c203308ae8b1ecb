// Proofs that every matrix in an enclosure is positive semidefinite. A failed proof says nothing about the matrix.
#pragma once

#include <functional>

#include "base/dense.hpp"
#include "proof/enclosure.hpp"

namespace specbundle::proof {

enum class Verdict { proved, not_proved, too_dear };

/// Proves by a factorisation, with its rounding errors accounted for. Matrices of one pattern share its analysis.
class CholeskyProver {
 public:
  /// The defaults are about ten seconds and two gigabytes. Beyond them it would dominate any solve that needs it.
  /// Both limits grow in proportion to a matrix of millions of entries.
  explicit CholeskyProver(double max_flops = 4e11, double max_entries = 2e8);
  ~CholeskyProver();

  /// The symbolic analysis alone.
  void prepare(Enclosure matrix);
  /// Too dear if the analysis exceeds either limit or `max_seconds`, if the matrix holds an operator, or if a
  /// StopScope ends the work. With `is_faint`, the least eigenvalue may be near the rounding errors, which is worth
  /// more factorisations.
  Verdict prove(Enclosure matrix, double max_seconds = kInfinity, bool is_faint = false);
  /// A rough guess from the last analysis: 0 before the first, and infinite after one that exceeded a limit.
  [[nodiscard]] double seconds() const { return seconds_; }

 private:
  struct Bordered;
  class Analysis;

  static Bordered add_border(Enclosure enclosure);
  bool analyse(const Bordered& bordered);
  /// For good, since the time is up.
  void give_up();
  Verdict prove_with_border(Enclosure matrix, double max_seconds, bool is_faint);

  double max_flops_;
  double max_entries_;
  std::unique_ptr<Analysis> analysis_;
  std::size_t refused_entries_ = std::numeric_limits<std::size_t>::max();  // of the sparsest matrix that was too dear
  double seconds_ = 0;
};

/// By Lanczos from random starts. If the matrix is not psd, the chance of `proved` is below `failure_probability`.
/// The steps needed grow as the inverse square root of the smallest eigenvalue. It gives up once may_go_on(steps so
/// far) is false.
Verdict prove_by_lanczos(const Enclosure& matrix, double failure_probability, Random& random,
                         const std::function<bool(Index)>& may_go_on);

}  // namespace specbundle::proof
