#include "sdp/driver/cut_pool.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/rounded.hpp"
#include "proof/validate.hpp"
#include "sdp/driver/row_set.hpp"

namespace specbundle::sdp {

CutPool::CutPool(Problem& problem, std::vector<Row> cuts)
    : problem_(problem), permanent_rows_(std::ssize(problem.rows)) {
  replace(std::move(cuts));
}

CutPool::~CutPool() { replace({}); }

void CutPool::replace(std::vector<Row> cuts) {
  problem_.rows.erase(problem_.rows.begin() + permanent_rows_, problem_.rows.end());
  std::ranges::move(cuts, std::back_inserter(problem_.rows));
  idle_rounds_.clear();
}

bool CutPool::exchange(std::vector<Row> found, std::vector<Vector>& duals) {
  const proof::Validator validator(problem_.blocks);
  for (Row& row : found) {
    if (row.sense == Sense::equal) throw std::invalid_argument("the separator returned an equality");
    validator.prepare(row, "a row of the separator");
  }
  for (Vector& dual : duals) {  // An interior point has no exact zeros.
    auto of_cuts = dual.tail(size());
    of_cuts = (of_cuts.array().abs() > kCancelled * dual.lpNorm<Eigen::Infinity>()).select(of_cuts, 0.0);
  }
  std::vector<Row>& rows = problem_.rows;
  const Index before = std::ssize(rows);
  std::vector<Index> kept;
  idle_rounds_.resize(size());
  for (Index row = 0; row < before; ++row) {
    if (row >= permanent_rows_) {
      const bool idle = std::ranges::all_of(duals, [&](const Vector& dual) { return dual[row] == 0; });
      const int rounds = idle ? idle_rounds_[row - permanent_rows_] + 1 : 0;
      if (rounds >= kCutRounds) continue;
      idle_rounds_[kept.size() - permanent_rows_] = rounds;
    }
    if (std::ssize(kept) != row) rows[kept.size()] = std::move(rows[row]);
    kept.push_back(row);
  }
  rows.resize(kept.size());
  idle_rounds_.resize(size());
  RowSet present(rows);
  for (Index row = permanent_rows_; row < std::ssize(rows); ++row) present.first_copy(row);
  for (Row& row : found) {
    rows.push_back(std::move(row));
    if (present.first_copy(std::ssize(rows) - 1) != std::ssize(rows) - 1) rows.pop_back();
  }
  for (Vector& dual : duals) {
    dual = Vector(dual(kept));
    dual.conservativeResizeLike(Vector::Zero(std::ssize(rows)));
  }
  return std::ssize(kept) != before || rows.size() != kept.size();
}

}  // namespace specbundle::sdp
