// A proved bound on a maximum. Every change to one rounds outwards, and only proof/ writes one into a Result.
#pragma once

#include "base/rounded.hpp"
#include "specbundle/model.hpp"

namespace specbundle::proof {

/// The shortest decimal that reads back as its value is a bound too.
class Bound {
 public:
  /// It says nothing.
  Bound() = default;
  /// What a solve has proved. That of a minimum becomes one of the negated objective.
  explicit Bound(const Result& result, Goal goal = Goal::maximise);
  /// Needs no proof: a constant, or b'y for a y that was made so that Z is psd by its very form.
  static Bound counted(Rounded value);

  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] BoundKind kind() const { return kind_; }
  /// Of an enclosed bound.
  [[nodiscard]] double radius() const { return radius_; }
  explicit operator bool() const { return kind_ != BoundKind::none; }

  /// Of the sum of two objectives. It is as sure as the less sure of the two.
  Bound operator+(const Bound& other) const;
  void state_in(Result& result, Goal goal = Goal::maximise) const;

 private:
  friend class Prover;
  friend class ConicProver;
  friend void bound_if_infeasible(Result& result, Goal goal);
  Bound(double value, BoundKind kind, double radius = 0) : value_(value), kind_(kind), radius_(radius) {}

  double value_ = kInfinity;
  BoundKind kind_ = BoundKind::none;
  double radius_ = 0;
};

inline double sign_of(Goal goal) { return goal == Goal::maximise ? 1 : -1; }

/// Where a result has proved that no point is feasible, every value is a bound, and it gets the tightest.
void bound_if_infeasible(Result& result, Goal goal);

/// Gives a result the counted bound of another y, if that is tighter. Returns whether it was.
bool tighten_by_counting(Rounded value, Result& result);

}  // namespace specbundle::proof
