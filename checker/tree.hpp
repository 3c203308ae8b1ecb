// A discrete problem, and the reductions, trees and solutions that bound its optimum.
//
// At every moment, the objective of every solution is at most
//   constant + unit * (the weights that are left) + the sum over the pieces of their unit times their objective,
// and a piece's objective is at most the largest bound of its open nodes and of all that it has closed.
#pragma once

#include "combination.hpp"

namespace check {

/// Gives each of the vertices from 1 to `vertices` one of `parts` labels, and vertex 0 the label 0. It maximises the
/// constant plus the sum of weight * d(u, v), as in node.hpp.
struct DiscreteProblem {
  void add(int u, int v, const Number& weight) {
    if (u != v) objective[std::minmax(u, v)] += weight;
  }

  int vertices = 0, parts = 2;
  bool is_balanced = false;  // No part has more than vertices / parts of them, rounded up.
  Number constant = 0;
  std::map<Pair, Number> objective = {};
  std::vector<Row> rows = {};
  bool minimises = false;  // Its objective has been negated.
};

/// What holds for a sum of weights times d, whatever the labels.
struct Values {
  /// With two parts it is also the sum of degree * x[v] over the vertices, less 2 weight * x[u] x[v] over the edges.
  Values(const std::vector<Entry>& edges, int vertices, int parts) {
    std::vector<Number> degrees(parts == 2 ? vertices : 0);
    const auto add = [&](const Number& term) {
      (term < 0 ? least : most) += term;
      divisor = Number(gcd(divisor.get_num(), term.get_num())) / lcm(divisor.get_den(), term.get_den());
    };
    Number gains;
    for (const auto& [u, v, weight] : edges) {
      gains += gain(weight);
      if (parts > 2 || (u > 0 && v > 0)) add(parts > 2 ? weight : Number(-2 * weight));
      if (parts == 2 && u > 0) degrees[u] += weight;
      if (parts == 2 && v > 0) degrees[v] += weight;
    }
    std::ranges::for_each(degrees, add);
    most = std::min(most, gains);
  }

  [[nodiscard]] Number round_down(const Number& x) const { return divisor == 0 ? x : floor_of(x / divisor) * divisor; }

  Number least, most, divisor;
};

struct Tree {
  Piece piece;
  Number unit;
  Values values;
  std::map<std::string, Node> open = {};
  Bound closed = {};
};

class Search {
 public:
  Search(const DiscreteProblem& problem, Reader& in)
      : problem_(problem),
        in_(in),
        capacity_((problem.vertices + problem.parts - 1) / problem.parts),
        around_((problem.is_balanced ? capacity_ * problem.parts : problem.vertices) + 1),
        locals_(around_.size(), -1),
        rows_(normal_form(problem.rows)),
        constant_(problem.constant) {
    for (const auto& [pair, weight] : problem.objective) add(pair.first, pair.second, weight);
    for (int number = 0; const Row& row : rows_)
      rows_at_[row.terms.empty() ? 0 : row.terms.begin()->first.first].push_back(number++);
  }

  Claims run() {
    const std::map<std::string, void (Search::*)()> statements = {
        {"weights", &Search::replace_weights}, {"follow", &Search::follow}, {"star", &Search::replace_star},
        {"piece", &Search::add_piece},         {"node", &Search::visit},    {"solution", &Search::check_solution}};
    const bool rounds = in_.take("round");
    for (std::string word; (word = in_.word()) != "end"; (this->*statements.at(word))()) {
      if (!statements.contains(word)) in_.fail("expected a statement");
    }
    return conclude(rounds);
  }

 private:
  int read_vertex() { return in_.index(around_.size()); }

  void add(int u, int v, const Number& weight) {
    if (u != v && (around_[u][v] += weight) == 0) around_[u].erase(v);
    if (u != v && (around_[v][u] += weight) == 0) around_[v].erase(u);
  }

  /// Returns them.
  std::map<int, Number> remove_edges(int vertex) {
    for (const auto& [head, weight] : around_[vertex]) around_[head].erase(vertex);
    return std::exchange(around_[vertex], {});
  }

  /// Each edge counts as cut if that gains.
  void give_up_weights() {
    for (int vertex = 0; vertex < std::ssize(around_); ++vertex) {
      for (const auto& [head, weight] : remove_edges(vertex)) constant_ += unit_ * gain(weight);
    }
  }

