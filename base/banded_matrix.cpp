#include "base/banded_matrix.hpp"

#include <bit>

#include "base/huge_pages.hpp"

namespace specbundle {
namespace {

constexpr Index kLine = 8;  // values in a line of the cache
// The processor's own prefetching is a third slower.
constexpr Index kEntriesAhead = 256;

// A band's results fill at most a quarter of a megabyte, and each thread gets a few bands unless they would be too
// short.
int band_bits_for(Index order) {
  const auto rows = static_cast<std::uint64_t>(order / (4 * Index{ThreadScope::threads()}));
  return std::clamp(static_cast<int>(std::bit_width(rows)), 13, 15);
}

}  // namespace

BandedMatrix::BandedMatrix(Index order)
    : diagonal_(Vector::Zero(order)),
      band_bits_(band_bits_for(order)),
      tiles_(order / kTile + 1),
      starts_(((order >> band_bits_) + 1) * tiles_ + 2) {}

void BandedMatrix::allocate() {
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  places_.resize(starts_.back() + kEntriesAhead);
  values_.resize(starts_.back() + kEntriesAhead);
  prefer_huge_pages(places_.data(), places_.size() * sizeof(std::uint32_t));
  prefer_huge_pages(values_.data(), values_.size() * sizeof(double));
}

void BandedMatrix::multiply(const double* in, double* out) const {
  parallel::for_pieces(diagonal_.size(), Index{1} << band_bits_, [&](Index first, Index end) {
    double* const band = out + first;
    for (Index row = first; row < end; ++row) out[row] = diagonal_[row] * in[row];
    const std::uint32_t* const places = places_.data();
    const double* const values = values_.data();
    for (Index col = 0; col < diagonal_.size(); col += kTile) {
      const Index tile = tile_of(first, col);
      const double* const source = in + col;
      const auto add = [&](Index k) { band[places[k] % kTile] += values[k] * source[places[k] / kTile]; };
      Index k = starts_[tile];
      for (; k + kLine <= starts_[tile + 1]; k += kLine) {
        __builtin_prefetch(places + k + kEntriesAhead);
        __builtin_prefetch(values + k + kEntriesAhead);
#pragma GCC unroll 8
        for (Index j = 0; j < kLine; ++j) add(k + j);
      }
      for (; k < starts_[tile + 1]; ++k) add(k);
    }
  });
}

}  // namespace specbundle
