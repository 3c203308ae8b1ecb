#include "sdp/low_rank/lbfgs.hpp"

#include <algorithm>
#include <cmath>

namespace specbundle::sdp {

void Lbfgs::restart(double g_wg, double scale) {
  slots_.clear();
  last_.g_wg = g_wg;
  scale_ = scale;
}

Lbfgs::Direction Lbfgs::direction() const {
  PerSlot alpha = {};
  for (auto i = slots_.rbegin(); i != slots_.rend(); ++i) {
    double product = last_.s_g[*i];
    for (auto j = slots_.rbegin(); j != i; ++j) product -= alpha[*j] * s_y_[*i][*j];
    alpha[*i] = product / s_y_[*i][*i];
  }
  Direction direction{scale_};
  for (auto i = slots_.begin(); i != slots_.end(); ++i) {
    double product = scale_ * last_.y_wg[*i];
    for (const int j : slots_) product -= scale_ * alpha[j] * y_wy_[*i][j];
    for (auto j = slots_.begin(); j != i; ++j) product += direction.s[*j] * s_y_[*j][*i];
    direction.s[*i] = alpha[*i] - product / s_y_[*i][*i];
    direction.y[*i] = -scale_ * alpha[*i];
  }
  return direction;
}

int Lbfgs::next_slot() const {
  for (int slot = 0; slot < kMemory; ++slot) {
    if (std::find(slots_.begin(), slots_.end(), slot) == slots_.end()) return slot;
  }
  return slots_.front();
}

void Lbfgs::accept(const Products& products) {
  const int fresh = next_slot();
  std::erase(slots_, fresh);
  for (const int slot : slots_) {
    s_y_[slot][fresh] = last_.s_g[slot] - products.s_g[slot];
    y_wy_[slot][fresh] = y_wy_[fresh][slot] = last_.y_wg[slot] - products.y_wg[slot];
  }
  last_ = products;
  if (products.s_y > 0 && std::isnormal(products.s_y / products.y_wy)) {
    s_y_[fresh][fresh] = products.s_y;
    y_wy_[fresh][fresh] = products.y_wy;
    scale_ = products.s_y / products.y_wy;
    slots_.push_back(fresh);
  } else {
    scale_ *= 2;  // No curvature along the step: go further.
  }
}

}  // namespace specbundle::sdp
