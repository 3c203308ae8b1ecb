// Bounds on the largest c'x + c0, with x in the cones of the variables and A x + b in those of the rows.
//
// A primal point is such an x. A dual point is a y in the duals of the rows' cones, with -(c + A'y) in those of the
// variables', and no x then has more than b'y + c0. So one check serves both: a point and its image lie in cones.
#pragma once

#include "cones.hpp"
#include "reader.hpp"

namespace check {

/// The objective as a row, and the constants as a variable.
inline constexpr Place kOutside = {-1, -1};

/// An entry of A, b, c or c0. In a product, a place off the diagonal counts twice.
struct Term {
  Place row, variable;
  Number value;
};

struct ConicProblem {
  Space variables, rows;
  std::vector<Term> terms;
  bool minimises = false;  // Its objective has been negated.
};

// With these, the product of two rows of a factor fits in a Wide.
constexpr long kLargestFactorEntry = 1L << 53U, kMostColumns = 1L << 20U;
constexpr long kMostGramProducts = 1'000'000'000;

/// For each place of the point, how much an image changes as that moves by its radius. kOutside has the image's centre.
using Equation = std::map<Place, Number>;

/// Refuses unless some w of length at most 1 solves all equations  B w + r = 0.  It does if [B B', r; r', 1] is psd.
inline void check_solvable(const std::map<Place, Equation>& equations) {
  std::set<Equation> distinct;
  std::map<Place, std::vector<std::pair<int, Integer>>> columns;
  Matrices gram;
  std::vector<Integer> products, residuals;
  long work = 0;
  for (auto [image, equation] : equations) {
    std::erase_if(equation, [](const auto& term) { return term.second == 0; });
    if (equation.empty()) continue;
    const Number last = equation.rbegin()->second;
    Integer denominator = 1;
    for (auto& [place, value] : equation) denominator = lcm(denominator, (value /= last).get_den());
    if (!distinct.insert(equation).second) continue;
    const int row = gram.order++;
    products.emplace_back();
    residuals.push_back(Number(equation[kOutside] * denominator).get_num());
    equation.erase(kOutside);
    std::set<int> touched;
    for (const auto& [place, value] : equation) {
      auto& column = columns[place];
      const Integer own = column.emplace_back(row, Number(value * denominator).get_num()).second;
      need((work += std::ssize(column)) < kMostGramProducts, "the equations exceed the checker's limits");
      for (const auto& [other, coefficient] : column) {
        if (products[other] == 0) touched.insert(other);
        mpz_addmul(products[other].get_mpz_t(), own.get_mpz_t(), coefficient.get_mpz_t());
      }
    }
    for (const int other : touched) gram.entries.push_back({other, row, std::exchange(products[other], 0)});
  }
  for (int row = 0; row < gram.order; ++row) gram.entries.push_back({row, gram.order, residuals[row]});
  gram.entries.push_back({gram.order, gram.order, 1});
  ++gram.order;
  rule(has_few_negative_eigenvalues(gram, 0, {}), "the radii do not reach a solution of the equations");
}

/// The entries times 2 to the power.
struct FactorRow {
  long power;
  std::vector<long> entries;
};

/// R R' plus a box, where R R' has entries only inside the cones.
class Point {
 public:
  /// It lies in the space `own`, and its image in `other`.
  Point(const ConicProblem& problem, bool is_dual, const Space& own, const Space& other, Reader& in)
      : problem_(problem), is_dual_(is_dual), own_(own), other_(other), is_zero_(problem.variables.size()) {
    while (true) {
      if (in.take("value")) {
        const int i = in.index(own.size()), j = in.index(own.size());
        need(i <= j && own.has(i, j), "a value has no place in the problem");
        const Interval& interval = box_[{i, j}] = {in.number(), in.number()};
        rule(interval.radius >= 0, "a radius is negative");
      } else if (in.take("factor")) {
        const int index = in.index(own.size());
        rule(own.is_square(index), "a factor has a row outside the matrices");
        FactorRow& row = factor_[index] = {in.whole(-kLargestPower, kLargestPower), {}};
        for (int left = in.whole(0, kMostColumns); left > 0; --left)
          row.entries.push_back(in.whole<long>(-kLargestFactorEntry, kLargestFactorEntry));
      } else if (in.take("tight")) {
        tight_.insert(in.index(other.size()));
      } else if (in.take("add")) {
        sums_.push_back({in.index(other.size()), in.index(other.size()), in.number()});
        rule(sums_.back().i != sums_.back().j, "an equation is added to itself");
      } else if (in.take("order")) {
        for (int left = in.count(); left > 0; --left) hint_.push_back(in.index(other.size()));
      } else if (is_dual && in.take("face")) {
        reduce_to_face(in.index(own.size()));
      } else {
        return;
      }
    }
  }

