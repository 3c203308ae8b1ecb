#include "binary/binary_piece.hpp"

#include <numeric>

#include "base/stopwatch.hpp"
#include "binary/binary_node.hpp"
#include "binary/lifted_rows.hpp"
#include "binary/propagator.hpp"
#include "graph/exact/cut_relaxation.hpp"
#include "graph/rounding.hpp"

namespace specbundle::binary {
namespace {

constexpr int kBinaryKind = graph::kKindsOfCuts;
constexpr double kFirstFlips = 30;  // for each variable

/// Of the objective without what the equalities make constant, such as a penalty on them.
double projected_scale(const Graph& cut_form, const Rows& rows) {
  if (cut_form.vertices > graph::kLargestDense) return graph::scale_of(cut_form);
  const Contraction whole(cut_form.vertices, {});
  graph::NodeSdp sdp = graph::cut_sdp(cut_form, 1, whole);
  const LiftedRows lifted({whole, rows}, sdp);
  return graph::DenseSdp(sdp).scale();
}

void write_wide(search::ByteWriter& out, Wide number) {
  out.word(static_cast<std::uint64_t>(number));
  out.word(static_cast<std::uint64_t>(number >> 64U));
}

Wide read_wide(search::ByteReader& in) {
  const std::uint64_t low = in.word();
  return static_cast<std::int64_t>(in.word()) * (Wide{1} << 64U) + low;
}

void write_terms(search::ByteWriter& out, const std::vector<Term>& terms) {
  out.count(terms.size());
  for (const auto& [first, second, weight] : terms) {
    out.count(first);
    out.count(second);
    write_wide(out, weight);
  }
}

std::vector<Term> read_terms(search::ByteReader& in) {
  std::vector<Term> terms(in.length());
  for (Term& term : terms) term = {static_cast<int>(in.count()), static_cast<int>(in.count()), read_wide(in)};
  return terms;
}

}  // namespace

// x(i) x(j) = (x(i) + x(j) - [they differ]) / 2, and x(i) = [it differs from variable 0].
Graph cut_form_of(int order, const std::vector<Term>& objective) {
  Graph graph{order};
  std::vector<double> linear(order);
  for (const auto& [first, second, weight] : objective) {
    const double half = static_cast<double>(weight) / 2;
    for (const int variable : {first, second}) linear[variable] += half;
    if (first != second) graph.edges.push_back({first, second, -half});
  }
  for (int variable = 1; variable < order; ++variable) {
    if (linear[variable] != 0) graph.edges.push_back({0, variable, linear[variable]});
  }
  return graph;
}

std::int64_t divisor_of(const std::vector<Term>& objective) {
  std::int64_t divisor = 0;
  for (const Term& term : objective) divisor = std::gcd(divisor, static_cast<std::int64_t>(term.weight));
  return std::max<std::int64_t>(divisor, 1);
}

BinaryPiece::BinaryPiece(int order, std::vector<Term> objective, Rows rows, const Guidance* guidance)
    : objective_(std::move(objective)),
      cut_form_(cut_form_of(order, objective_)),
      rows_(std::move(rows)),
      tabu_search_(cut_form_, rows_),
      guidance_(guidance) {
  for (const Term& term : objective_) (term.weight < 0 ? least_ : most_) += static_cast<double>(term.weight);
  pruning.divisor = real(divisor_of(objective_));
  scale_ = std::max(projected_scale(cut_form_, rows_), pruning.divisor / 8);
}

double BinaryPiece::first_bound() const { return most_; }

double BinaryPiece::least_value() const { return least_; }

search::Solution BinaryPiece::solution_of(std::vector<int> x) const {
  if (!hold(rows_, x)) return {};
  const double value = graph::cut_weight(cut_form_, x);
  return {std::move(x), value};
}

search::Solution BinaryPiece::first_solution(std::uint64_t seed, double improve_seconds,
                                             const std::function<bool()>& should_stop) const {
  // No tolerance may let this value prune a solution.
  search::Solution best{{}, pruning.round_down(least_ - pruning.tolerance) - pruning.divisor};
  Random random(seed);
  Propagator propagator(rows_, variables());
  std::vector<std::pair<int, int>> choices;
  for (int variable = 1; variable < variables(); ++variable) choices.emplace_back(variable, 0);
  const Stopwatch improving;
  for (double flips = kFirstFlips;; flips *= 2) {
    std::vector<int> start(variables());
    std::ranges::shuffle(choices, random);
    propagator.dive(choices, variables(), [&](const std::vector<int>& x) { return (start = x).empty(); });
    const auto is_over = [&] {
      return should_stop() || (flips > kFirstFlips && improving.seconds() >= improve_seconds);
    };
    if (auto x = tabu_search_.walk(std::move(start), flips, random, is_over)) {
      if (search::Solution found = solution_of(std::move(*x)); found.value > best.value) best = std::move(found);
    }
    if (should_stop() || improving.seconds() >= improve_seconds) return best;
  }
}

bool BinaryPiece::admits(const search::Solution& solution) const {
  if (solution.sides.empty()) return solution.value < least_ && std::isfinite(solution.value);
  return std::ssize(solution.sides) == variables() && solution.sides[0] == 0 &&
         solution_of(solution.sides).value == solution.value && std::isfinite(solution.value);
}

std::optional<search::Branching> BinaryPiece::solve(search::Node& node, search::Visit& visit) const {
  return solve_binary_node(*this, node, visit);
}

void BinaryPiece::write(search::ByteWriter& out) const {
  out.count(kBinaryKind);
  out.count(variables());
  write_terms(out, objective_);
  out.count(rows_.size());
  for (const WholeRow& row : rows_) {
    write_terms(out, row.terms);
    write_wide(out, row.lower);
    write_wide(out, row.upper);
  }
}

std::unique_ptr<search::Relaxation> read_piece(search::ByteReader& in) {
  const auto kind = static_cast<int>(in.count(kBinaryKind));
  if (kind != kBinaryKind) return graph::read_cut_relaxation(kind, in);
  const auto order = static_cast<int>(in.count());
  std::vector<Term> objective = read_terms(in);
  Rows rows(in.length());
  for (WholeRow& row : rows) row = {read_terms(in), read_wide(in), read_wide(in)};
  return std::make_unique<BinaryPiece>(order, std::move(objective), std::move(rows));
}

}  // namespace specbundle::binary
