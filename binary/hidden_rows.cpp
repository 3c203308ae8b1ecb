#include "binary/hidden_rows.hpp"

#include <set>

#include "binary/components.hpp"
#include "binary/row_multiples.hpp"
#include "binary/solve.hpp"
#include "graph/node/node_problem.hpp"
#include "graph/rounding.hpp"
#include "specbundle/solver.hpp"

namespace specbundle::binary {
namespace {

using graph::Form;

constexpr double kRelaxationTolerance = 1e-8;
constexpr Index kRelaxationIterations = 30;
// Of the elimination that makes the eigenvectors sparse, and of their rounding to integers.
constexpr double kLeastPivot = 3e-3;
constexpr double kNearlyWhole = 0.1;
constexpr int kLargestDenominator = 10'000;

/// The pairs of variables whose product is such a penalty. `terms` is the graph of an IntegerGraph.
std::set<std::pair<int, int>> barred_pairs(const graph::IntegerGraph& terms) {
  std::vector<double> sizes(terms.graph.vertices, terms.error / terms.unit);
  for (const auto& [u, v, weight] : terms.graph.edges) {
    if (u > 0 && weight < 0) continue;
    for (const int end : {u, v}) sizes[end] += std::abs(weight);
  }
  std::set<std::pair<int, int>> pairs;
  for (const auto& [u, v, weight] : terms.graph.edges) {
    if (u > 0 && -weight > kOutstanding * std::max(sizes[u], sizes[v])) pairs.emplace(u - 1, v - 1);
  }
  return pairs;
}

/// The reduced row echelon form, with variable 0 last. That makes it the same for any basis.
Matrix echelon_form(Matrix rows) {
  Index rank = 0;
  for (Index col = 1; col < rows.cols() && rank < rows.rows(); ++col) {
    Index pivot = 0;
    if (rows.col(col).tail(rows.rows() - rank).cwiseAbs().maxCoeff(&pivot) < kLeastPivot) continue;
    rows.row(rank).swap(rows.row(rank + pivot));
    rows.row(rank) /= rows(rank, col);
    Vector factors = rows.col(col);
    factors[rank] = 0;
    rows -= dense::product(factors, rows.row(rank++));
  }
  return rows.topRows(rank);
}

Form sparse(const Vector& vector) {
  Form form;
  for (int index = 0; index < vector.size(); ++index) {
    if (vector[index] != 0) form.push_back({index, vector[index]});
  }
  return form;
}

/// Adds rows to each other while that shortens them, since probing learns most from short ones.
void shorten(std::vector<Vector>& rows) {
  const auto length = [](const Vector& row) { return (row.tail(row.size() - 1).array() != 0).count(); };
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (Vector& row : rows) {
      for (const Vector& other : rows) {
        const Vector sum = row - std::copysign(1.0, row.tail(row.size() - 1).dot(other.tail(row.size() - 1))) * other;
        if (&other == &row || length(sum) >= length(row)) continue;
        row = sum;
        has_changed = true;
      }
    }
  }
}

/// The vectors a with a'z = 0 for every z whose objective reaches that of `known`.
std::vector<Vector> proved_null_vectors(const Graph& cut_form, const std::vector<int>& known, const Budget& budget) {
  const graph::NodeSdp sdp = graph::cut_sdp(cut_form, 1, {cut_form.vertices, {}});
  const Result relaxed = solve(
      graph::node_problem(sdp, {}),
      budget.for_set_up(
          {.tolerance = kRelaxationTolerance, .iteration_limit = kRelaxationIterations, .attain = Attain::never}));
  const double value = graph::cut_weight(cut_form, known);
  Matrix slack = -graph::DenseSdp(sdp).objective;
  slack.diagonal() = relaxed.dual.array() + std::abs(sdp.constant.value + relaxed.dual.sum() - value) / sdp.order +
                     kRelaxationTolerance * graph::scale_of(cut_form);
  const proof::Bound bound = proof::prove_unit_diagonal(sdp.constant, slack);
  if (!bound) return {};
  const dense::Eigenpairs pairs = dense::eigenpairs(slack);
  Index count = 0;
  if (!(pairs.values.head(sdp.order - 1).cwiseQuotient(pairs.values.tail(sdp.order - 1)).maxCoeff(&count) >
        kOutstanding))
    return {};
  const Matrix candidates = echelon_form(pairs.vectors.leftCols(count + 1).transpose());
  const proof::LeastCosts least_cost(slack);
  std::vector<Vector> proved;
  for (Index k = 0; k < candidates.rows(); ++k) {
    for (int denominator = 1; denominator <= kLargestDenominator; ++denominator) {
      const Vector scaled = denominator * candidates.row(k).transpose();
      Vector whole = scaled.array().round();
      if (!((scaled - whole).tail(sdp.order - 1).lpNorm<Eigen::Infinity>() < kNearlyWhole)) continue;
      whole[0] = 0;
      for (int v = 1; v < sdp.order; ++v) whole[0] -= known[v] == known[0] ? whole[v] : -whole[v];
      // It vanishes at the known z, so its product with any z is even.
      if ((bound + proof::Bound::counted({-least_cost(sparse(whole), 2)})).value() < value) proved.push_back(whole);
      break;
    }
  }
  shorten(proved);
  return proved;
}

graph::IntegerGraph whole_terms(const Qubo& problem, bool maximise) {
  return graph::to_integers(term_graph(problem, maximise ? 1 : -1), 1, -kInfinity, step_of(problem));
}

}  // namespace

std::optional<BinaryProgram> with_hidden_rows(const Qubo& problem, bool maximise, const Budget& budget) {
  if (problem.variables < graph::kLargestEnumerated || problem.variables >= graph::kLargestDense) return {};
  const graph::IntegerGraph terms = whole_terms(problem, maximise);
  const Graph cut_form = cut_form_of(terms.graph.vertices, terms_of(terms.graph));
  if (graph::scale_of(cut_form) < kHarmlessScale * graph::cut_divisor(terms.graph, 3)) return {};

  BinaryProgram program{problem, {}, maximise};
  const std::set<std::pair<int, int>> barred = barred_pairs(terms);
  std::erase_if(program.objective.terms,
                [&](const Entry& term) { return barred.contains(std::minmax(term.row, term.col)); });
  for (const auto& [one, other] : barred) program.rows.push_back({{{one, one, 1}, {other, other, 1}}, -kInfinity, 1});

  // The search rounds what is left of the objective just as this does, and allows for that in its bound.
  const std::vector<int> known =
      graph::round_factor(cut_form, Factor::Zero(cut_form.vertices, 1), {.attempts = 1, .thorough = true}).part;
  const auto is_broken = [&](const auto& pair) {
    return known[pair.first + 1] != known[0] && known[pair.second + 1] != known[0];
  };
  if (std::ranges::none_of(barred, is_broken)) {
    const Graph rest = cut_form_of(cut_form.vertices, terms_of(whole_terms(program.objective, maximise).graph));
    for (const Vector& a : proved_null_vectors(rest, known, budget)) {
      BinaryRow& row = program.rows.emplace_back(BinaryRow{{}, a.sum() / 2, a.sum() / 2});
      for (const auto [index, value] : sparse(a.tail(problem.variables))) row.terms.push_back({index, index, value});
    }
  }
  return program.rows.empty() ? std::nullopt : std::optional(std::move(program));
}

}  // namespace specbundle::binary
