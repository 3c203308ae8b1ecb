// A node's relaxation for the general solver, which is slower than the node's own, but works in double precision and
// keeps matrices sparse.
#pragma once

#include "graph/node/inequality.hpp"

namespace specbundle::graph {

/// Without the constant.
Problem node_problem(const NodeSdp& sdp, std::span<const NodeRow> rows, std::span<const Inequality> inequalities = {});

/// The statement of a certificate on the bound or the ray that a solve of that problem has proved.
void state_solved(const NodeSdp& sdp, std::span<const NodeRow> rows, std::span<const Inequality> inequalities,
                  const Result& result, std::string& text);

}  // namespace specbundle::graph
