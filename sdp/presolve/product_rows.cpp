// Multiplying a linear equation v'x = 0 by every variable gives the dense rows X v = 0. They say no more than the one
// row <v v', X> = 0, which becomes a null space.
#include <algorithm>
#include <cmath>
#include <optional>

#include "sdp/presolve/reductions.hpp"

namespace specbundle::sdp {
namespace {

/// Row `rows[k]` is  scales[k] (X v)(first + k) = 0,  with v of length 1.
struct Products {
  Index first;
  Vector vector;
  std::vector<Index> rows;
  Vector scales;
};

/// These rows can add any  a v' + v a'  to Z. The way back takes the one that makes v an eigenvector.
class ProductMultipliers final : public PointMap {
 public:
  ProductMultipliers(Products products, const Reduced& without) : products_(std::move(products)) {
    const Vector& v = products_.vector;
    const Index first = products_.first;
    const auto add = [&](Index row, std::span<const Entry> entries) {
      for (const auto& [i, j, value] : entries) {
        if (i < first || i >= first + v.size()) continue;
        images_.push_back({row, i - first, value * v[j - first]});
        if (i != j) images_.push_back({row, j - first, value * v[i - first]});
      }
    };
    add(ImplicitTerm::kObjective, without.objective);
    for (Index row = 0; row < without.rows.size(); ++row) add(row, without.rows[row]);
    for (const ImplicitTerm& term : without.terms) {
      if (term.first < first || term.first >= first + v.size()) continue;
      const Factor image = term.times(Factor(v.segment(term.first - first, term.size)));
      for (Index k = 0; k < term.size; ++k) images_.push_back({term.row, term.first - first + k, image(k, 0)});
    }
  }

  void forward(ReducedPoint& point) const override { point.dual(products_.rows).setZero(); }
  void back(ReducedPoint& point) const override {
    const Vector& v = products_.vector;
    Vector image = Vector::Zero(v.size());  // Z v
    for (const auto& [row, index, value] : images_) image[index] += value * (row < 0 ? -1 : point.dual[row]);
    const Vector weights = (v.dot(image) + image.norm() + std::numeric_limits<float>::min()) * v - 2 * image;
    point.dual(products_.rows) = weights.cwiseQuotient(products_.scales);
  }

 private:
  struct Part {
    Index row;
    Index index;
    double value;
  };

  Products products_;
  std::vector<Part> images_;  // of v, under C and the other rows
};

/// The index that all entries share, or -1.
int common_index(std::span<const Entry> entries) {
  if (entries.size() < 3) return -1;
  for (const int hub : {entries[0].row, entries[0].col}) {
    if (std::ranges::all_of(entries, [&](const Entry& entry) { return entry.row == hub || entry.col == hub; }))
      return hub;
  }
  return -1;
}

/// The v for which the row is (X v)(hub), within its block.
Vector product_vector(const Reduced& reduced, Index row, int hub) {
  const Index block = reduced.block_of(hub);
  Vector vector = Vector::Zero(reduced.block_order(block));
  for (const auto& [i, j, value] : reduced.rows[row])
    vector[i + j - hub - reduced.block_starts[block]] = i == j ? value : 2 * value;
  return vector;
}

/// `stars` has, for each index, the rows with right-hand side 0 that lie in its column.
std::optional<Products> match(const Reduced& reduced, const std::vector<std::vector<Index>>& stars, Index block,
                              Index lead) {
  const auto first = static_cast<int>(reduced.block_starts[block]);
  Products products{first, product_vector(reduced, lead, first).normalized(), {}, Vector(reduced.block_order(block))};
  for (int k = 0; k < products.scales.size(); ++k) {
    const auto found = std::ranges::find_if(stars[first + k], [&](Index row) {
      if (reduced.rows[row].size() != reduced.rows[lead].size()) return false;
      const Vector vector = product_vector(reduced, row, first + k);
      products.scales[k] = vector.dot(products.vector);
      return (vector - products.scales[k] * products.vector).norm() < 1e-13 * vector.norm();
    });
    if (found == stars[first + k].end()) return {};
    products.rows.push_back(*found);
  }
  return products;
}

void replace(Products products, Reduced& reduced) {
  std::vector<bool> is_product(reduced.rows.size());
  for (const Index row : products.rows) is_product[row] = true;
  MatrixList rows;
  for (Index row = 0; row < reduced.rows.size(); ++row)
    rows.push_back(reduced.rows[row].first(is_product[row] ? 0 : reduced.rows[row].size()));
  reduced.rows = std::move(rows);
  ImplicitTerm term{products.rows[0], products.first, products.vector.size(), 1, products.vector};
  reduced.trail.push_back(std::make_unique<ProductMultipliers>(std::move(products), reduced));
  reduced.terms.push_back(std::move(term));
}

}  // namespace

void merge_product_rows(Reduced& reduced, const PresolveSettings& settings) {
  if (!settings.use_null_spaces) return;
  const std::vector<bool> has_terms = reduced.rows_with_terms();
  std::vector<std::vector<Index>> stars;
  for (Index row = 0; row < reduced.permanent_rows; ++row) {
    if (has_terms[row] || reduced.is_inequality(row) || reduced.rhs[row] != 0) continue;
    const int hub = common_index(reduced.rows[row]);
    if (hub < 0) continue;
    stars.resize(reduced.order());
    stars[hub].push_back(row);
  }
  for (Index block = 0; block < reduced.blocks() && !stars.empty(); ++block) {
    for (const Index lead : stars[reduced.block_starts[block]]) {
      if (reduced.rows[lead].empty()) continue;
      if (auto products = match(reduced, stars, block, lead)) replace(std::move(*products), reduced);
    }
  }
}

}  // namespace specbundle::sdp
