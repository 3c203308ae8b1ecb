#include "sdp/contract.hpp"

#include <algorithm>

#include "base/rounded.hpp"

namespace specbundle::sdp {
namespace {

/// The substitution on the range [first, first + size) that a term occupies: old rows = T * new rows.
struct RangeMap {
  Index first;
  Index size;
  std::vector<Index> target;  // for each old row, within the new range
  Vector signs;

  [[nodiscard]] Factor spread(const Factor& fresh) const {
    return signs.asDiagonal() * fresh(target, Eigen::seqN(0, fresh.cols()));
  }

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

/// With the absolute value of the sign this serves for the errors too.
void move_entries(const Contraction& contraction, double sign, std::vector<Entry>& entries) {
  if (sign == 0) {
    std::erase_if(entries, [&](const Entry& e) { return e.row == contraction.drop || e.col == contraction.drop; });
  }
  for (Entry& entry : entries) {
    const bool was_diagonal = entry.row == entry.col;
    if ((entry.row == contraction.drop) != (entry.col == contraction.drop)) entry.value *= sign;
    entry.row = static_cast<int>(moved(contraction, entry.row));
    entry.col = static_cast<int>(moved(contraction, entry.col));
    if (entry.row == entry.col && !was_diagonal) entry.value *= 2;
  }
}

/// Adding two elements changes one row and column of the term. Rounding, and what the two leave of the relative error
/// when they cancel, go into the matrix's errors.
void contract_term(const Contraction& contraction, RankOne& term, SymmetricMatrix& matrix) {
  const auto element = [&](Index index) {
    return index >= term.first && index < term.first + term.vector.size() ? term.vector[index - term.first] : 0;
  };
  const double kept = element(contraction.keep);
  const double dropped = contraction.sign * element(contraction.drop);
  const RangeMap map = map_range(contraction, term.first, term.vector.size());
  term = {term.weight, map.gather(term.vector).col(0), map.first};
  if (kept == 0 || dropped == 0) return;
  const Rounded size = Rounded{std::abs(kept)} + Rounded{std::abs(dropped)};
  const Rounded error = Rounded{(Rounded{kept} + Rounded{dropped}).error} + Rounded{matrix.relative_error} * size;
  const auto joint = static_cast<int>(moved(contraction, contraction.keep));
  for (int k = 0; error.upper() > 0 && k < map.size; ++k) {
    const auto other = static_cast<int>(map.first + k);
    const Rounded length = other == joint ? size + size + error : Rounded{std::abs(term.vector[k])};
    matrix.errors.push_back({joint, other, (Rounded{std::abs(term.weight)} * error * length).upper()});
  }
}

}  // namespace

void Contraction::apply(SymmetricMatrix& matrix) const {
  move_entries(*this, sign, matrix.entries);
  move_entries(*this, std::abs(sign), matrix.errors);
  for (RankOne& term : matrix.rank_ones) contract_term(*this, term, matrix);
  for (Operator& op : matrix.operators) {
    const RangeMap map = map_range(*this, op.first, op.order);
    const double growth = map.size < op.order ? 2 : 1;
    op = {map.size, [map, inner = op.multiply](const Factor& in) { return map.gather(inner(map.spread(in))); },
          growth * op.norm_bound, map.first, op.rounding + 2 * kUnitRoundoff};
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

std::vector<Place> places_after(const std::vector<Restriction>& restrictions, Index order) {
  std::vector<Place> places;
  for (Index index = 0; index < order + std::ssize(restrictions); ++index) places.push_back({index, 1});
  for (const auto& [keep, drop, sign] : restrictions) {
    for (Place& place : places)
      place = {moved({keep, drop, 0}, place.index), place.index == drop ? sign * place.sign : place.sign};
  }
  return places;
}

}  // namespace specbundle::sdp
