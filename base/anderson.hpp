// Anderson's acceleration of an iteration  v <- v + g(v):  the next point mixes the last ones so that their g cancel.
#pragma once

#include "base/dense.hpp"

namespace specbundle {

class Anderson {
 public:
  Anderson(Index size, Index memory)
      : image_changes_(size, memory), step_changes_(size, memory), gram_(memory, memory) {}

  /// The point to try after the one that has this image v + g and this step g.
  Vector next(const Vector& image, const Vector& step);
  /// For when the iteration has changed, or its history has misled.
  void forget() { count_ = -1; }
  /// Whether the last point differed from the plain iteration's.
  [[nodiscard]] bool has_mixed() const { return count_ > 0; }

 private:
  Matrix image_changes_, step_changes_, gram_;
  Vector last_image_, last_step_;
  Vector last_products_;  // of the step with the changes of steps
  Index count_ = -1;
};

}  // namespace specbundle
