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
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  columns_.resize(starts_.back());
  objective_.resize(starts_.back());
  for (std::size_t place = 0; place < pairs_.size(); ++place) {
    const auto [row, col] = pairs_[place];
    const std::int64_t upper = starts_[row + 1]++;
    const std::int64_t lower = row != col ? starts_[col + 1]++ : upper;
    columns_[upper] = col;
    columns_[lower] = row;
    objective_[upper] = objective_[lower] = costs[place];
    if (place < row_pairs) slots_.push_back({upper, lower, costs[place]});
  }
  pairs_.resize(row_pairs);
  pairs_.shrink_to_fit();
}

Factor LinearMap::times(const std::vector<double>& values, Index first, const Factor& in) const {
  Factor storage;
  const Factor& wide = with_kernel_width(in, storage);
  const Index count = in.rows();
  const Index width = wide.cols();
  Factor out(count, width);
  const bool shared = (starts_[first + count] - starts_[first]) * width > kParallelWork;
  parallel::for_pieces(count, shared ? kRowsPerTask : count, [&](Index row, Index end) {
    kernels::multiply(sparse_rows(values.data(), first + row, end - row, first), wide.data(), width, &out(row, 0));
  });
  if (width != in.cols()) return out.leftCols(in.cols());
  return out;
}

Image LinearMap::image(const Factor& factor) const {
  Factor storage;
  const Factor& wide = with_kernel_width(factor, storage);
  const Index width = wide.cols();
  Image image{0, Vector(problem_.rows.size())};
  Factor tile(kRowsPerTask, width);
  for (Index row = 0; row < wide.rows(); row += kRowsPerTask) {
    const Index count = std::min(kRowsPerTask, wide.rows() - row);
    kernels::multiply(sparse_rows(objective_.data(), row, count), wide.data(), width, tile.data());
    image.objective += kernels::dot(tile.data(), wide.row(row).data(), count * width);
  }
  Vector at_pairs(pairs_.size());
  kernels::pair_products(pairs_.data(), at_pairs.size(), wide.data(), width, at_pairs.data());
  for (Index row = 0; row < image.rows.size(); ++row) image.rows[row] = row_value(row, at_pairs.data());
  for (const ImplicitTerm& term : problem_.terms)
    (term.row < 0 ? image.objective : image.rows[term.row]) += term.value_at(wide);
  return image;
}

}  // namespace specbundle::sdp