  void replace_weights() {
    need(!std::exchange(has_new_weights_, true), "the weights are replaced twice");
    const Number unit = in_.number();
    rule(unit > 0, "the unit is not positive");
    std::vector<Entry> edges;
    for (int left = in_.count(); left > 0; --left) edges.push_back({read_vertex(), read_vertex(), in_.number()});
    for (const auto& [u, v, weight] : edges) add(u, v, -weight * unit);
    give_up_weights();
    unit_ = unit;
    for (const auto& [u, v, weight] : edges) add(u, v, weight);
  }

  /// The vertex is taken to be opposite its leader if their edge gains, and else beside it. Otherwise it loses that
  /// edge's size, and gains at most the sizes of its other edges.
  void follow() {
    const int vertex = read_vertex(), leader = read_vertex();
    rule(problem_.parts == 2, "only a cut into two parts has this reduction");
    need(vertex != leader, "a vertex follows itself");
    std::map<int, Number> edges = remove_edges(vertex);
    const bool is_opposite = edges[leader] > 0;
    Number others = -2 * abs(edges[leader]);
    for (const auto& [head, weight] : edges) {
      others += abs(weight);
      if (is_opposite) constant_ += unit_ * weight;
      add(leader, head, is_opposite ? -weight : weight);
    }
    constant_ += unit_ * gain(others);
  }

  /// What a vertex of degree 3 gains on its better side depends only on which neighbour is alone, if any.
  void replace_star() {
    const std::map<int, Number> around = remove_edges(read_vertex());
    rule(problem_.parts == 2, "only a cut into two parts has stars");
    need(around.size() == 3, "a star does not have three edges");
    const std::vector<std::pair<int, Number>> edges(around.begin(), around.end());
    const Number total = edges[0].second + edges[1].second + edges[2].second;
    const auto alone = [&](int k) -> Number { return (total + abs(total - 2 * edges[k].second)) / 2 - gain(total); };
    const Number half = (alone(0) + alone(1) + alone(2)) / 2;
    for (int k = 0; k < 3; ++k) add(edges[(k + 1) % 3].first, edges[(k + 2) % 3].first, half - alone(k));
    constant_ += unit_ * gain(total);
  }

  /// It takes the edges and the rows that lie among its vertices, and numbers those as they are listed.
  void add_piece() {
    std::vector<int> vertices;
    for (int left = in_.whole(1, kLargestSize); left > 0; --left) {
      vertices.push_back(read_vertex());
      const int earlier = std::exchange(locals_[vertices.back()], 2 * static_cast<int>(vertices.size()) - 2);
      rule(earlier < 0, "a piece has a vertex twice");
    }
    const int size = static_cast<int>(vertices.size());
    Piece piece{problem_.parts, problem_.is_balanced && size + 1 == std::ssize(around_) && locals_[0] < 0};
    std::set<int> rows;
    for (int local = 0; const int vertex : vertices) {
      if (vertices[0] == 0) rows.insert(rows_at_[vertex].begin(), rows_at_[vertex].end());
      // Many pieces may share the first vertex, and its edges are found from their other ends.
      for (const auto& [head, weight] : local > 0 ? around_[vertex] : std::map<int, Number>()) {
        if (locals_[head] < 0) continue;
        piece.objective.push_back({local, locals_[head] / 2, weight});
        add(vertex, head, -weight);
      }
      ++local;
    }
    const auto inside = [&](const auto& t) { return std::min(locals_[t.first.first], locals_[t.first.second]) >= 0; };
    for (const int row : rows) {
      if (std::ranges::all_of(rows_[row].terms, inside)) piece.rows.push_back(rows_[row].substituted(locals_));
    }
    Values values(piece.objective, size, piece.parts);
    Node root{{}, {}, values.most};
    for (int local = 0; local < size; ++local) root.members.push_back(2 * local);
    for (const int vertex : vertices) locals_[vertex] = -1;
    trees_.push_back({std::move(piece), unit_, std::move(values), {{"0", std::move(root)}}});
  }

  /// A tie holds if the rows refute each way to break it, with either label of one more group.
  std::vector<Tie> read_forced_ties(Groups& groups) {
    std::vector<Tie> ties;
    for (int left = in_.count(); left > 0; --left) {
      const Tie tie = ties.emplace_back(groups.read_tie(in_));
      const auto holds = [&](const std::vector<int>& labels) {
        return (labels[tie.first] != labels[tie.second / 2]) == (tie.second % 2 == 1);
      };
      rule(groups.holds_in_all_cases({tie.first, tie.second / 2, in_.index(groups.count)}, holds),
           "the rows do not force a tie");
      if (tie.first == 0 && !groups.piece.rows.empty()) groups.propagator.fix(tie.second / 2, tie.second % 2);
    }
    return ties;
  }

