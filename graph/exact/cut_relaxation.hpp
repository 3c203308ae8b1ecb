// What a search asks of a largest cut or a smallest bisection.
#pragma once

#include "graph/exact/piece.hpp"
#include "search/relaxation.hpp"

namespace specbundle::graph {

std::unique_ptr<search::Relaxation> cut_relaxation(Piece piece);
/// From what its write() gave.
std::unique_ptr<search::Relaxation> read_cut_relaxation(search::ByteReader& in);

}  // namespace specbundle::graph
