#include "proof/compact.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/arithmetic.hpp"
#include "base/entries.hpp"
#include "base/rounded.hpp"

namespace specbundle::proof {
namespace {

// Below this order the entries are as cheap as the term.
constexpr Index kSmallestRankOne = 8;
// An operator of this order has as many entries as a few hundred products cost.
constexpr Index kLargestFormedOperator = 1000;

/// The proof works on the term, so it must reproduce each entry with no rounding or underflow at all.
bool reproduces(const RankOne& term, std::span<const Entry> entries) {
  const StandardArithmetic arithmetic;
  std::vector<Rounded> weighted;
  for (const double element : term.vector) weighted.push_back(Rounded{element} * Rounded{term.weight});
  return std::ranges::all_of(entries, [&](const Entry& entry) {
    const Rounded product = weighted[entry.row - term.first] * Rounded{term.vector[entry.col - term.first]};
    return product.value == entry.value && product.error == 0;
  });
}

/// `entries` fill a whole triangle. They start with its diagonal corner, which is not zero.
std::optional<RankOne> as_rank_one(std::span<const Entry> entries, Index first, Index last) {
  const Entry corner = entries.front();
  for (const double weight : {corner.value, std::copysign(1.0, corner.value)}) {
    RankOne term{weight, Vector::Zero(last - first + 1), first};
    const double divisor = weight * std::sqrt(corner.value / weight);
    for (const Entry& entry : entries) {
      if (entry.row == first || entry.col == first)
        term.vector[std::max(entry.row, entry.col) - first] = entry.value / divisor;
    }
    if (reproduces(term, entries)) return term;
  }
  return {};
}

/// Looks at the entries linked by off-diagonal ones. Other diagonal entries stay as they are.
void recognise_rank_one(SymmetricMatrix& matrix) {
  std::vector<Entry>& entries = matrix.entries;
  if (std::ssize(entries) < kSmallestRankOne * kSmallestRankOne / 2) return;
  int top = 0;
  for (const Entry& entry : entries) top = std::max({top, entry.row, entry.col});
  if (top > 16 * std::ssize(entries)) return;
  std::vector<bool> linked(top + 1);
  Index off_diagonal = 0;
  for (const Entry& entry : entries) {
    if (entry.row == entry.col) continue;
    linked[entry.row] = linked[entry.col] = true;
    ++off_diagonal;
  }
  const Index size = std::count(linked.begin(), linked.end(), true);
  if (size < kSmallestRankOne || off_diagonal != size * (size - 1) / 2) return;

  std::vector<Entry> inside;
  std::vector<Entry> outside;
  inside.reserve(entries.size());
  for (const Entry& entry : entries) (linked[entry.row] ? inside : outside).push_back(entry);
  const Index full = size * (size + 1) / 2;
  if (std::ssize(inside) != full) return;
  merge_entries(inside);
  if (std::ssize(inside) != full) return;  // So no two were added up.
  if (auto term = as_rank_one(inside, inside.front().row, inside.back().row)) {
    matrix.rank_ones.push_back(std::move(*term));
    entries = std::move(outside);
  }
}

}  // namespace

void compact(SymmetricMatrix& matrix) {
  std::erase_if(matrix.operators, [&](const Operator& op) {
    if (op.order > kLargestFormedOperator) return false;
    const StandardArithmetic arithmetic;
    append_entries(op.multiply(Factor::Identity(op.order, op.order)), op.first, matrix.entries);
    // From the columns' errors, through the Frobenius norm of their mirrored triangle.
    const double error = inflated(std::sqrt(2 * static_cast<double>(op.order)) * op.rounding * op.norm_bound);
    for (auto i = static_cast<int>(op.first); op.rounding > 0 && i < op.first + op.order; ++i)
      matrix.errors.push_back({i, i, error + kUnderflow});
    return true;
  });
  recognise_rank_one(matrix);
}

}  // namespace specbundle::proof
