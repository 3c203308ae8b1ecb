// A search as bytes: messages between processes, and checkpoints, whose layout docs/formats.md gives.
#pragma once

#include "graph/exact/bytes.hpp"
#include "graph/exact/node.hpp"

namespace specbundle::graph {

std::string encode_pieces(const std::vector<Piece>& pieces);
std::vector<Piece> decode_pieces(std::string_view bytes);

std::string encode_task(const Task& task);
Task decode_task(std::string_view bytes, const std::vector<Piece>& pieces);

std::string encode_checkpoint(const std::vector<Subtree>& subtrees, const std::vector<Piece>& pieces);
/// Nothing if it is a checkpoint of other pieces. For any other fault it throws BadCheckpoint with the cause.
std::optional<std::vector<Subtree>> decode_checkpoint(std::string_view bytes, const std::vector<Piece>& pieces);

}  // namespace specbundle::graph
