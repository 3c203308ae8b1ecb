// A store of linearisations with their Gram matrix, their primal vectors and their last weights.
#pragma once

#include <vector>

#include "core/methods/small_qp.hpp"
#include "specbundle/oracle.hpp"

namespace specbundle::core {

/// For the methods that project on the cuts. While all the cuts are needed, a projection rests on only a third to a
/// half.
inline constexpr Index kRoomForProjections = 4;

class Bundle {
 public:
  /// A model needs up to one active cut for each variable and one more, but often far fewer. So the bundle grows with
  /// their number, up to `capacity`. Room for idle cuts saves oracle calls, and makes each pass over the slopes longer.
  Bundle(Index capacity, Index room_per_active_cut) : capacity_(capacity), room_per_active_cut_(room_per_active_cut) {}

  /// Makes room as in Kiwiel's section 4.4: drops the cut that has had no weight for longest or, if all have some,
  /// replaces the two lightest by their average. Either way the last aggregate stays in the hull. Returns whether it
  /// took an average, which ends the use of any QP's factor.
  bool add(const Vector& point, const Answer& answer);
  /// Finds the weights by a small QP on the Gram matrix, starting from the last. False if that is unbounded.
  bool solve(const Vector& cost, const Vector& shares);
  /// Records weights that were found elsewhere.
  void set_weights(Vector weights) { record({std::move(weights)}); }

  [[nodiscard]] Index size() const { return std::ssize(cuts_); }
  [[nodiscard]] const Vector& weights() const { return last_.weights; }
  /// 1 for a minorant of f, and 0 for a cut that bounds its domain.
  [[nodiscard]] Vector minorants() const;
  [[nodiscard]] Vector constants() const;
  [[nodiscard]] Vector norms() const { return gram_.diagonal().cwiseSqrt(); }
  /// The Gram matrix of the slopes' entries at these coordinates.
  [[nodiscard]] Matrix gram_on(const std::vector<Index>& coordinates) const;
  /// Of each slope with `direction`.
  [[nodiscard]] Vector products(const Vector& direction) const;
  [[nodiscard]] Vector values_at(const Vector& point) const { return constants() + products(point); }

  [[nodiscard]] Vector combined_slope(const Vector& weights) const;
  [[nodiscard]] Vector combined_primal(const Vector& weights) const;

 private:
  struct Cut {
    double constant = 0;
    Vector primal;
    bool minorant = true;
    Index idle = 0;
  };

  void record(QpSolution solution);
  Index merge_lightest();
  void update_gram(Index slot);

  Index capacity_;
  Index room_per_active_cut_;
  std::vector<Cut> cuts_;
  Matrix slopes_;
  Matrix gram_;
  QpSolution last_;
};

}  // namespace specbundle::core
