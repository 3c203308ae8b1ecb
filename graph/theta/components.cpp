#include "graph/theta/components.hpp"

#include <algorithm>
#include <cmath>

#include "base/dense.hpp"
#include "base/entries.hpp"
#include "base/rounded.hpp"
#include "graph/theta/clique_cover.hpp"
#include "graph/theta/forms.hpp"
#include "pipeline/parts.hpp"
#include "proof/bound.hpp"

namespace specbundle::graph {
namespace {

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

void join(const std::vector<Component>& parts, int order, Index rows, Result& whole) {
  whole.dual.resize(rows);
  join_duals(parts, whole);
  whole.factor = joined_factor(parts, order);
  if (!parts.empty()) whole.stepsize = parts.back().result.stepsize;
}

/// What R suggests, whatever its scale.
double theta_estimate(const Factor& factor) {
  return factor.isZero(0) ? 1 : std::max(1.0, factor.colwise().sum().squaredNorm() / factor.squaredNorm());
}

/// The reverse of a join. Each part gets the share of the multipliers that it has of theta.
void hand_out(const Point& start, double constant, std::vector<Component>& parts) {
  double total = constant;
  for (Component& part : parts) {
    part.result.factor = start.factor(part.vertices, Eigen::indexing::all).normalized();
    total += theta_estimate(part.result.factor);
  }
  for (Component& part : parts) {
    Vector& dual = part.result.dual;
    dual << start.dual[0], start.dual(part.rows);
    dual *= theta_estimate(part.result.factor) / total;
    part.result.stepsize = start.stepsize;
  }
}

/// A solve that ends early may have proved less than a cover by cliques does.
void tighten_by_cover(Component& part) {
  Vector dual = clique_cover_dual(static_cast<int>(part.vertices.size()), part.pairs);
  if (proof::tighten_by_counting({dual[0]}, part.result)) part.result.dual = std::move(dual);
}

}  // namespace

Result solve_components(int order, const Pairs& pairs, double constant, Budget& budget, const Options& options,
                        const Point& start) {
  std::vector<Component> parts = split(order, pairs);
  for (Component& part : parts) {  // Any one vertex is a stable set.
    part.result.dual = Vector::Unit(std::ssize(part.pairs) + 1, 0);
    part.result.factor = Factor::Identity(std::ssize(part.vertices), 1);
    part.result.primal_objective = 1;
  }
  const bool is_warm = start.dual.size() > 0;
  if (is_warm) hand_out(start, constant, parts);
  const auto solve = [&](Index k, Options own) {
    Component& part = parts[k];
    own.always_prove = is_warm;  // A cover will do.
    if (budget.must_stop() && !is_warm) {
      part.result.status = budget.is_cancelled() ? Status::interrupted : Status::time_limit;
    } else {
      part.result =
          solve_theta(static_cast<int>(part.vertices.size()), part.pairs, own, is_warm ? Point(part.result) : Point());
    }
    if (part.result.status != Status::optimal) tighten_by_cover(part);
    return part.result;
  };
  const auto whole_with = [&](Index k, Point point) {
    point.dual[0] = theta_estimate(point.factor);  // The solve has no need to keep it right.
    Result whole;
    std::swap<Point>(parts[k].result, point);
    join(parts, order, std::ssize(pairs) + 1, whole);
    std::swap<Point>(parts[k].result, point);
    return whole;
  };
  Result whole = pipeline::solve_in_turn({std::ssize(parts), constant, solve, whole_with}, budget, options);
  join(parts, order, std::ssize(pairs) + 1, whole);
  return whole;
}

}  // namespace specbundle::graph
