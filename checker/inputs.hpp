// The four formats of input. Each reader throws Unreadable for all that it cannot be sure of.
#pragma once

#include "conic.hpp"
#include "tree.hpp"

namespace check {

struct Graph {
  int vertices = 0;  // They count from 1.
  std::map<Pair, Number> edges = {};
};

inline Place ordered(Place place) { return std::minmax(place.first, place.second); }

/// Puts the entries in the upper triangle. One that is given in both triangles with one value counts once, if
/// `may_mirror`. Any other repeat could mean several things.
inline void settle_terms(std::vector<Term>& terms, bool may_mirror, const Reader& in) {
  const auto key = [](const Term& term) { return std::pair(ordered(term.row), ordered(term.variable)); };
  std::ranges::sort(terms, {}, [&](const Term& term) { return std::pair(key(term), term.variable); });
  for (std::size_t k = 1; k < terms.size(); ++k) {
    Term &first = terms[k - 1], &second = terms[k];
    if (key(first) != key(second)) continue;
    if (!may_mirror || first.variable == second.variable || first.value != second.value)
      in.fail("an entry is given twice");
    first.value = 0;
  }
  std::erase_if(terms, [](const Term& term) { return term.value == 0; });
  for (Term& term : terms) term = {ordered(term.row), ordered(term.variable), term.value};
}

/// The variables or the rows of a CBF file. The scalars come first, and then the matrices.
struct CbfSide {
  void read_scalars(Reader& in, const std::vector<Number>& exponents) {
    constexpr std::array<std::string_view, 9> kNames = {"F", "L=", "L+", "L-", "Q", "QR", "", "EXP", "EXP*"};
    scalars = in.count();
    for (int left = in.count(); left > 0; --left) {
      const std::string name = in.word();
      auto kind = static_cast<Kind>(std::ranges::find(kNames, name) - kNames.begin());
      std::size_t number = 0;
      if (kind == Kind::power) {
        number = name.starts_with('@') ? std::strtoul(name.c_str() + 1, nullptr, 10) : exponents.size();
        if (number >= exponents.size() || name != "@" + std::to_string(number) + ":POW")
          in.fail("this cone cannot be read");
      }
      const int size = kind > Kind::psd ? in.whole(3, 3) : in.whole(kind == Kind::rotated ? 2 : 1, kLargestSize);
      space.add(kind, size, kind == Kind::power ? exponents[number] : 0);
    }
    if (space.size() != scalars) in.fail("the cones do not have as many scalars as were announced");
  }

  /// `shape` is - for none, s for a scalar and m for a matrix. Returns its cone, or the scalar as one.
  Cone read_owner(Reader& in, char shape) const {
    if (shape == 'm') return space.cones[space.cones.size() - orders.size() + in.whole(0, std::ssize(orders) - 1)];
    return {Kind::free, shape == 's' ? in.whole(0, scalars - 1) : -1, 1, 0};
  }

