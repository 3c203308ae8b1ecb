// The method of multipliers for a node's relaxation. X = R R' keeps its unit diagonal, the inequalities and the balance
// are penalised, and R moves by limited-memory BFGS. It only finds points: NodeProver says what they prove.
#pragma once

#include <functional>

#include "graph/exact/node_point.hpp"
#include "graph/exact/subproblem.hpp"

namespace specbundle::graph {

class Lagrangian {
 public:
  /// Once it is true, it stays so.
  using Test = std::function<bool()>;

  /// Keeps a reference to `point`, and moves it. `scale` is the unit of its multipliers.
  Lagrangian(const Subproblem& subproblem, double scale, NodePoint& point);

  /// As NodePoint::align(). It also renews the preconditioner, which costs a few inversions.
  void align(Random& random);
  /// Takes some steps with the multipliers fixed, then updates them.
  /// Returns the value of the plain Lagrangian, which is what the new multipliers prove if R is at its maximum.
  double iterate(
      int steps, float penalty, const Test& should_stop = [] { return false; });

  /// The multiplier of R'a = 0, in the unit of the objective.
  [[nodiscard]] Vector balance_multiplier() const;

 private:
  static constexpr int kMemory = 4;

  struct Trial {
    Panel axes, gradient;
    /// For each column of the gradient, the part along that of `axes`, which was taken from it.
    Panel radial;
    std::vector<float> pulls = {}, balance_pull = {};
    /// Of the augmented and of the plain Lagrangian, as functions to minimise.
    double value = 0, plain_value = 0;
  };
  struct Pair {
    Panel step, change;
    float curvature = 0;
  };

  void restart();
  void evaluate(Trial& trial);
  void add_balance(Trial& trial) const;
  void prepare_preconditioner(const Test& should_stop);
  void find_direction();
  bool take_step();
  void update_balance_multiplier();

  NodePoint& point_;
  double constant_, scale_;
  Panel objective_;  // -2 C / scale
  Panel balance_;
  Vector centring_;  // The g for which a g' + g a' was taken from the objective.
  std::vector<float> balance_multiplier_;
  float penalty_ = 0, balance_penalty_ = 0;
  float imbalance_ = INFINITY;  // |R'a|^2 after the last round
  float stiffening_ = 1;        // of the balance's penalty
  Panel x_, matrix_;            // At the last trial. The gradient is R' times the matrix.
  Panel preconditioner_;        // Empty when it is out of date.
  Trial now_, next_;
  Panel direction_;
  std::array<Pair, kMemory> pairs_;  // newest first
  int known_pairs_ = 0;
  float step_scale_ = 1;
};

}  // namespace specbundle::graph
