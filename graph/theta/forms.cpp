#include "graph/theta/forms.hpp"

#include <cmath>

#include "base/dense.hpp"
#include "base/fill_sample.hpp"
#include "base/stop_scope.hpp"
#include "specbundle/solver.hpp"

namespace specbundle::graph {
namespace {

// With l the multipliers of the vertices, the Schur complement of the last index is Z' - l l' / 4t. Scaled by 2 / l on
// both sides it is (M - J) / t, where M has the pattern of the graph and a diagonal of at most t.
void to_standard_form(int order, const Pairs& pairs, double weight, Point& point) {
  const Vector vertices = weight * point.dual.tail(order);
  point.dual.conservativeResize(std::ssize(pairs) + 1);
  for (Index row = 1; const auto& [i, j] : pairs)
    point.dual[row++] *= 4 * weight * point.dual[0] / (vertices[i] * vertices[j]);
  point.factor.conservativeResize(order, Eigen::NoChange);
  point.factor.normalize();
  if (!point.dual.allFinite()) point.dual.setZero();  // Only without a bound: a psd Z has l >= 1.
}

/// A clique of k vertices brings k^2 / 2 rows, and so k^6 work. A search takes about the same for each vertex.
bool has_small_separators(int order, const Pairs& pairs) try {
  constexpr double kLargestMeanClique = 20;
  std::vector<Entry> entries;
  for (const auto& [i, j] : pairs) entries.push_back({i, j, 1});
  const double most_flops = order * std::pow(std::min(kLargestMeanClique, order / 10.0), 2);
  if (std::pow(pairs.size(), 2) / order > most_flops) return false;
  const UpperMatrix pattern = upper_matrix(order, entries);
  return !sample_exceeds(pattern, 0, most_flops) && SparseCholesky(pattern).flops() <= most_flops;
} catch (const Stopped&) {
  return false;
}

}  // namespace

Problem standard_form(int order, const Pairs& pairs) {
  Problem problem{{order}, {{}, {{1, Vector::Ones(order)}}}, {{{}, Sense::equal, 1}}};
  for (int i = 0; i < order; ++i) problem.rows[0].matrix.entries.push_back({i, i, 1});
  for (const auto& [i, j] : pairs) problem.rows.push_back({{{{i, j, 1}}}, Sense::equal, 0});
  return problem;
}

Problem lifted_form(int order, const Pairs& pairs, double weight) {
  Problem problem{{order + 1}, {}, {{{{{order, order, 1}}}, Sense::equal, 1}}};
  for (const auto& [i, j] : pairs) problem.rows.push_back({{{{i, j, weight}}}, Sense::equal, 0});
  for (int i = 0; i < order; ++i) {
    problem.objective.entries.push_back({i, i, 1});
    problem.rows.push_back({{{{i, i, weight}, {i, order, -weight / 2}}}, Sense::equal, 0});
  }
  return problem;
}

// The reverse of to_standard_form(), with l = 2. Each row of Y is the projection of the last one on a row of X.
Point to_lifted_form(int order, double weight, Point point) {
  if (point.dual.size() > 0) {
    const double trace = std::max(point.dual[0], 1.0);
    point.dual /= weight * trace;
    point.dual[0] = trace;
    point.dual.conservativeResizeLike(Vector::Constant(point.dual.size() + order, 2 / weight));
  }
  if (point.factor.size() == 0) return point;
  const Factor last = point.factor.colwise().sum().normalized();
  for (auto row : point.factor.rowwise()) row = row.normalized().dot(last.row(0)) * row.normalized();
  point.factor.conservativeResize(order + 1, Eigen::NoChange);
  point.factor.row(order) = last;
  return point;
}

Result solve_theta(int order, const Pairs& pairs, Options options, Point start) {
  if (!has_small_separators(order, pairs)) return solve_from(std::move(start), standard_form(order, pairs), options);
  const double weight = std::exp2(-std::ceil(std::log2(order) / 2));
  if (options.on_checkpoint) {
    options.on_checkpoint = [&, save = std::move(options.on_checkpoint)](Point point) {
      to_standard_form(order, pairs, weight, point);
      save(point);
    };
  }
  Result result =
      solve_from(to_lifted_form(order, weight, std::move(start)), lifted_form(order, pairs, weight), options);
  to_standard_form(order, pairs, weight, result);
  return result;
}

}  // namespace specbundle::graph
