// The separator's rows. They sit at the end of the problem's rows for as long as the pool lives.
#pragma once

#include <vector>

#include "specbundle/problem.hpp"

namespace specbundle::sdp {

/// A new cut needs this many rounds to show in y. An idle one stays as long, or X would cycle among the cuts of a
/// degenerate optimum.
inline constexpr int kCutRounds = 3;

class CutPool {
 public:
  CutPool(Problem& problem, std::vector<Row> cuts);
  ~CutPool();
  CutPool(const CutPool&) = delete;
  CutPool& operator=(const CutPool&) = delete;

  [[nodiscard]] Index size() const { return std::ssize(problem_.rows) - permanent_rows_; }
  [[nodiscard]] std::vector<Row> rows() const { return {problem_.rows.begin() + permanent_rows_, problem_.rows.end()}; }

  /// Drops the cuts whose multiplier has stayed zero in all of `duals`, and adds those of `found` that are new. `duals`
  /// follow. Returns whether anything changed.
  bool exchange(std::vector<Row> found, std::vector<Vector>& duals);
  /// The rows must have been validated.
  void replace(std::vector<Row> cuts);

 private:
  Problem& problem_;
  Index permanent_rows_;
  std::vector<int> idle_rounds_;
};

}  // namespace specbundle::sdp
