// A store of linearisations with their Gram matrix, their primal vectors and their last weights.
#pragma once

#include <vector>

#include "specbundle/oracle.hpp"

namespace specbundle::core {

class Bundle {
 public:
  explicit Bundle(Index capacity) : capacity_(capacity) {}

  /// Makes room as in Kiwiel's section 4.4: drops the cut that has had no weight for longest or, if all have some,
  /// replaces the two lightest by their average. Either way the last aggregate stays in the hull.
  void add(const Vector& point, const Answer& answer);
  /// Records a subproblem's solution.
  void set_weights(Vector weights);

  [[nodiscard]] Index size() const { return std::ssize(cuts_); }
  [[nodiscard]] const Matrix& gram() const { return gram_; }
  [[nodiscard]] const Vector& weights() const { return weights_; }
  /// 1 for a minorant of f, and 0 for a cut that bounds its domain.
  [[nodiscard]] Vector minorants() const;
  [[nodiscard]] Vector constants() const;
  [[nodiscard]] auto slopes() const { return slopes_.leftCols(size()); }
  [[nodiscard]] Vector values_at(const Vector& point) const { return constants() + slopes().transpose() * point; }

  [[nodiscard]] Vector combined_slope(const Vector& weights) const;
  [[nodiscard]] Vector combined_primal(const Vector& weights) const;

 private:
  struct Cut {
    double constant = 0;
    Vector primal;
    bool minorant = true;
    Index idle = 0;
  };

  Index free_slot();
  Index merge_lightest();
  void update_gram(Index slot);

  Index capacity_;
  std::vector<Cut> cuts_;
  Matrix slopes_;
  Matrix gram_;
  Vector weights_;
};

}  // namespace specbundle::core
