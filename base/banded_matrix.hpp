// A sparse symmetric matrix laid out for many products with one long vector.
//
// Row by row, a matrix without locality reads its argument at random, from beyond the cache. Here a band of rows is
// stored column by column: the argument is read in order, and the band's part of the result stays in the cache.
#pragma once

#include <cstdint>
#include <vector>

#include "base/parallel.hpp"

namespace specbundle {

class BandedMatrix {
 public:
  /// entries(add) calls add(row, col, value) for each entry of both triangles, best in order of columns. It runs twice.
  template <typename Entries>
  BandedMatrix(Index order, Entries entries) : BandedMatrix(order) {
    entries([&](Index row, Index col, double /*value*/) { starts_[tile_of(row, col) + 2] += row != col ? 1 : 0; });
    allocate();
    entries([&](Index row, Index col, double value) {
      if (row == col) {
        diagonal_[row] = value;
        return;
      }
      const Index k = starts_[tile_of(row, col) + 1]++;
      places_[k] = static_cast<std::uint32_t>((col % kTile) * kTile + (row & ((Index{1} << band_bits_) - 1)));
      values_[k] = value;
    });
  }

  void multiply(const double* in, double* out) const;

 private:
  static constexpr Index kTile = 1 << 16;  // columns, so that a place within a tile takes 32 bits

  explicit BandedMatrix(Index order);
  void allocate();
  [[nodiscard]] Index tile_of(Index row, Index col) const { return (row >> band_bits_) * tiles_ + col / kTile; }

  Vector diagonal_;
  int band_bits_;
  Index tiles_;  // in each band
  std::vector<Index> starts_;
  Eigen::VectorX<std::uint32_t> places_;
  Vector values_;
};

}  // namespace specbundle
