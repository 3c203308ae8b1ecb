// A piece of a graph, as the search sees it.
#pragma once

#include "graph/exact/piece.hpp"

namespace specbundle::graph {

std::unique_ptr<search::Relaxation> cut_relaxation(Piece piece);

/// What such a piece writes starts with a count below this.
inline constexpr int kKindsOfCuts = 4;
/// Undoes Relaxation::write, of which that count has been read.
std::unique_ptr<search::Relaxation> read_cut_relaxation(int kind, search::ByteReader& in);

}  // namespace specbundle::graph