  /// Refuses unless some point of the box is feasible, and encloses its objective. A ray has no constants.
  [[nodiscard]] Interval objective(bool is_ray) const {
    check_in_cones(box_, own_, is_dual_, {});
    Box images = {{kOutside, {}}};
    std::map<Place, Equation> equations;
    for (const Term& term : problem_.terms) {
      const auto [from, to] = is_dual_ ? std::pair(term.row, term.variable) : std::pair(term.variable, term.row);
      if ((is_ray && from == kOutside) || vanishes(term.variable)) continue;
      const auto [centre, radius] = at(from);
      const Number factor = term.value * ((from.first == from.second ? 1 : 2) * (is_dual_ && to != kOutside ? -1 : 1));
      if (must_be_zero(to)) {
        equations[to][kOutside] += factor * centre;
        if (radius != 0) equations[to][from] += factor * radius;
      } else {
        Interval& image = images[to];
        image.centre += factor * centre;
        if (radius != 0) image.radius += abs(factor) * radius;
      }
    }
    Interval value = images.extract(kOutside).mapped();
    for (const auto& [to, from, weight] : sums_) {
      for (const auto& [place, term] : equations[{from, from}]) equations[{to, to}][place] += weight * term;
    }
    check_solvable(equations);
    check_in_cones(images, other_, is_dual_, hint_);
    return value;
  }

 private:
  /// An equality whose terms all have one sign leaves their rows and columns of x zero.
  void reduce_to_face(int row) {
    if (terms_by_row_.empty()) {
      for (const Term& term : problem_.terms) terms_by_row_[term.row].push_back(&term);
    }
    std::vector<int> indices;
    std::set<int> signs;
    bool is_signed = own_.kind(row) == Kind::zero;
    for (const Term* term : terms_by_row_[{row, row}]) {
      const auto [i, j] = term->variable;
      if (term->value == 0 || vanishes(term->variable)) continue;
      is_signed = is_signed && i >= 0 && i == j && other_.is_square(i);
      signs.insert(sgn(term->value));
      if (i >= 0) indices.push_back(i);
    }
    rule(is_signed && signs.size() <= 1, "a row does not force its variables to zero");
    for (const int index : indices) is_zero_[index] = true;
  }

  [[nodiscard]] bool vanishes(Place variable) const {
    return variable != kOutside && (is_zero_[variable.first] || is_zero_[variable.second]);
  }

  [[nodiscard]] bool must_be_zero(Place image) const {
    if (image == kOutside || image.first != image.second) return false;
    return tight_.contains(image.first) || other_.kind(image.first) == (is_dual_ ? Kind::free : Kind::zero);
  }

  [[nodiscard]] Interval at(Place place) const {
    if (place == kOutside) return {1, 0};
    Interval value = box_.contains(place) ? box_.at(place) : Interval();
    const auto one = factor_.find(place.first), other = factor_.find(place.second);
    if (one == factor_.end() || other == factor_.end()) return value;
    const std::vector<long>&left = one->second.entries, &right = other->second.entries;
    Wide product = 0;
    for (std::size_t k = 0; k < std::min(left.size(), right.size()); ++k) product += Wide{left[k]} * right[k];
    value.centre += shifted(integer_of(product), one->second.power + other->second.power);
    return value;
  }

  const ConicProblem& problem_;
  bool is_dual_;
  const Space &own_, &other_;
  Box box_;
  std::map<int, FactorRow> factor_;
  std::set<int> tight_;
  std::vector<Entry> sums_;  // Equation i gains this multiple of equation j.
  std::vector<int> hint_;
  std::vector<bool> is_zero_;  // for each index of the variables
  std::map<Place, std::vector<const Term*>> terms_by_row_;
};

/// Reads points up to the word "end".
inline Claims prove(const ConicProblem& problem, Reader& in) {
  Claims claims;
  std::set<std::string> seen;
  for (std::string kind; (kind = in.word()) != "end";) {
    const bool is_dual = kind == "dual" || kind == "dual-ray", is_ray = kind == "primal-ray" || kind == "dual-ray";
    if ((!is_dual && !is_ray && kind != "primal") || !seen.insert(kind).second) in.fail("expected a new kind of point");
    const Space &own = is_dual ? problem.rows : problem.variables, &other = is_dual ? problem.variables : problem.rows;
    const auto [centre, radius] = Point(problem, is_dual, own, other, in).objective(is_ray);
    rule(!is_ray || (is_dual ? centre < -radius : centre > radius), "a ray's objective has the wrong sign");
    if (is_ray) (is_dual ? claims.is_infeasible : claims.is_dual_infeasible) = true;
    if (!is_ray) (is_dual ? claims.upper : claims.lower) = centre + (is_dual ? 1 : -1) * radius;
  }
  return claims;
}

}  // namespace check
