// The Held-Karp bound for a travelling salesman problem on random points:  held_karp [CITIES]
//
// A tour is a 1-tree (a spanning tree of all cities but the first, plus two edges to that one) in which every city has
// degree 2. Pricing the degrees gives a concave function of the prices, and we minimise its negative.
#include <algorithm>
#include <iostream>
#include <numeric>
#include <random>
#include <specbundle/nonsmooth.hpp>

using namespace specbundle;

namespace {

Answer cheapest_one_tree(const Matrix& distance, const Vector& price) {
  const Index cities = price.size();
  const auto cost = [&](Index a, Index b) { return distance(a, b) + price[a] + price[b]; };
  Answer answer{.value = 2 * price.sum(), .subgradient = Vector::Constant(cities, 2)};
  const auto take = [&](Index a, Index b) {
    answer.value -= cost(a, b);
    answer.subgradient[a] -= 1;
    answer.subgradient[b] -= 1;
  };
  std::vector<Index> outside(cities - 1);
  std::iota(outside.begin(), outside.end(), 1);
  std::ranges::partial_sort(outside, outside.begin() + 2, {}, [&](Index city) { return cost(0, city); });
  take(0, outside[0]);
  take(0, outside[1]);

  std::vector<Index> nearest(cities, outside.back());  // Prim's algorithm
  for (outside.pop_back(); !outside.empty();) {
    const Index next = std::ranges::min(outside, {}, [&](Index city) { return cost(city, nearest[city]); });
    take(next, nearest[next]);
    std::erase(outside, next);
    for (const Index city : outside) {
      if (cost(city, next) < cost(city, nearest[city])) nearest[city] = next;
    }
  }
  answer.upper_bound = answer.value;
  return answer;
}

/// For comparison: a tour that no reversal of a stretch can shorten.
double two_opt_length(const Matrix& distance) {
  const Index cities = distance.rows();
  std::vector<Index> tour(cities + 1);
  std::iota(tour.begin(), tour.end() - 1, 0);
  for (bool improved = true; improved;) {
    improved = false;
    for (Index i = 1; i < cities; ++i) {
      for (Index j = i + 1; j < cities; ++j) {
        const double change = distance(tour[i - 1], tour[j]) + distance(tour[i], tour[j + 1]) -
                              distance(tour[i - 1], tour[i]) - distance(tour[j], tour[j + 1]);
        if (change > -1e-12) continue;
        std::reverse(tour.begin() + i, tour.begin() + j + 1);
        improved = true;
      }
    }
  }
  double length = 0;
  for (Index i = 0; i < cities; ++i) length += distance(tour[i], tour[i + 1]);
  return length;
}

}  // namespace

int main(int argc, char** argv) {
  const Index cities = std::max(3L, argc > 1 ? std::strtol(argv[1], nullptr, 10) : 100);
  std::mt19937_64 random(1);
  const Matrix places =
      Matrix::NullaryExpr(2, cities, [&] { return std::uniform_real_distribution<double>()(random); });
  const Matrix distance =
      Matrix::NullaryExpr(cities, cities, [&](Index a, Index b) { return (places.col(a) - places.col(b)).norm(); });

  const Oracle oracle = [&](const Query& query) { return cheapest_one_tree(distance, query.point); };
  const Minimum found = minimise(oracle, Vector::Zero(cities));

  const double tour = two_opt_length(distance);
  std::cout << name(found.outcome) << " after " << found.calls << " 1-trees: bound " << -found.upper_bound
            << ", a tour of " << tour << '\n';
  return found.outcome == Outcome::optimal && -found.upper_bound <= tour + 1e-9 ? 0 : 1;
}
