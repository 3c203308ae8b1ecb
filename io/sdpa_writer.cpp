#include <fmt/ranges.h>

#include <algorithm>

#include "base/entries.hpp"
#include "io/limits.hpp"
#include "io/sdpa.hpp"
#include "proof/validate.hpp"
#include "specbundle/model.hpp"

namespace specbundle::io {

BlockLayout::BlockLayout(std::vector<Index> blocks) : blocks_(std::move(blocks)) {
  for (const Index block : blocks_) starts_.push_back(starts_.back() + std::abs(block));
}

Index BlockLayout::block_of(Index index) const {
  return std::ranges::upper_bound(starts_, index) - starts_.begin() - 1;
}

Entry BlockLayout::read_place(const Place& place, std::string_view block, std::string_view row,
                              std::string_view col) const {
  const Index k = place.integer(block, "the block number", 1, std::ssize(blocks_)) - 1;
  const Index i = place.integer(row, "the row index", 1, std::abs(blocks_[k])) - 1;
  const Index j = place.integer(col, "the column index", 1, std::abs(blocks_[k])) - 1;
  if (blocks_[k] < 0 && i != j)
    place.fail(fmt::format("block {} is diagonal, but the entry is at ({}, {})", k + 1, i + 1, j + 1));
  return {static_cast<int>(starts_[k] + i), static_cast<int>(starts_[k] + j), 0};
}

void BlockLayout::write(OutputFile& file, Index number, const Entry& entry) const {
  if (entry.value == 0) return;
  const Index block = block_of(entry.row);
  file.print("{} {} {} {} {}\n", number, block + 1, entry.row - starts_[block] + 1, entry.col - starts_[block] + 1,
             entry.value);
}

void BlockLayout::write(OutputFile& file, Index number, const SymmetricMatrix& matrix) const {
  std::vector<Entry> entries = matrix.entries;
  merge_entries(entries);
  if (matrix.rank_ones.empty()) {
    for (const Entry& entry : entries) write(file, number, entry);
    return;
  }
  auto next = entries.begin();
  for (int i = 0; i < starts_.back(); ++i) {
    const auto end = std::find_if(next, entries.end(), [&](const Entry& entry) { return entry.row != i; });
    std::vector<Entry> row(std::exchange(next, end), end);
    for (const RankOne& term : matrix.rank_ones) {
      for (int j = i; i >= term.first && j < term.first + term.vector.size(); ++j) {
        row.push_back({i, j, term.weight * (term.vector[i - term.first] * term.vector[j - term.first])});
      }
    }
    merge_entries(row);
    for (const Entry& entry : row) write(file, number, entry);
  }
}

double sdpa_entries(const Problem& problem) {
  double count = 0;
  const auto add = [&](const SymmetricMatrix& matrix) {
    count += static_cast<double>(matrix.entries.size());
    for (const RankOne& term : matrix.rank_ones) {
      const auto size = static_cast<double>((term.vector.array() != 0).count());
      count += size * (size + 1) / 2;
    }
  };
  add(problem.objective);
  for (const Row& row : problem.rows) add(row.matrix);
  return count;
}

void write_sdpa(OutputFile& file, const Problem& problem, const std::vector<Row>& cuts) {
  std::vector<const Row*> rows;
  for (const std::vector<Row>* list : {&problem.rows, &cuts}) {
    for (const Row& row : *list) rows.push_back(&row);
  }
  std::vector<Index> blocks = problem.blocks;
  const Index slacks = std::ranges::count_if(rows, [](const Row* row) { return row->sense != Sense::equal; });
  if (slacks > 0) blocks.push_back(-slacks);
  file.print("{}\n{}\n{}\n", rows.size(), blocks.size(), fmt::join(blocks, " "));
  for (const Row* row : rows) file.print("{} ", row->rhs);
  file.write("\n");
  const BlockLayout layout(blocks);
  layout.write(file, 0, problem.objective);
  auto slack = static_cast<int>(order(problem));
  for (Index k = 0; k < std::ssize(rows); ++k) {
    layout.write(file, k + 1, rows[k]->matrix);
    if (rows[k]->sense == Sense::equal) continue;
    layout.write(file, k + 1, Entry{slack, slack, rows[k]->sense == Sense::at_most ? 1.0 : -1.0});
    ++slack;
  }
}

}  // namespace specbundle::io

void specbundle::write_sdpa(const std::string& path, const Problem& problem) {
  Problem checked = problem;
  proof::Validator(checked.blocks).prepare(checked);
  const auto has_operator = [](const Row& row) { return !row.matrix.operators.empty(); };
  require(checked.objective.operators.empty() && std::ranges::none_of(checked.rows, has_operator),
          "an operator of this order cannot be written to a file");
  require(io::sdpa_entries(checked) <= io::kMaxEntries,
          "the file would have more than the limit of 500,000,000 entries");
  io::OutputFile file(path);
  io::write_sdpa(file, checked);
  file.commit();
}
