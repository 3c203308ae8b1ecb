// A node of a binary program: probing, the lifted relaxation, fixing by reduced costs, and the choice of a branching.
#pragma once

#include "binary/binary_piece.hpp"

namespace specbundle::binary {

/// As Relaxation::solve.
std::optional<search::Branching> solve_binary_node(const BinaryPiece& piece, search::Node& node, search::Visit& visit);

}  // namespace specbundle::binary
