#include "proof/enclosure.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/parallel.hpp"

namespace specbundle::proof {
namespace {

/// One product on its way to a column.
struct Contribution {
  int row;
  Rounded number;
};

/// Calls visit(row, col, number) for each part of the matrix's sparse elements.
template <typename Visit>
void for_each_element(const SymmetricMatrix& matrix, Visit visit) {
  const double share = matrix.relative_error;
  const auto error_of = [&](double size) { return share > 0 ? share * size + kUnderflow : 0; };
  for (const auto& [row, col, value] : matrix.entries) visit(row, col, Rounded{value, error_of(std::abs(value))});
  for (const auto& [row, col, error] : matrix.errors) visit(row, col, Rounded{0, error});
  // By Cauchy and Schwarz, a matrix within |v| |v|' of 0 is above -size Diag(v)^2.
  for (const auto& [weight, vector, first] : matrix.rank_ones) {
    for (int k = 0; share > 0 && k < vector.size(); ++k) {
      const Rounded square = Rounded{std::abs(weight)} * Rounded{vector[k]} * Rounded{vector[k]};
      const auto index = static_cast<int>(first + k);
      if (vector[k] != 0)
        visit(index, index, Rounded{0, error_of(static_cast<double>(vector.size()) * square.upper())});
    }
  }
}

/// `parts` holds one column after another, and `ends` says where each ends.
void sum_columns(std::span<Contribution> parts, std::span<const Index> ends, Enclosure& enclosure) {
  const auto for_each_column = [&](auto visit) {
    parallel::for_pieces(std::ssize(ends), parallel::kPiece, [&](Index first, Index end) {
      for (Index col = first; col < end; ++col)
        visit(col, parts.begin() + (col > 0 ? ends[col - 1] : 0), parts.begin() + ends[col]);
    });
  };
  std::vector<std::int64_t>& starts = enclosure.sparse.starts;
  starts.assign(ends.size() + 1, 0);
  for_each_column([&](Index col, auto first, auto end) {
    std::sort(first, end, [](const Contribution& a, const Contribution& b) { return a.row < b.row; });
    for (auto part = first; part != end; ++part) starts[col + 1] += part == first || part->row != part[-1].row ? 1 : 0;
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  enclosure.sparse.rows.resize(starts.back());
  enclosure.sparse.values.resize(starts.back());
  enclosure.errors.resize(starts.back());
  for_each_column([&](Index col, auto part, auto end) {
    for (Index place = starts[col]; part != end; ++place) {
      auto [row, sum] = *part;
      while (++part != end && part->row == row) sum = sum + part->number;
      enclosure.sparse.rows[place] = row;
      enclosure.sparse.values[place] = sum.value;
      enclosure.errors[place] = sum.error;
    }
  });
}

}  // namespace

void Enclosure::clear_scalar(Index index) { sparse.diagonal(index) = errors[sparse.starts[index + 1] - 1] = 0; }

bool Enclosure::is_finite() const {
  const auto finite = [](double value) { return std::isfinite(value); };
  return std::ranges::all_of(sparse.values, finite) && std::ranges::all_of(errors, finite) &&
         std::ranges::all_of(rank_ones, finite, &Weighted<RankOne>::weight);
}

Vector Enclosure::error_margin(const Vector& weights) const {
  Vector margin = Vector::Zero(sparse.order());
  sparse.for_each([&](Index row, Index col, Index k) {
    margin[row] += errors[k] * weights[col];
    if (row != col) margin[col] += errors[k] * weights[row];
  });
  return margin.cwiseQuotient(weights);
}

Enclosure enclose(Index order, std::span<const Weighted<SymmetricMatrix>> summands, double shift) {
  Enclosure enclosure;
  std::vector<Index> ends(order + 1, 1);  // Every column gets a diagonal entry.
  ends[0] = 0;
  for (const auto& [weight, matrix, radius] : summands) {
    if (weight == 0 && radius == 0) continue;
    for_each_element(*matrix, [&](int row, int col, Rounded /*number*/) { ++ends[std::max(row, col) + 1]; });
    for (const RankOne& term : matrix->rank_ones) {
      if (term.weight != 0)
        enclosure.rank_ones.push_back({(Rounded{weight, radius} * Rounded{term.weight}).lower(), &term});
    }
    for (const Operator& term : matrix->operators) enclosure.operators.push_back({weight, &term});
  }
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Contribution> parts(ends.back());
  for (int col = 0; col < order; ++col) parts[ends[col]++] = {col, {shift}};
  for (const Weighted<SymmetricMatrix>& summand : summands) {
    if (summand.weight == 0 && summand.radius == 0) continue;
    for_each_element(*summand.part, [&](int row, int col, Rounded number) {
      parts[ends[std::max(row, col)]++] = {std::min(row, col), Rounded{summand.weight, summand.radius} * number};
    });
  }
  sum_columns(parts, std::span(ends).first(order), enclosure);
  return enclosure;
}

}  // namespace specbundle::proof
