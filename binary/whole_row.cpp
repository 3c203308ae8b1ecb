#include "binary/whole_row.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/require.hpp"

namespace specbundle::binary {
namespace {

void sort_and_add(std::vector<Term>& terms) {
  if (!std::ranges::is_sorted(terms)) std::ranges::sort(terms);
  std::size_t kept = 0;
  for (const Term& term : terms) {
    if (kept > 0 && terms[kept - 1].first == term.first && terms[kept - 1].second == term.second) {
      terms[kept - 1].weight += term.weight;
    } else {
      terms[kept++] = term;
    }
  }
  terms.resize(kept);
  std::erase_if(terms, [](const Term& term) { return term.weight == 0; });
}

Wide floor_quotient(Wide number, Wide divisor) { return number / divisor - (number % divisor < 0 ? 1 : 0); }

void negate(WholeRow& row) {
  for (Term& term : row.terms) term.weight = -term.weight;
  row.lower = -std::exchange(row.upper, -row.lower);
}

/// For a row whose lower side always holds. A term whose smaller value alone makes it hold needs to be no larger than
/// that takes.
void shrink_weights(WholeRow& row, Wide most) {
  const Wide excess = most - row.upper;
  for (Term& term : row.terms) {
    if (term.weight > excess) row.upper -= term.weight - excess;
    term.weight = std::clamp(term.weight, -excess, excess);
  }
  row.lower = row.range().first;
}

void simplify(WholeRow& row) {
  const auto [least, most] = row.range();
  row.lower = std::max(row.lower, least);
  row.upper = std::min(row.upper, most);
  if (row.lower > row.upper || (row.lower == least && row.upper == most)) {
    row = {{}, row.lower > row.upper ? 1 : 0, 0};
    return;
  }
  if (row.lower == least) {
    shrink_weights(row, most);
  } else if (row.upper == most) {
    negate(row);
    shrink_weights(row, -least);
    negate(row);
  }
  row.divide();
}

/// The last multiple of 10^exponent that is not above `side`, within the range of the terms and a step beyond.
Wide units_below(double side, int exponent, Wide size) {
  const double reach = static_cast<double>(size) * std::pow(10.0, exponent);
  if (std::abs(side) > 2 * reach + 1) return side > 0 ? size + 1 : -size - 1;
  const Decimal exact = Decimal::meant_by(side);
  Wide units = exact.in_units(std::min(exponent, exact.exponent()));
  for (int power = exact.exponent(); power < exponent && units != 0 && units != -1; ++power)
    units = floor_quotient(units, 10);
  return units;
}

}  // namespace

// A variable is  offset + sign * its row,  where the offset is 1 if it is opposite.
Wide contract(std::vector<Term>& terms, const Contraction& contraction) {
  std::vector<Term> result;
  result.reserve(terms.size());
  Wide constant = 0;
  const auto add = [&](int one, int other, Wide weight) {
    if (one > 0 && other > 0) result.push_back({std::min(one, other), std::max(one, other), weight});
  };
  for (const auto& [first, second, weight] : terms) {
    const Contraction::Place one = contraction[first], other = contraction[second];
    if (one.opposite && other.opposite) constant += weight;
    if (first == second) {
      add(one.row, one.row, one.opposite ? -weight : weight);
      continue;
    }
    if (one.opposite) add(other.row, other.row, other.opposite ? -weight : weight);
    if (other.opposite) add(one.row, one.row, one.opposite ? -weight : weight);
    add(one.row, other.row, one.opposite != other.opposite ? -weight : weight);
  }
  sort_and_add(result);
  terms = std::move(result);
  return constant;
}

WholeRow WholeRow::of(const BinaryRow& row, int variables) {
  require(!std::isnan(row.lower) && !std::isnan(row.upper), "a side is not a number");
  std::vector<Decimal> values;
  int exponent = 0;
  for (const auto& [first, second, value] : row.terms) {
    require((first == -1 && second == -1) || (std::min(first, second) >= 0 && std::max(first, second) < variables),
            "a term has a variable outside the problem");
    require(std::isfinite(value), "a term has a value that is not finite");
    exponent = std::min(exponent, values.emplace_back(Decimal::meant_by(value)).exponent());
  }
  WholeRow whole;
  Wide constant = 0, size = 0;
  for (auto value = values.begin(); const auto& [first, second, unused] : row.terms) {
    const Wide weight = value++->in_units(exponent);
    size = checked(size + size_of(weight));
    if (first < 0) constant += weight;
    if (first >= 0) whole.terms.push_back({std::min(first, second) + 1, std::max(first, second) + 1, weight});
  }
  whole.lower = -units_below(-row.lower, exponent, size) - constant;
  whole.upper = units_below(row.upper, exponent, size) - constant;
  sort_and_add(whole.terms);
  return whole;
}

WholeRow WholeRow::contracted(const Contraction& contraction) const {
  WholeRow row = *this;
  const Wide constant = contract(row.terms, contraction);
  row.lower -= constant;
  row.upper -= constant;
  simplify(row);
  return row;
}

void WholeRow::divide() {
  Wide divisor = 0;
  for (const Term& term : terms) {
    for (Wide rest = size_of(term.weight); rest != 0;) divisor = std::exchange(rest, divisor % rest);
    if (divisor == 1) return;
  }
  if (divisor == 0) return;
  for (Term& term : terms) term.weight /= divisor;
  lower = -floor_quotient(-lower, divisor);
  upper = floor_quotient(upper, divisor);
}

bool WholeRow::holds(std::span<const int> x) const {
  Wide sum = 0;
  for (const auto& [first, second, weight] : terms) sum += x[first] == 1 && x[second] == 1 ? weight : 0;
  return sum >= lower && sum <= upper;
}

bool WholeRow::is_linear() const { return std::ranges::all_of(terms, &Term::is_linear); }

std::pair<Wide, Wide> WholeRow::range() const {
  Wide least = 0, most = 0;
  for (const Term& term : terms) (term.weight < 0 ? least : most) += term.weight;
  return {least, most};
}

Rows contracted(const Rows& rows, const Contraction& contraction) {
  Rows result;
  result.reserve(rows.size());
  for (const WholeRow& row : rows) result.push_back(row.contracted(contraction));
  return result;
}

Rows joined(Rows rows) {
  std::erase_if(rows, [](const WholeRow& row) { return row.terms.empty() && row.holds({}); });
  for (WholeRow& row : rows) {
    if (!row.terms.empty() && row.terms[0].weight < 0) negate(row);
  }
  std::ranges::stable_sort(rows, {}, &WholeRow::terms);
  Rows result;
  for (WholeRow& row : rows) {
    if (result.empty() || result.back().terms != row.terms) {
      result.push_back(std::move(row));
      continue;
    }
    result.back().lower = std::max(result.back().lower, row.lower);
    result.back().upper = std::min(result.back().upper, row.upper);
  }
  return result;
}

bool hold(const Rows& rows, std::span<const int> x) {
  return std::ranges::all_of(rows, [&](const WholeRow& row) { return row.holds(x); });
}

}  // namespace specbundle::binary
