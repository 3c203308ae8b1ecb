// The method of multipliers for a node's relaxation. X = R R' keeps its unit diagonal, the inequalities and the balance
// are penalised, and R moves by limited-memory BFGS. It only finds points: NodeProver says what they prove.
#pragma once

#include "graph/exact/node_point.hpp"
#include "graph/exact/subproblem.hpp"

namespace specbundle::graph {

class Lagrangian {
 public:
  /// Keeps a reference to `point`, and moves it. `scale` is the unit of its multipliers.
  Lagrangian(const Subproblem& subproblem, double scale, NodePoint& point);

  /// Takes some steps with the multipliers fixed, then updates them and drops the inequalities that have none.
  /// Returns the value of the plain Lagrangian, which is what the new multipliers prove if R is at its maximum.
  double iterate(int steps);

  /// The multiplier of R'a = 0, in the unit of the objective.
  [[nodiscard]] Vector balance_multiplier() const;

 private:
  static constexpr int kMemory = 4;

  struct Trial {
    FloatArray rows, gradient, pulls, balance_pull;
    /// Of the augmented Lagrangian, which is minimised.
    double value = 0;
    /// For each row, the gradient's part along it, before that was removed.
    FloatArray radial;
  };
  struct Pair {
    FloatArray step, change;
    float curvature = 0;
  };

  void evaluate(Trial& trial) const;
  double add_balance(Trial& trial) const;
  void precondition();
  void find_direction();
  bool take_step();
  double update_multipliers();

  NodePoint& point_;
  double constant_, scale_;
  FloatArray matrix_;  // -2 C / scale
  FloatArray balance_, balance_multiplier_;
  float balance_penalty_ = 0;
  std::array<float, Inequality::kMostMembers + 1> penalties_ = {};
  Trial now_, next_;
  FloatArray direction_, inverse_curvatures_;
  std::array<Pair, kMemory> pairs_;  // newest first
  int known_pairs_ = 0;
  float step_scale_ = 1;
};

}  // namespace specbundle::graph
