// Carries points between a problem and its parts.
#pragma once

#include "proof/split.hpp"
#include "sdp/driver/answers.hpp"

namespace specbundle::sdp {

inline Point zero_point(const Problem& problem) {
  return {Vector::Zero(std::ssize(problem.rows)), Factor::Zero(order(problem), 1)};
}

inline Point piece_of(const Point& whole, const proof::Part& part) {
  Point piece;
  if (whole.dual.size() > 0) piece.dual = whole.dual(part.rows);
  if (whole.factor.size() == 0) return piece;
  // A checkpoint has zeros for the parts that were yet to start.
  if (Factor factor = whole.factor(part.indices, Eigen::indexing::all); !factor.isZero(0))
    piece.factor = without_zero_tail(std::move(factor));
  return piece;
}

inline void put_piece(const Point& piece, const proof::Part& part, Point& whole) {
  const Index columns = std::max(whole.factor.cols(), piece.factor.cols());
  whole.factor.conservativeResizeLike(Factor::Zero(whole.factor.rows(), columns));
  whole.factor(part.indices, Eigen::indexing::all).setZero();
  whole.factor(part.indices, Eigen::seqN(0, piece.factor.cols())) = piece.factor;
  whole.dual(part.rows) = piece.dual;
}

}  // namespace specbundle::sdp
