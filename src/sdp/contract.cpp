#include "sdp/contract.hpp"

#include <algorithm>

namespace specbundle::sdp {
namespace {

/// The substitution on the range [first, first + size) that a term occupies: old rows = T * new rows.
struct RangeMap {
  Index first;
  Index size;
  std::vector<Index> target;  // for each old row, within the new range
  Vector signs;

  [[nodiscard]] Factor spread(const Factor& fresh) const { return signs.asDiagonal() * fresh(target, Eigen::all); }

  [[nodiscard]] Factor gather(const Factor& old) const {
    Factor fresh = Factor::Zero(size, old.cols());
    for (Index k = 0; k < old.rows(); ++k) fresh.row(target[k]) += signs[k] * old.row(k);
    return fresh;
  }
};

Index moved(const Contraction& contraction, Index index) {
  if (index == contraction.drop) index = contraction.keep;
  return index > contraction.drop ? index - 1 : index;
}

RangeMap map_range(const Contraction& contraction, Index first, Index size) {
  RangeMap map{0, 0, std::vector<Index>(size), Vector::Ones(size)};
  for (Index k = 0; k < size; ++k) {
    map.target[k] = moved(contraction, first + k);
    if (first + k == contraction.drop) map.signs[k] = contraction.sign;
  }
  const auto [low, high] = std::ranges::minmax(map.target);
  map.first = low;
  map.size = high - low + 1;
  for (Index& target : map.target) target -= low;
  return map;
}

}  // namespace

void Contraction::apply(SymmetricMatrix& matrix) const {
  for (Entry& entry : matrix.entries) {
    const bool was_diagonal = entry.row == entry.col;
    if ((entry.row == drop) != (entry.col == drop)) entry.value *= sign;
    entry.row = static_cast<int>(moved(*this, entry.row));
    entry.col = static_cast<int>(moved(*this, entry.col));
    if (entry.row == entry.col && !was_diagonal) entry.value *= 2;
  }
  for (RankOne& term : matrix.rank_ones) {
    const RangeMap map = map_range(*this, term.first, term.vector.size());
    term = {term.weight, map.gather(term.vector).col(0), map.first};
  }
  for (Operator& op : matrix.operators) {
    const RangeMap map = map_range(*this, op.first, op.order);
    const double growth = map.size < op.order ? 2 : 1;
    op = {map.size, [map, inner = op.multiply](const Factor& in) { return map.gather(inner(map.spread(in))); },
          growth * op.norm_bound, map.first};
  }
}

void Contraction::apply(Factor& factor) const {
  const double length = factor.row(keep).norm();
  const Factor between = factor.row(keep) + sign * factor.row(drop);
  if (between.norm() > 1e-3 * length) factor.row(keep) = between * (length / between.norm());
  const Index below = factor.rows() - drop - 1;
  factor.middleRows(drop, below) = factor.bottomRows(below).eval();
  factor.conservativeResize(factor.rows() - 1, Eigen::NoChange);
}

}  // namespace specbundle::sdp
