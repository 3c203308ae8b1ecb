#include "proof/crowded_terms.hpp"

#include <algorithm>
#include <cmath>

#include "base/dense.hpp"

namespace specbundle::proof {
namespace {

using Terms = std::span<const Weighted<RankOne>>;

// With negative pivots, a border of this share of the order costs as much as the dense block.
constexpr double kCrowdedShare = 1.0 / 8;
// Forming a larger block would take gigabytes.
constexpr Index kLargestFormed = 4000;

// An entry is a sum of products (w v_i) v_j. By Cauchy and Schwarz their sizes add up to at most sqrt(d_i d_j), where
// d_i is the sum of |w| v_i^2.
void form(Terms terms, Index first, Index order, SymmetricMatrix& sum) {
  Matrix block = Matrix::Zero(order, order);
  Vector sizes = Vector::Zero(order);
  double underflow = 0;
  for (Index done = 0; done < std::ssize(terms); done += dense::kFullSpeedWidth) {
    const Index count = std::min(dense::kFullSpeedWidth, std::ssize(terms) - done);
    Matrix vectors = Matrix::Zero(order, count);
    Matrix weighted(order, count);
    for (Index k = 0; k < count; ++k) {
      const auto& [weight, term, radius] = terms[done + k];
      vectors.col(k).segment(term->first - first, term->vector.size()) = term->vector;
      weighted.col(k) = weight * vectors.col(k);
      underflow += 2 * kUnderflow * (1 + term->vector.lpNorm<Eigen::Infinity>());
    }
    block += dense::product(weighted, vectors.transpose());
    sizes += weighted.cwiseProduct(vectors).cwiseAbs().rowwise().sum();
  }
  const Vector roots = (sizes.array() + underflow).sqrt();
  const double gamma = rounding_gamma(real(std::ssize(terms) + 2));
  for (Index col = 0; col < order; ++col) {
    for (Index row = 0; row <= col; ++row) {
      const auto i = static_cast<int>(first + row);
      const auto j = static_cast<int>(first + col);
      sum.entries.push_back({i, j, block(row, col)});
      sum.errors.push_back({i, j, inflated(gamma * roots[row] * roots[col]) + underflow});
    }
  }
}

}  // namespace

std::optional<Enclosure> with_crowded_terms_formed(const Enclosure& matrix) {
  std::vector<Weighted<RankOne>> terms = matrix.rank_ones;
  std::ranges::stable_sort(terms, {}, [](const Weighted<RankOne>& term) { return term.part->first; });
  SymmetricMatrix sum;
  std::vector<Weighted<RankOne>> kept;
  for (auto next = terms.cbegin(); next != terms.cend();) {
    const auto group = next;
    const Index first = group->part->first;
    Index end = first + 1;
    double elements = 0;
    for (; next != terms.cend() && next->part->first < end; ++next) {
      end = std::max(end, next->part->first + next->part->vector.size());
      elements += real(next->part->vector.size());
    }
    if (next - group > 1 && end - first <= kLargestFormed && elements > kCrowdedShare * std::pow(end - first, 2)) {
      form({group, next}, first, end - first, sum);
    } else {
      kept.insert(kept.end(), group, next);
    }
  }
  if (sum.entries.empty()) return {};
  matrix.sparse.for_each([&](Index row, Index col, Index k) {
    sum.entries.push_back({static_cast<int>(row), static_cast<int>(col), matrix.sparse.values[k]});
    sum.errors.push_back({static_cast<int>(row), static_cast<int>(col), matrix.errors[k]});
  });
  Enclosure formed = enclose(matrix.sparse.order(), {{{1, &sum}}});
  formed.rank_ones = std::move(kept);
  formed.operators = matrix.operators;
  return formed;
}

}  // namespace specbundle::proof
