// The L-BFGS recursion on inner products alone, so that the long vectors are read only twice a step: once to take the
// products and once to form the direction. It maximises. W is the preconditioner, s a step and y the fall in gradient.
#pragma once

#include <array>
#include <vector>

namespace specbundle::sdp {

class Lbfgs {
 public:
  static constexpr int kMemory = 3;  // Each further pair is two more arrays to read in every step.
  using PerSlot = std::array<double, kMemory>;

  /// Inner products at a new point with gradient g, whose pair is in next_slot().
  struct Products {
    PerSlot s_g = {};
    PerSlot y_wg = {};
    double g_wg = 0;
    double s_y = 0;
    double y_wy = 0;
  };

  /// W (gradient g + sum y[k] y_k) + sum s[k] s_k, over slots().
  struct Direction {
    double gradient = 0;
    PerSlot y = {};
    PerSlot s = {};
  };

  Lbfgs() { slots_.reserve(kMemory); }

  void restart(double g_wg, double scale);
  [[nodiscard]] Direction direction() const;
  /// A free slot, or else the oldest.
  [[nodiscard]] int next_slot() const;
  void accept(const Products& products);

  /// The slots in use, oldest first.
  [[nodiscard]] const std::vector<int>& slots() const { return slots_; }
  [[nodiscard]] double scale() const { return scale_; }

 private:
  std::vector<int> slots_;
  Products last_;
  std::array<PerSlot, kMemory> s_y_ = {};  // for s no newer than y
  std::array<PerSlot, kMemory> y_wy_ = {};
  double scale_ = 1;
};

}  // namespace specbundle::sdp
