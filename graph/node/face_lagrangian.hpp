// For a node with null vectors. On the spheres they could only be penalised, and that is too stiff. So here they hold
// exactly, and the unit diagonal gets multipliers and a penalty. Row 0 of R stays the first unit vector, which makes
// the first axis the vector of the relaxed signs.
#pragma once

#include "graph/node/lagrangian.hpp"

namespace specbundle::graph {

class FaceLagrangian final : public Lagrangian {
 public:
  FaceLagrangian(const DenseSdp& sdp, double scale, NodePoint& point);

  void align(Random& random) override;
  [[nodiscard]] Vector diagonal() const override;

 private:
  void evaluate(Trial& trial) override;
  void prepare(const Test& should_stop) override;
  void precondition(const Panel& in, Panel& out) override;
  [[nodiscard]] bool needs_more(int steps) const override;
  void keep() override;

  /// From the nearest R on the face.
  void restart_near(Matrix factor);
  [[nodiscard]] float diagonal_penalty() const;
  /// Of the part that acts inside the face, with a shift that makes it definite. `shift` grows to that.
  [[nodiscard]] Panel inverse_on_face(const Matrix& hessian, double& shift, const Test& should_stop) const;

  Matrix barred_;  // An orthonormal basis of the first unit vector and the null vectors. No axis moves along them.
  Vector centre_;  // The shortest first axis on the face.
  Panel basis_, turned_basis_;          // that matrix and its transpose
  Panel first_inverse_, rest_inverse_;  // the preconditioners of the first axis and of the others
  Panel shares_, along_, first_in_, first_out_;
  float prepared_penalty_ = 0;
};

}  // namespace specbundle::graph
