// The three-term Lanczos recurrence with no stored basis: three vectors of memory, and values only.
#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "specbundle/types.hpp"

namespace specbundle::eigen_oracle {

class PlainLanczos {
 public:
  using Product = std::function<void(const Vector& in, Vector& out)>;

  PlainLanczos(Product product, const Vector& start);

  /// Runs until `steps` have been taken in all, or the Krylov space is invariant. Returns the lowest and the highest
  /// Ritz value.
  std::pair<double, double> range_after(Index steps);
  double lowest_after(Index steps) { return range_after(steps).first; }

 private:
  Product product_;
  Vector current_, previous_, next_;
  std::vector<double> diagonal_, below_;
};

}  // namespace specbundle::eigen_oracle
