// The three-term Lanczos recurrence with no stored basis: three vectors of memory, and values only.
#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "specbundle/types.hpp"

namespace specbundle {

class PlainLanczos {
 public:
  using Product = std::function<void(const Vector& in, Vector& out)>;

  /// A column of the tridiagonal matrix. The recurrence has ended unless `below` is positive and finite.
  struct Step {
    double diagonal;
    double below;
  };

  PlainLanczos(Product product, const Vector& start);

  Step step();
  /// The extreme Ritz values once `steps` have been taken in all, the Krylov space is invariant or a stop is due.
  double lowest_after(Index steps) { return range_after(steps).first; }
  double highest_after(Index steps) { return range_after(steps).second; }

 private:
  std::pair<double, double> range_after(Index steps);

  Product product_;
  Vector current_, previous_, next_;  // They keep their lengths, which saves a pass.
  double length_ = 1;
  double previous_length_ = 1;
  std::vector<double> diagonal_, below_;
};

}  // namespace specbundle