  Space space;
  int scalars = 0;
  std::vector<int> orders;
};

inline Place read_place(Reader& in, const Cone& owner) {
  if (owner.kind != Kind::psd) return {owner.first, owner.first};
  return {owner.first + in.whole(0, owner.size - 1), owner.first + in.whole(0, owner.size - 1)};
}

inline void read_exponents(Reader& in, std::vector<Number>& exponents) {
  for (int left = Pair{in.count(), in.count()}.first; left > 0; --left) {
    in.whole(2, 2);
    const Number one = in.number(), other = in.number();
    if (one <= 0 || other <= 0) in.fail("a parameter is not positive");
    exponents.emplace_back(one / (one + other));
  }
}

// Row k is  b(k) - <F(k), X> = 0,  and the objective is <F(0), X>.
inline ConicProblem read_sdpa(Reader& in) {
  ConicProblem problem;
  const int rows = in.count();
  in.skip_line();
  const int blocks = in.count();
  in.skip_line();
  for (int k = 0; k < blocks; ++k) {
    const int size = in.whole(-kLargestSize, kLargestSize);
    problem.variables.add(size < 0 ? Kind::positive : Kind::psd, std::abs(size));
  }
  if (!number_in(in.peek())) in.skip_line();
  for (int k = 0; k < rows; ++k) problem.terms.push_back({{k, k}, kOutside, in.number()});
  problem.rows.add(Kind::zero, rows);
  while (!in.peek().empty()) {
    if (!in.starts_line()) in.fail("expected a line of five numbers, as the sparse format has");
    const int row = in.whole(0, rows) - 1;
    const Cone& block = problem.variables.cones[in.whole(1, blocks) - 1];
    const int i = block.first + in.whole(1, block.size) - 1, j = block.first + in.whole(1, block.size) - 1;
    if (!problem.variables.has(i, j)) in.fail("an entry of a diagonal block is off the diagonal");
    problem.terms.push_back({{row, row}, {i, j}, (row < 0 ? 1 : -1) * in.number()});
  }
  settle_terms(problem.terms, true, in);
  return problem;
}

inline ConicProblem read_cbf(Reader& in) {
  const std::map<std::string, std::string_view> shapes = {{"OBJFCOORD", "-m"}, {"OBJACOORD", "-s"}, {"OBJBCOORD", "--"},
                                                          {"FCOORD", "sm"},    {"ACOORD", "ss"},    {"BCOORD", "s-"},
                                                          {"HCOORD", "ms"},    {"DCOORD", "m-"}};
  CbfSide variables, rows;
  std::vector<Number> exponents;
  std::set<std::string> seen;
  bool minimises = false;
  while (!in.peek().empty() && !shapes.contains(in.peek())) {
    const std::string section = in.word();
    if (!seen.insert(section).second) in.fail("a section comes twice");
    if (section == "VER") {
      in.whole(1, 4);
    } else if (section == "OBJSENSE") {
      if (!(minimises = in.take("MIN")) && !in.take("MAX")) in.fail("expected MIN or MAX");
    } else if (section == "POWCONES") {
      read_exponents(in, exponents);
    } else if (section == "VAR" || section == "CON") {
      (section == "VAR" ? variables : rows).read_scalars(in, exponents);
    } else if (section == "PSDVAR" || section == "PSDCON") {
      for (int left = in.count(); left > 0; --left)
        (section == "PSDVAR" ? variables : rows).orders.push_back(in.count());
    } else {
      in.fail("this section cannot be read");
    }
  }
  if (!seen.contains("OBJSENSE")) in.fail("the file has no OBJSENSE");
  for (const int order : variables.orders) variables.space.add(Kind::psd, order);
  for (const int order : rows.orders) rows.space.add(Kind::psd, order);
  std::vector<Term> terms;
  while (!in.peek().empty()) {
    const auto section = shapes.find(in.word());
    if (section == shapes.end()) in.fail("expected a section of data");
    const std::string_view shape = section->second;
    for (int left = shape == "--" ? 1 : in.count(); left > 0; --left) {
      const Cone row = rows.read_owner(in, shape[0]), variable = variables.read_owner(in, shape[1]);
      const int sign = minimises && shape[0] == '-' ? -1 : 1;
      terms.push_back({read_place(in, row), read_place(in, variable), sign * in.number()});
    }
  }
  settle_terms(terms, false, in);
  return {std::move(variables.space), std::move(rows.space), std::move(terms), minimises};
}

/// The sum of weight * x[i] * x[j], where (0, 0) stands for the constant.
using Polynomial = std::map<Pair, Number>;

/// x[i] x[j] = (d(0, i) + d(0, j) - d(i, j)) / 2
inline void add_objective(const Polynomial& polynomial, int sign, DiscreteProblem& problem) {
  for (const auto& [pair, weight] : polynomial) {
    const auto [i, j] = pair;
    if (i == 0) problem.constant += sign * weight;
    problem.add(0, i, sign * weight / 2);
    problem.add(0, j, sign * weight / 2);
    problem.add(i, j, -sign * weight / 2);
  }
}

/// In whole numbers. A side that it lacks is the end of its range.
inline Row row_of(Polynomial left, const std::string& relation, const Number& side) {
  const Number rest = side - left[{0, 0}];
  std::erase_if(left, [](const auto& term) { return term.first.first == 0 || term.second == 0; });
  Integer denominator = 1;
  for (const auto& [pair, weight] : left) denominator = lcm(denominator, weight.get_den());
  Row row;
  for (const auto& [pair, weight] : left) row.terms[pair] = Number(weight * denominator).get_num();
  std::tie(row.lower, row.upper) = row.range();
  if (relation != "<=") row.lower = -floor_of(-rest * denominator);
  if (relation != ">=") row.upper = floor_of(rest * denominator);
  return row;
}

/// Up to a relation or a semicolon. ~x is 1 - x.
inline Polynomial read_sum(Reader& in, std::map<std::string, int>& variables) {
  const auto is_next = [&](std::string_view letters) {
    return !in.peek().empty() && letters.find(in.peek()[0]) != std::string::npos;
  };
  Polynomial sum;
  while (!is_next(";<>=")) {
    const int sign = in.take("+") || !in.take("-") ? 1 : -1;
    Polynomial product = {{{0, 0}, sign * in.number()}};
    for (int degree = 1; !is_next(";<>=+-.0123456789"); ++degree) {
      const std::string word = in.word();
      if (degree > 2 || word == "~") in.fail("expected a term of at most two variables");
      const bool is_negated = word.starts_with('~');
      const int variable = variables.emplace(word.substr(is_negated ? 1 : 0), variables.size() + 1).first->second;
      for (const auto& [pair, weight] : std::exchange(product, is_negated ? product : Polynomial()))
        product[std::minmax({pair.first == 0 ? variable : pair.first, variable})] += is_negated ? -weight : weight;
    }
    for (const auto& [pair, weight] : product) sum[pair] += weight;
  }
  return sum;
}

/// The edges, or the pairs without one, in order.
inline std::vector<Pair> pairs_of(const Graph& graph, bool complement) {
  constexpr int kMostVertices = 3000;
  need(!complement || graph.vertices <= kMostVertices, "the complement exceeds the checker's limits");
  std::vector<Pair> pairs;
  for (const auto& [pair, weight] : complement ? Polynomial() : graph.edges) pairs.push_back(pair);
  for (int u = 1; complement && u <= graph.vertices; ++u) {
    for (int v = u + 1; v <= graph.vertices; ++v) {
      if (!graph.edges.contains({u, v})) pairs.emplace_back(u, v);
    }
  }
  return pairs;
}

inline Graph read_rudy(Reader& in) {
  Graph graph{in.count()};
  for (int left = in.count(); left > 0; --left) {
    if (!in.starts_line()) in.fail("expected a line with two vertices and a weight");
    const int u = in.whole(1, graph.vertices), v = in.whole(1, graph.vertices);
    const Number weight = in.starts_line() ? 1 : in.number();
    if (u != v && !graph.edges.emplace(std::minmax(u, v), weight).second) in.fail("an edge is given twice");
  }
  if (!in.peek().empty()) in.fail("there are more edges than the first line says");
  return graph;
}

/// The first `announced` variables are x1, x2 and so on. Others follow as they appear.
inline DiscreteProblem read_opb(Reader& in, int announced) {
  std::map<std::string, int> variables;
  for (int k = 1; k <= announced; ++k) variables["x" + std::to_string(k)] = k;
  DiscreteProblem problem;
  problem.minimises = !in.take("max:");
  if (!problem.minimises || in.take("min:")) {
    add_objective(read_sum(in, variables), problem.minimises ? -1 : 1, problem);
    if (!in.take(";")) in.fail("expected ';'");
  }
  while (!in.peek().empty()) {
    const Polynomial left = read_sum(in, variables);
    const std::string relation = in.word();
    const int sign = in.take("+") || !in.take("-") ? 1 : -1;
    problem.rows.push_back(row_of(left, relation, sign * in.number()));
    if ((relation != ">=" && relation != "<=" && relation != "=") || !in.take(";"))
      in.fail("expected a relation, a number and ';'");
  }
  problem.vertices = static_cast<int>(variables.size());
  return problem;
}

inline DiscreteProblem cut_problem(const Graph& graph, int parts, bool is_balanced) {
  DiscreteProblem problem{graph.vertices, parts, is_balanced, 0, graph.edges, {}, is_balanced};
  for (auto& [pair, weight] : problem.objective) weight *= is_balanced ? -1 : 1;
  return problem;
}

inline DiscreteProblem stable_problem(const Graph& graph, bool complement) {
  DiscreteProblem problem{graph.vertices};
  for (int v = 1; v <= graph.vertices; ++v) problem.add(0, v, 1);
  for (const auto& [u, v] : pairs_of(graph, complement)) problem.rows.push_back({{{{u, u}, 1}, {{v, v}, 1}}, 0, 1});
  return problem;
}

inline DiscreteProblem cluster_problem(const Graph& graph, int size) {
  DiscreteProblem problem{.vertices = graph.vertices, .rows = {{{}, size, size}}};
  add_objective(graph.edges, 1, problem);
  for (int v = 1; v <= graph.vertices; ++v) problem.rows[0].terms[{v, v}] = 1;
  return problem;
}

// The largest sum of Y(v, v) over the vertices, where Y is psd, Y(n, n) = 1, Y(u, v) = 0 on the edges, and
// Y(v, v) = Y(v, n). Here the vertices count from 0. See Grotschel, Lovasz and Schrijver (1988), section 9.3.
inline ConicProblem theta_problem(const Graph& graph, bool complement) {
  const int n = graph.vertices;
  ConicProblem problem{.terms = {{{0, 0}, kOutside, 1}, {{0, 0}, {n, n}, -1}}};
  int row = 1;
  for (const auto& [u, v] : pairs_of(graph, complement)) {
    problem.terms.push_back({{row, row}, {u - 1, v - 1}, -1});
    ++row;
  }
  for (int v = 0; v < n; ++v, ++row) {
    problem.terms.push_back({kOutside, {v, v}, 1});
    problem.terms.push_back({{row, row}, {v, v}, -1});
    problem.terms.push_back({{row, row}, {v, n}, Number(1, 2)});
  }
  problem.variables.add(Kind::psd, n + 1);
  problem.rows.add(Kind::zero, row);
  return problem;
}

}  // namespace check
