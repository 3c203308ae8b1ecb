// Dantzig and Wolfe's decomposition of a joined block. The master problem is the rest, with a convex combination of
// the block's earlier solutions in place of the block. Its multipliers of the joining rows are prices, at which the
// block is solved again. The multipliers of the two solves together leave the whole Z psd.
#pragma once

#include "pipeline/budget.hpp"
#include "sdp/driver/joined_block.hpp"

namespace specbundle::sdp {

class ByPrices {
 public:
  /// Keeps the references.
  ByPrices(Problem& problem, JoinedBlock joined, Budget& budget, const Point& start);

  /// A reformulation, as in pipeline/pipeline.hpp. It gives nothing if its first round fails.
  std::optional<Result> operator()(const Options& options);

 private:
  struct Column {
    Factor factor;
    double cost;
    Vector joins;
  };

  Result solve_inner(Problem problem, const Options& options, Point start, double offset, double share_of_time);
  /// Adds a column, unless the solve ends without a bound. It leaves half of the time to the master.
  bool solve_block(const Options& options);
  [[nodiscard]] Problem master() const;
  bool solve_master(const Options& options);
  /// Whether the prices' limit accounts for much of the gap.
  [[nodiscard]] bool limit_binds(double gap) const;
  void update_answer(double tolerance);
  [[nodiscard]] Result proved(Status claim, const Options& options);

  Problem& problem_;
  JoinedBlock joined_;
  Budget& budget_;
  std::vector<Column> columns_;
  Vector prices_;
  /// The master may break a joining row at this price, which keeps it feasible.
  Vector price_limits_;
  Point block_point_;
  Result master_result_;
  /// The latest X, and the best y.
  std::optional<Result> answer_;
};

}  // namespace specbundle::sdp
