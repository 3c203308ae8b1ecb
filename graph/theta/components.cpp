#include "graph/theta/components.hpp"

#include <algorithm>
#include <cmath>

#include "base/dense.hpp"
#include "base/entries.hpp"
#include "base/rounded.hpp"
#include "graph/theta/forms.hpp"
#include "proof/running_sum.hpp"

namespace specbundle::graph {
namespace {

// Each part's gap is relative to 1 + 2 theta, and that 1 counts only once in the whole. A kernel's least theta is 2.
constexpr double kToleranceShare = 0.8;

struct Component {
  std::vector<int> vertices;
  Pairs pairs;              ///< in its own numbering
  std::vector<Index> rows;  ///< of those pairs in the whole problem
  Result result;
};

/// Smallest first.
std::vector<Component> split(int order, const Pairs& pairs) {
  DisjointSets sets(order);
  for (const auto& [i, j] : pairs) sets.join(i, j);
  std::vector<Component> parts;
  std::vector<std::size_t> part_of(order);
  std::vector<int> number(order);
  for (int v = 0; v < order; ++v) {
    part_of[v] = sets.find(v) == v ? parts.size() : part_of[sets.find(v)];
    if (part_of[v] == parts.size()) parts.emplace_back();
    number[v] = static_cast<int>(parts[part_of[v]].vertices.size());
    parts[part_of[v]].vertices.push_back(v);
  }
  for (Index row = 1; const auto& [i, j] : pairs) {
    parts[part_of[i]].pairs.emplace_back(number[i], number[j]);
    parts[part_of[i]].rows.push_back(row++);
  }
  std::ranges::stable_sort(parts, {}, [](const Component& part) { return part.pairs.size(); });
  return parts;
}

/// Z + J is block diagonal, with each part scaled up to the new diagonal.
void join_duals(const std::vector<Component>& parts, Result& whole) {
  Rounded total{0};
  for (const Component& part : parts) total = total + Rounded{part.result.dual[0]};
  whole.dual[0] = total.upper();
  whole.errors.dual = 0;
  for (const Component& part : parts) {
    const Vector& dual = part.result.dual;
    const double scale = dual[0] > 0 ? whole.dual[0] / dual[0] : 0;
    whole.dual(part.rows) = scale * dual.tail(dual.size() - 1);
    whole.errors.dual = std::max(whole.errors.dual, std::max(scale, 1.0) * part.result.errors.dual);
  }
}

/// Each part is reflected so that the sum of its rows lies along the first axis, and weighted by that sum's length.
Factor joined_factor(const std::vector<Component>& parts, int order) {
  Index columns = 1;
  for (const Component& part : parts) columns = std::max(columns, part.result.factor.cols());
  Factor whole = Factor::Zero(order, columns);
  for (const Component& part : parts) {
    const Factor& own = part.result.factor;
    Vector mirror = own.colwise().sum();
    const double length = std::copysign(mirror.norm(), mirror[0]);
    mirror[0] += length;
    mirror.normalize();
    whole(part.vertices, Eigen::seqN(0, own.cols())) = length * (own - 2 * (own * mirror) * mirror.transpose());
  }
  whole.normalize();
  return whole;
}

}  // namespace

Result solve_components(int order, const Pairs& pairs, double constant, Options options) {
  std::vector<Component> parts = split(order, pairs);
  if (parts.size() > 1) options.tolerance *= kToleranceShare;
  proof::RunningSum sum(std::move(options), std::ssize(parts), constant);
  for (Component& part : parts) {
    part.result = solve_theta(static_cast<int>(part.vertices.size()), part.pairs, sum.next_options());
    sum.add(part.result);
  }
  Result whole = sum.total();
  whole.dual.resize(std::ssize(pairs) + 1);
  join_duals(parts, whole);
  whole.factor = joined_factor(parts, order);
  return whole;
}

}  // namespace specbundle::graph
