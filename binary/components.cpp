#include "binary/components.hpp"

#include <numeric>

#include "binary/probing.hpp"
#include "binary/row_multiples.hpp"

namespace specbundle::binary {

Graph term_graph(const Qubo& objective, double sign) {
  Graph graph{objective.variables + 1, {}, objective.relative_error, objective.absolute_error};
  graph.edges.reserve(objective.terms.size());
  for (const auto& [row, col, value] : objective.terms)
    graph.edges.push_back({row == col ? 0 : row + 1, col + 1, sign * value});
  return graph;
}

std::vector<Term> terms_of(const Graph& whole) {
  std::vector<Term> terms;
  terms.reserve(whole.edges.size());
  for (const auto& [u, v, weight] : whole.edges) terms.push_back({u == 0 ? v : u, v, static_cast<Wide>(weight)});
  return terms;
}

Components::Components(const Graph& terms, const Rows& rows, double step, double tolerance, const Guidance* guidance,
                       bool is_certified)
    : WholeProgram(terms, 1, -kInfinity, step, tolerance), contraction_(terms.vertices, {}), settled_(terms.vertices) {
  std::vector<Term> objective = terms_of(std::exchange(integers_.graph, {}));
  Rows own = binary::joined(contracted(rows, contraction_));
  if (is_certified) state_weights(cut_form_of(terms.vertices, objective), 1, std::identity());
  const bool has_empty_row = !own.empty() && own[0].terms.empty();  // It cannot hold.
  if (guidance != nullptr || (is_certified && has_empty_row)) {
    keep_whole(std::move(objective), std::move(own), guidance);
  } else if (is_certified) {
    take_apart(objective, std::move(own));
  } else {
    reduce(std::move(objective), std::move(own));
  }
  for (std::size_t k = 0; k < members_.size() && is_certified; ++k) Statement(statements_, "piece").list(members_[k]);
}

void Components::keep_whole(std::vector<Term> objective, Rows rows, const Guidance* guidance) {
  members_.emplace_back(contraction_.order());
  std::iota(members_[0].begin(), members_[0].end(), 0);
  search::Pieces pieces;
  pieces.push_back(
      std::make_unique<BinaryPiece>(contraction_.order(), std::move(objective), std::move(rows), guidance));
  set_pieces(std::move(pieces));
}

void Components::reduce(std::vector<Term> objective, Rows rows) {
  std::vector<Merge> merges;
  std::optional<Probed> probed = Probed::of(rows, contraction_.order(), merges);
  if ((is_infeasible_ = !probed)) return;
  contraction_ = probed->contraction;
  probed->rows.resize(rows.size());
  rows = binary::joined(std::move(probed->rows));
  const Wide fixed = contract(objective, contraction_);
  constant_ = static_cast<double>(fixed + remove_row_multiples(contraction_.order(), objective, rows));
  take_apart(objective, std::move(rows));
}

void Components::take_apart(const std::vector<Term>& objective, Rows rows) {
  const int order = contraction_.order();
  search::Ties links(order);
  std::vector<bool> is_linked(order);
  const auto link = [&](int anchor, const Term& term) {
    for (const int variable : {term.first, term.second}) {
      links.add(anchor, variable, false);
      is_linked[variable] = true;
    }
  };
  for (const Term& term : objective) {
    if (!term.is_linear()) link(term.first, term);
  }
  for (const WholeRow& row : rows) {
    for (const Term& term : row.terms) link(row.terms[0].first, term);
  }
  std::vector<int> piece_of(order), place(order);
  for (int variable = 1; variable < order; ++variable) {
    if (!is_linked[variable]) continue;
    const int root = links.root(variable).row;
    if (root == variable) members_.push_back({0});
    piece_of[variable] = root == variable ? static_cast<int>(members_.size()) - 1 : piece_of[root];
    place[variable] = static_cast<int>(members_[piece_of[variable]].size());
    members_[piece_of[variable]].push_back(variable);
  }
  const auto renumbered = [&](const Term& term) { return Term{place[term.first], place[term.second], term.weight}; };
  std::vector<std::vector<Term>> objectives(members_.size());
  for (const Term& term : objective) {
    if (is_linked[term.first]) {
      objectives[piece_of[term.first]].push_back(renumbered(term));
    } else if (term.weight > 0) {
      settled_[term.first] = 1;
      constant_ += static_cast<double>(term.weight);
    }
  }
  std::vector<Rows> own_rows(members_.size());
  for (WholeRow& row : rows) {
    Rows& own = own_rows[piece_of[row.terms[0].first]];
    std::ranges::transform(row.terms, row.terms.begin(), renumbered);
    own.push_back(std::move(row));
  }
  search::Pieces pieces;
  for (std::size_t k = 0; k < members_.size(); ++k)
    pieces.push_back(
        std::make_unique<BinaryPiece>(members_[k].size(), std::move(objectives[k]), std::move(own_rows[k])));
  set_pieces(std::move(pieces));
}

std::vector<int> Components::joined(const std::vector<search::Solution>& solutions) const {
  std::vector<int> values = settled_;
  for (std::size_t k = 0; k < members_.size(); ++k) {
    for (std::size_t place = 0; place < members_[k].size(); ++place)
      values[members_[k][place]] = solutions[k].sides[place];
  }
  std::vector<int> x = contraction_.expand(values);
  x.erase(x.begin());
  return x;
}

std::vector<search::Solution> Components::split(const std::vector<int>& solution) const {
  std::vector<search::Solution> solutions;
  for (std::size_t k = 0; k < members_.size(); ++k) {
    std::vector<int> x;
    for (const int row : members_[k]) x.push_back(row == 0 ? 0 : solution[contraction_.first(row) - 1]);
    solutions.push_back(static_cast<const BinaryPiece&>(*pieces()[k]).solution_of(std::move(x)));
  }
  return solutions;
}

}  // namespace specbundle::binary
