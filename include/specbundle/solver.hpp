// Solving one problem, or a sequence of problems that differ a little.
#pragma once

#include <cstdint>
#include <vector>

#include "specbundle/options.hpp"

namespace specbundle {

/// Names a row for as long as it is in a Solver or in a copy of it. The first problem's rows are 0, 1, 2 and so on.
enum class RowHandle : std::int64_t {};

/// R.row(drop) = sign * R.row(keep). With 1 or -1 that is Solver::merge(), and with 0 it fixes `drop` to zero.
struct Restriction {
  Index keep = 0;
  Index drop = 0;
  int sign = 0;
};

/// Where an index of the first problem is now: its row of R is sign * R.row(index). One that was fixed to zero has the
/// sign 0, and the index of the 1.
struct Place {
  Index index = 0;
  int sign = 1;
};

/// Holds a problem and the last point found for it, from which the next solve starts. A copy shares nothing with its
/// original. Bad arguments throw std::invalid_argument and change nothing.
class SPECBUNDLE_API Solver {
 public:
  explicit Solver(Problem problem);  ///< Checks the problem.

  Result solve(const Options& options = {});  ///< Its point, unless that is a ray, starts the next solve.

  [[nodiscard]] const Problem& problem() const;  ///< With all changes so far.
  /// The row's place in problem().rows and in Result::dual.
  [[nodiscard]] Index position(RowHandle row) const;

  RowHandle add_row(Row row);                     ///< It comes last, and its multiplier starts at 0.
  void remove_row(RowHandle row);                 ///< Later rows move down, and keep their handles.
  void set_rhs(RowHandle row, double rhs);        ///< Also sets Row::rhs_error to 0.
  void set_objective(SymmetricMatrix objective);  ///< The warm start stays.

  /// Restricts X = R R' to R.row(drop) = sign * R.row(keep), with sign 1 or -1, and removes index `drop`: later
  /// indices move down by one. A row that becomes the copy of an earlier one is removed. The warm start follows,
  /// with its cuts.
  void merge(Index keep, Index drop, int sign);
  /// For the lifting X = (1, x) (1, x)' of a 0/1 vector, whose 1 has the index `one`. Restricts R.row(index) to
  /// R.row(one) if `value` is true and to zero if not, and removes the index as merge() does.
  void fix(Index index, bool value, Index one = 0);

  /// For each index of the first problem.
  [[nodiscard]] std::vector<Place> places() const;
  /// A proved bound for each restriction, from the last y alone, as reduced costs give one in a linear program. It
  /// beats the present bound only where a row fixes X(keep, keep) and the rows bound the trace. The work is cubic in
  /// the block's order, and as much again for each bound that is better. With a cutoff, only those that reach it are
  /// proved. The cuts of that y count if the separator stands for them.
  [[nodiscard]] std::vector<double> bounds_after(const std::vector<Restriction>& restrictions,
                                                 const Options& options = {}) const;

  /// Starts the next solve from `point`, whose dual or factor may be empty. An empty point gives a cold start.
  void warm_start(Point point);
  /// From which the next solve starts.
  [[nodiscard]] const Point& start() const { return start_; }

 private:
  void contract(Index keep, Index drop, int multiple);

  Problem problem_;
  std::vector<RowHandle> handles_;  // ascending
  std::int64_t next_handle_ = 0;
  Point start_;
  std::vector<Restriction> restrictions_;  // so far, each in the indices of its time
};

SPECBUNDLE_API Result solve(Problem problem, const Options& options = {});  ///< From a cold start.
/// With a warm start. Unlike a Solver, it keeps no copy of the answer.
SPECBUNDLE_API Result solve_from(Point start, Problem problem, const Options& options = {});

}  // namespace specbundle
