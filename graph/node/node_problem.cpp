#include "graph/node/node_problem.hpp"

#include <algorithm>

#include "graph/node/bound_statement.hpp"

namespace specbundle::graph {
namespace {

// The general solver stores a null vector densely. Beyond so many numbers, the rest hold only for X's first column.
constexpr Index kMostNullEntries = 10'000'000;

SymmetricMatrix halved(std::vector<Entry> entries) {
  for (auto& [row, col, value] : entries) value /= row == col ? 1 : 2;
  return {std::move(entries)};
}

/// Compares b'X b with its least value.
Row square_row(std::span<const Coefficient> members, Sense sense, int parts) {
  std::vector<Entry> entries;
  double sum = 0;
  for (std::size_t k = 0; k < members.size(); ++k) {
    sum += members[k].value;
    for (const auto [index, sign] : members.first(k))
      entries.push_back({index, members[k].index, 2 * sign * members[k].value});
  }
  const double least = least_square(static_cast<int>(sum), parts);
  const double size = real(std::ssize(members));
  return {halved(std::move(entries)), sense, least - size, parts > 3 ? 4 * kUnitRoundoff * (least + size) : 0};
}

}  // namespace

Problem node_problem(const NodeSdp& sdp, std::span<const NodeRow> rows, std::span<const Inequality> inequalities) {
  Problem problem{{sdp.order}, halved(sdp.objective)};
  for (int i = 0; i < sdp.order; ++i) problem.rows.push_back({{{{i, i, 1}}}, Sense::equal, 1});
  for (Index stored = 0; const Form& form : sdp.null_vectors) {
    Row& row = problem.rows.emplace_back();
    if ((stored += sdp.order) > std::max<Index>(kMostNullEntries, sdp.order)) {
      for (const auto [index, value] : form) row.matrix.entries.push_back({0, index, index == 0 ? value : value / 2});
      continue;
    }
    Vector& vector = row.matrix.rank_ones.emplace_back(RankOne{1, Vector::Zero(sdp.order)}).vector;
    for (const auto [index, value] : form) vector[index] = value;
  }
  for (const auto& [members, size] : sdp.equations)
    problem.rows.push_back(square_row(std::span(members).first(size), Sense::equal, sdp.parts));
  for (const NodeRow& row : rows) problem.rows.push_back({halved(row.entries), Sense::at_least});
  for (const Inequality& inequality : inequalities) {
    if (inequality.is_equation) continue;
    Form members;
    for (const Member member : inequality.members()) members.push_back({row_of(member), sign_of(member)});
    problem.rows.push_back(square_row(members, Sense::at_least, sdp.parts));
  }
  return problem;
}

void state_solved(const NodeSdp& sdp, std::span<const NodeRow> rows, std::span<const Inequality> inequalities,
                  const Result& result, std::string& text) {
  BoundStatement statement(sdp, 1, result.status == Status::primal_infeasible, text);
  Index next = sdp.order + std::ssize(sdp.null_vectors);
  for (const auto& [members, size] : sdp.equations) {
    std::vector<int> own;
    for (const auto [index, sign] : std::span(members).first(size)) own.push_back(2 * index + (sign < 0 ? 1 : 0));
    statement.add_clique(-2 * result.dual[next++], own);
  }
  for (const NodeRow& row : rows) statement.add_row(-result.dual[next++], row);
  for (const Inequality& inequality : inequalities) {
    if (!inequality.is_equation) statement.add_clique(-2 * result.dual[next++], inequality.members());
  }
  statement.finish(node_problem(sdp, rows, inequalities), {}, result.dual);
}

}  // namespace specbundle::graph
