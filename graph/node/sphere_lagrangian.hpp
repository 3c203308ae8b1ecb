// For a node without null vectors. Each row of R stays on the unit sphere.
#pragma once

#include "graph/node/lagrangian.hpp"

namespace specbundle::graph {

class SphereLagrangian final : public Lagrangian {
 public:
  SphereLagrangian(const DenseSdp& sdp, double scale, NodePoint& point);

  void align(Random& random) override;

 private:
  void evaluate(Trial& trial) override;
  void prepare(const Test& should_stop) override;
  void precondition(const Panel& in, Panel& out) override { multiply(in, preconditioner_, out); }
  void make_tangent(Panel& direction) override { project_columns(now_.axes, direction, lengths_); }
  void retract(Panel& axes) override { normalise_columns(axes); }
  void keep() override { point_.axes = now_.axes; }

  Panel preconditioner_, lengths_;
};

}  // namespace specbundle::graph
