#include "sdp/driver/joined_block.hpp"

#include <algorithm>

#include "base/work.hpp"
#include "sdp/interior_point/newton_cost.hpp"
#include "sdp/presolve/presolve.hpp"

namespace specbundle::sdp {
namespace {

// The rounds grow faster than their number.
constexpr Index kMostJoins = 8;
constexpr double kLeastWorkRatio = 50;

constexpr int kBlock = 0;
constexpr int kRest = 1;

/// Nothing unless a few rows join the two, and the rest has a matrix. A search on a factor copes with mere scalars.
std::optional<std::vector<int>> sides_of(const Problem& problem) {
  if (std::ranges::count_if(problem.blocks, [](Index block) { return block > 1; }) < 2) return {};
  const auto largest = std::ranges::max_element(problem.blocks);
  std::vector<int> sides;
  std::vector<bool> is_scalar;
  for (const Index& block : problem.blocks) {
    sides.insert(sides.end(), std::abs(block), &block == &*largest ? kBlock : kRest);
    is_scalar.insert(is_scalar.end(), std::abs(block), block <= 1);
  }
  std::vector<Index> uses(sides.size());
  for (const Row& row : problem.rows) proof::for_each_index(row.matrix, [&](Index index) { ++uses[index]; });
  const auto is_slack = [&](Index index) { return is_scalar[index] && uses[index] == 1; };
  Index joins = 0;
  for (const Row& row : problem.rows) {
    std::array<bool, 2> touches{};
    proof::for_each_index(row.matrix, [&](Index index) { touches[sides[index]] |= !is_slack(index); });
    if (touches[kBlock] && touches[kRest] && ++joins > kMostJoins) return {};
    if (touches[kBlock] && !touches[kRest])
      proof::for_each_index(row.matrix, [&](Index index) { sides[index] = kBlock; });
  }
  return joins > 0 ? std::optional(std::move(sides)) : std::nullopt;
}

double newton_step_work(const Problem& problem) { return newton_cost(presolve(problem, {}, {})).work; }

}  // namespace

std::optional<JoinedBlock> find_joined_block(const Problem& problem) {
  const std::optional<std::vector<int>> sides = sides_of(problem);
  if (!sides) return {};
  std::vector<proof::Part> parts = proof::split(problem, *sides);
  JoinedBlock found{std::move(parts[kBlock]), std::move(parts[kRest])};
  std::vector<Row> rows = std::exchange(found.block.problem.rows, {});
  for (auto row = rows.begin(); const Index number : std::exchange(found.block.rows, {})) {
    const auto shared = std::ranges::lower_bound(found.rest.rows, number);
    if (shared != found.rest.rows.end() && *shared == number) {
      found.joins.push_back({shared - found.rest.rows.begin(), std::move(row->matrix)});
    } else {
      found.block.rows.push_back(number);
      found.block.problem.rows.push_back(std::move(*row));
    }
    ++row;
  }
  const double work = newton_step_work(found.block.problem);
  if (work < kLittleWork || work < kLeastWorkRatio * newton_step_work(found.rest.problem)) return {};
  // With any price on the joining rows, the block must have an optimum.
  if (trace_direction(found.block.problem).size() == 0) return {};
  return found;
}

}  // namespace specbundle::sdp