  /// The node's ties last only until the next statement that is not its own. Its bound stays.
  void visit() {
    Tree& tree = trees_[in_.index(trees_.size())];
    const auto stored = tree.open.find(in_.word());
    need(stored != tree.open.end(), "there is no such open node");
    Bound& bound = stored->second.bound;
    std::optional<Groups> groups(std::in_place, tree.piece, stored->second);
    const auto tie = [&](const std::vector<Tie>& ties) {
      Node next = groups->with_ties(ties);
      if (!next.bound || groups->propagator.has_failed()) bound.reset();
      groups.emplace(tree.piece, std::move(next));
    };
    while (true) {
      if (in_.take("probe")) {
        tie(read_forced_ties(*groups));
      } else if (in_.take("cases")) {
        bound = std::min(bound, groups->best_case());
      } else if (in_.take("bound")) {
        const Combination sum(*groups, in_);
        bound = std::min(bound, sum.bound());
        std::vector<Tie> ties;
        for (int left = in_.take("fix") ? in_.count() : 0; left > 0; --left)
          tree.closed = std::max(tree.closed, sum.bound_without(ties.emplace_back(groups->read_tie(in_))));
        if (!ties.empty()) tie(ties);
      } else {
        break;
      }
    }
    if (in_.take("leaf")) {
      tree.closed = std::max(tree.closed, tree.open.extract(stored).mapped().bound);
    } else if (in_.take("branch")) {
      const Bound inherited = tree.open.extract(stored).mapped().bound;
      const int one = in_.index(groups->count), other = in_.index(groups->count);
      for (const int is_opposite : {0, 1}) {
        Node child = groups->with_ties({{one, 2 * other + is_opposite}});
        child.bound = inherited;
        rule(tree.open.emplace(in_.word(), std::move(child)).second, "two open nodes have one name");
      }
    }
  }

  void check_solution() {
    std::vector<int> labels = {0}, sizes(problem_.parts);
    for (int left = problem_.vertices; left > 0; --left) ++sizes[labels.emplace_back(in_.index(problem_.parts))];
    rule(!problem_.is_balanced || std::ranges::max(sizes) <= capacity_, "a part of the solution is too large");
    for (const Row& row : problem_.rows) {
      Integer sum;
      for (const auto& [pair, weight] : row.terms) sum += labels[pair.first] * labels[pair.second] * weight;
      rule(sum >= row.lower && sum <= row.upper, "the solution breaks a row");
    }
    claims_.lower = problem_.constant + weight_apart(problem_.objective, labels);
  }

  Claims conclude(bool rounds) {
    give_up_weights();
    for (const Tree& tree : trees_) {
      Bound bound = tree.closed;
      for (const auto& [name, node] : tree.open) bound = std::max(bound, node.bound);
      if (bound && rounds) bound = tree.values.round_down(*bound);
      claims_.is_infeasible = claims_.is_infeasible || !bound || *bound < tree.values.least;
      constant_ += tree.unit * bound.value_or(0);
    }
    std::vector<Entry> edges;
    for (const auto& [pair, weight] : problem_.objective) edges.push_back({pair.first, pair.second, weight});
    const Values values(edges, problem_.vertices + 1, problem_.parts);
    if (rounds) constant_ = problem_.constant + values.round_down(constant_ - problem_.constant);
    if (!claims_.is_infeasible) claims_.upper = constant_;
    return claims_;
  }

  const DiscreteProblem& problem_;
  Reader& in_;
  int capacity_;
  std::vector<std::map<int, Number>> around_;  // With equal parts, vertices without edges fill them up.
  std::vector<Member> locals_;                 // in the piece that is being made
  std::vector<Row> rows_;
  std::map<int, std::vector<int>> rows_at_;  // by their first variable
  Number constant_, unit_ = 1;
  bool has_new_weights_ = false;
  std::vector<Tree> trees_;
  Claims claims_;
};

/// Reads statements up to the word "end".
inline Claims prove(const DiscreteProblem& problem, Reader& in) { return Search(problem, in).run(); }

}  // namespace check
