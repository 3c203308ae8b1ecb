// The method of multipliers for a node's relaxation. X = R R', the rows are penalised, and R moves by limited-memory
// BFGS. It only finds points: NodeProver says what they prove. How X keeps its unit diagonal is left to a subclass.
#pragma once

#include <functional>

#include "graph/node/penalties.hpp"

namespace specbundle::graph {

class Lagrangian {
 public:
  /// Once it is true, it stays so.
  using Test = std::function<bool()>;

  virtual ~Lagrangian() = default;

  /// Turns R to its principal axes, and sets its width to a little more than its rank. It also renews the
  /// preconditioner, which costs a few inversions.
  virtual void align(Random& random) = 0;
  /// Takes at least so many steps with the multipliers fixed, then updates them.
  /// Returns the value of the plain Lagrangian, which is what the new multipliers prove if R is at its maximum.
  double iterate(
      int steps, float penalty, const Test& should_stop = [] { return false; });
  /// The diagonal of Z after that. Empty if it follows from the point.
  [[nodiscard]] virtual Vector diagonal() const { return {}; }

 protected:
  struct Trial {
    Panel axes, gradient;
    /// One row, with the multiplier of each diagonal entry of X.
    Panel radial;
    std::vector<float> pulls = {};
    /// Of the augmented and of the plain Lagrangian, as functions to minimise.
    double value = 0, plain_value = 0;
  };

  // Z is indefinite away from the optimum. Its shift doubles from here until that is cured, and then once more.
  static constexpr float kFirstShift = 0.04F;

  /// Keeps a reference to `point`, and moves it. `scale` is the unit of its multipliers.
  Lagrangian(const DenseSdp& sdp, double scale, NodePoint& point);

  /// Forgets the past steps and the preconditioner.
  void restart(Panel axes);
  /// Sets x_, the lower triangle of matrix_, the pulls and the values without the part that is quadratic in R.
  void penalise(Trial& trial);
  /// Completes matrix_ and sets the gradient.
  void differentiate(Trial& trial);

  virtual void evaluate(Trial& trial) = 0;
  /// Before the steps of a round, with now_ evaluated.
  virtual void prepare(const Test& should_stop) = 0;
  virtual void precondition(const Panel& in, Panel& out) = 0;
  /// Makes a direction one in which R may move, and a moved R one that is allowed.
  virtual void make_tangent(Panel& /*direction*/) {}
  virtual void retract(Panel& /*axes*/) {}
  /// Whether a round that has had the steps that were asked of it needs another.
  [[nodiscard]] virtual bool needs_more(int /*steps*/) const { return false; }
  /// Hands now_ to the point.
  virtual void keep() = 0;

  NodePoint& point_;
  double scale_;
  Panel objective_;   // -2 C / scale, with half of its diagonal
  Panel x_, matrix_;  // At the last trial. The gradient is R' times the matrix.
  std::optional<Penalties> penalties_;
  Trial now_;
  float penalty_ = 0;
  float slope_ = 0;  // along the last direction
  bool is_prepared_ = false;

 private:
  static constexpr int kMemory = 4;

  struct Pair {
    Panel step, change;
    float curvature = 0;
  };

  void find_direction();
  bool take_step();

  int parts_;
  double constant_;
  Trial next_;
  Panel direction_;
  std::array<Pair, kMemory> pairs_;  // newest first
  int known_pairs_ = 0;
  float step_scale_ = 1;
};

}  // namespace specbundle::graph
