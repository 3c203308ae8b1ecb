#include "proof/split.hpp"

#include <algorithm>

#include "base/entries.hpp"

namespace specbundle::proof {
namespace {

/// Any one that the row uses, or 0 if it is empty.
Index index_of(const Row& row) {
  Index found = 0;
  for_each_index(row.matrix, [&](Index index) { found = index; });
  return found;
}

/// The part of each index, numbered from 0.
std::vector<int> label_indices(const Problem& problem, Index least) {
  DisjointSets sets(order(problem));
  for (Index first = 0; const Index block : problem.blocks) {
    for (Index k = 1; k < block; ++k) sets.join(first, first + k);
    first += std::abs(block);
  }
  for (const Row& row : problem.rows)
    for_each_index(row.matrix, [&, first = index_of(row)](Index index) { sets.join(first, index); });

  std::vector<Index> sizes(order(problem));
  for (Index index = 0; index < std::ssize(sizes); ++index) ++sizes[sets.find(index)];
  for (const Row& row : problem.rows) ++sizes[sets.find(index_of(row))];
  std::vector<int> labels(sizes.size());
  int count = 0;
  int pool = -1;
  for (Index index = 0; index < std::ssize(sizes); ++index) {
    const Index root = sets.find(index);
    if (root == index && sizes[root] < least && pool < 0) pool = count++;
    labels[index] = root < index ? labels[root] : sizes[root] < least ? pool : count++;
  }
  return labels;
}

/// Appends each entry and term, with its index changed to `numbers`, to the matrix that target(index) names.
template <typename Target>
void distribute(const SymmetricMatrix& matrix, const std::vector<int>& numbers, Target target) {
  const auto renumbered = [&](const Entry& entry) {
    return Entry{numbers[entry.row], numbers[entry.col], entry.value};
  };
  for (const Entry& entry : matrix.entries) target(entry.row).entries.push_back(renumbered(entry));
  for (const Entry& entry : matrix.errors) target(entry.row).errors.push_back(renumbered(entry));
  for (const RankOne& term : matrix.rank_ones)
    target(term.first).rank_ones.emplace_back(term).first = numbers[term.first];
  for (const Operator& term : matrix.operators)
    target(term.first).operators.emplace_back(term).first = numbers[term.first];
}

}  // namespace

std::vector<Part> split(const Problem& problem, const std::vector<int>& labels) {
  std::vector<Part> parts(std::ranges::max(labels) + 1);
  std::vector<int> numbers(labels.size());
  for (Index index = 0; const Index block : problem.blocks) {
    for (Index k = 0; k < std::abs(block); ++k, ++index) {
      Part& part = parts[labels[index]];
      std::vector<Index>& blocks = part.problem.blocks;
      if (block > 0 && k == 0) blocks.push_back(block);
      if (block < 0 && (blocks.empty() || blocks.back() > 0)) blocks.push_back(0);
      if (block < 0) --blocks.back();
      numbers[index] = static_cast<int>(part.indices.size());
      part.indices.push_back(index);
    }
  }
  for (Part& part : parts) {
    part.problem.objective.relative_error = problem.objective.relative_error;
    part.problem.opposites_are_exact = problem.opposites_are_exact;
  }
  for (const Index first : problem.free_variables) {
    if (labels[first] == labels[first + 1]) parts[labels[first]].problem.free_variables.push_back(numbers[first]);
  }
  distribute(problem.objective, numbers,
             [&](Index index) -> SymmetricMatrix& { return parts[labels[index]].problem.objective; });
  for (Index number = 0; const Row& row : problem.rows) {
    const auto matrix_at = [&](Index index) -> SymmetricMatrix& {
      Part& part = parts[labels[index]];
      if (part.rows.empty() || part.rows.back() != number) {
        part.rows.push_back(number);
        part.problem.rows.push_back({{.relative_error = row.matrix.relative_error}, row.sense, row.rhs, row.rhs_error});
      }
      return part.problem.rows.back().matrix;
    };
    matrix_at(index_of(row));  // It may be empty.
    distribute(row.matrix, numbers, matrix_at);
    ++number;
  }
  return parts;
}

std::vector<Part> independent_parts(const Problem& problem, Index least) {
  if (problem.blocks.size() == 1 && problem.blocks[0] > 0) return {};
  const std::vector<int> labels = label_indices(problem, least);
  if (std::ranges::max(labels) == 0) return {};
  std::vector<Part> parts = split(problem, labels);
  std::ranges::stable_sort(parts, {}, [](const Part& part) { return part.indices.size() + part.rows.size(); });
  return parts;
}

}  // namespace specbundle::proof
