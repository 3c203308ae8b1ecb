#include "sdp/linear/linear_map.hpp"

#include <algorithm>

#include "base/parallel.hpp"

namespace specbundle::sdp {
namespace {

constexpr Index kRowsPerTask = 256;  // Their product stays in the cache.

/// `factor` itself if the kernels can take it, else a copy in `storage` with zero columns added.
const Factor& with_kernel_width(const Factor& factor, Factor& storage) {
  if (factor.cols() > 0 && factor.cols() % kernels::kLanes == 0) return factor;
  storage = Factor::Zero(factor.rows(), kernels::padded(std::max<Index>(factor.cols(), 1)));
  storage.leftCols(factor.cols()) = factor;
  return storage;
}

}  // namespace

LinearMap::LinearMap(const Reduced& problem) : problem_(problem), starts_(problem.order() + 2) {
  // Rows first, last to first: their places then get the lowest numbers, and those of the unit rows the last of these.
  const std::vector<Entry>& row_entries = problem.rows.entries;
  const Index row_count = std::ssize(row_entries);
  std::vector<Entry> entries;
  entries.reserve(row_count + problem.objective.size());
  entries.assign(row_entries.rbegin(), row_entries.rend());
  entries.insert(entries.end(), problem.objective.begin(), problem.objective.end());
  const Places places = number_places(entries, problem.order());

  pairs_.resize(places.count);
  std::vector<double> costs(places.count);
  uses_.resize(row_count);
  std::size_t row_pairs = 0;
  for (Index k = 0; k < std::ssize(entries); ++k) {
    const Entry& entry = entries[k];
    const int place = places.of_entry[k];
    pairs_[place] = {entry.row, entry.col};
    if (k >= row_count) {
      costs[place] = entry.value;
      continue;
    }
    uses_[row_count - 1 - k] = {place, entry.value, multiplicity(entry) * entry.value};
    row_pairs = std::max<std::size_t>(row_pairs, place + 1);
    if (k < row_count - problem.unit_rows) pairs_after_unit_rows_ = row_pairs;
  }

  for (const auto [row, col] : pairs_) {
    ++starts_[row + 2];
    if (row != col) ++starts_[col + 2];
  }
  choose_full_blocks();
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  columns_.resize(starts_.back());
  objective_.resize(starts_.back());
  for (std::size_t place = 0; place < pairs_.size(); ++place) {
    const auto [row, col] = pairs_[place];
    const auto block = full_.begin() + (full_block_from(row) - full_.cbegin());
    const bool is_in_full = block != full_.end() && block->first <= row;
    const auto slot = [&](int i, int j) { return is_in_full ? starts_[i + 1] + j - block->first : starts_[i + 1]++; };
    const std::int64_t upper = slot(row, col);
    const std::int64_t lower = row != col ? slot(col, row) : upper;
    if (is_in_full && place < row_pairs) ++block->pairs;
    columns_[upper] = col;
    columns_[lower] = row;
    objective_[upper] = objective_[lower] = costs[place];
    if (place < row_pairs) slots_.push_back({upper, lower, costs[place]});
  }
  for (const FullBlock& block : full_) {
    for (Index row = block.first; row < block.end; ++row) {
      std::iota(&columns_[starts_[row + 1]], &columns_[starts_[row + 1]] + block.order(),
                static_cast<int>(block.first));
      starts_[row + 1] += block.order();
    }
  }
  pairs_.resize(row_pairs);
  pairs_.shrink_to_fit();
}

// `starts_` still holds the rows' lengths. Sweeps read the pattern as a graph, so it gets few zeros where they may run.
void LinearMap::choose_full_blocks() {
  constexpr Index kSmallestFull = 32;
  const double least_share = problem_.has_only_unit_rows() ? 0.9 : kFullShare;
  for (Index block = 0; block < problem_.blocks(); ++block) {
    const FullBlock full{problem_.block_starts[block], problem_.block_starts[block + 1]};
    const std::span lengths = std::span(starts_).subspan(full.first + 2, full.order());
    if (full.order() < kSmallestFull ||
        std::accumulate(lengths.begin(), lengths.end(), 0.0) < least_share * full.size())
      continue;
    std::ranges::fill(lengths, full.order());
    full_.push_back(full);
  }
}

bool LinearMap::is_full(Index first) const {
  const auto block = full_block_from(first);
  return block != full_.end() && block->first == first;
}

double LinearMap::places(Index first_row) const {
  double sum = real(nonzeros() + std::ssize(pairs(first_row)));
  for (const FullBlock& block : full_) {
    sum -= (1 - kFullShare) * block.size();
    if (block.takes_gram()) sum -= std::max(0.0, real(block.pairs) - kFullShare * block.size() / 2);
  }
  return sum;
}

// Pairs come in the order of the rows, so those of one block are mostly in long runs.
template <typename T>
void LinearMap::pair_products(Index first_row, const T* factor, Index width, T* out) const {
  const std::span<const kernels::Pair> all = pairs(first_row);
  if (std::ranges::none_of(full_, &FullBlock::takes_gram))
    return kernels::pair_products(all.data(), std::ssize(all), factor, width, out);
  std::vector<Eigen::MatrixX<T>> grams(full_.size());
  for (std::size_t k = 0; k < full_.size(); ++k) {
    if (!full_[k].takes_gram()) continue;
    const auto columns = Eigen::MatrixX<T>::Map(factor + full_[k].first * width, width, full_[k].order());
    grams[k].setZero(columns.cols(), columns.cols());
    grams[k].template selfadjointView<Eigen::Lower>().rankUpdate(columns.transpose());
  }
  for (Index k = 0; k < std::ssize(all);) {
    const auto block = full_block_from(all[k].row);
    if (block == full_.end() || all[k].row < block->first || !block->takes_gram()) {
      kernels::pair_products(&all[k], 1, factor, width, out + k);
      ++k;
      continue;
    }
    const Eigen::MatrixX<T>& gram = grams[block - full_.begin()];
    for (; k < std::ssize(all) && all[k].row >= block->first && all[k].row < block->end; ++k)
      out[k] = gram(std::max(all[k].row, all[k].col) - block->first, std::min(all[k].row, all[k].col) - block->first);
  }
}

template void LinearMap::pair_products(Index, const float*, Index, float*) const;
template void LinearMap::pair_products(Index, const double*, Index, double*) const;

Factor LinearMap::times(const std::vector<double>& values, Index first, const Factor& in) const {
  Factor storage;
  const Factor& wide = with_kernel_width(in, storage);
  const Index count = in.rows();
  const Index width = wide.cols();
  Factor out(count, width);
  const bool shared = (starts_[first + count] - starts_[first]) * width > kParallelWork;
  parallel::for_pieces(count, shared ? kRowsPerTask : count, [&](Index row, Index end) {
    multiply(values.data(), first + row, end - row, wide.data(), width, &out(row, 0), first);
  });
  if (width != in.cols()) return out.leftCols(in.cols());
  return out;
}

Image LinearMap::image(const Factor& factor) const {
  Factor storage;
  const Factor& wide = with_kernel_width(factor, storage);
  const Index width = wide.cols();
  Image image{0, row_values(wide)};
  Factor tile(kRowsPerTask, width);
  for (Index row = 0; row < wide.rows(); row += kRowsPerTask) {
    const Index count = std::min(kRowsPerTask, wide.rows() - row);
    multiply(objective_.data(), row, count, wide.data(), width, tile.data());
    image.objective += kernels::dot(tile.data(), wide.row(row).data(), count * width);
  }
  for (const ImplicitTerm& term : problem_.terms) image.objective += term.row < 0 ? term.value_at(wide) : 0;
  return image;
}

Vector LinearMap::row_values(const Factor& factor) const {
  Factor storage;
  const Factor& wide = with_kernel_width(factor, storage);
  Vector at_pairs(pairs_.size());
  pair_products(0, wide.data(), wide.cols(), at_pairs.data());
  Vector rows(problem_.rows.size());
  for (Index row = 0; row < rows.size(); ++row) rows[row] = row_value(row, at_pairs.data());
  for (const ImplicitTerm& term : problem_.terms) {
    if (term.row >= 0) rows[term.row] += term.value_at(wide);
  }
  return rows;
}

}  // namespace specbundle::sdp
