// A search as bytes: messages between processes, and checkpoints, whose layout docs/formats.md gives.
#pragma once

#include "search/relaxation.hpp"

namespace specbundle::search {

std::string encode_pieces(const Pieces& pieces);
/// `read_piece` undoes Relaxation::write.
Pieces decode_pieces(std::string_view bytes, const std::function<Pieces::value_type(ByteReader&)>& read_piece);

/// What a certificate calls the node with these merges.
std::uint64_t name_of(const std::vector<Merge>& merges);

std::string encode_task(const Task& task);
Task decode_task(std::string_view bytes, const Pieces& pieces);

std::string encode_checkpoint(const std::vector<Subtree>& subtrees, const Pieces& pieces);
/// Nothing if it is a checkpoint of other pieces. For any other fault it throws BadCheckpoint with the cause.
std::optional<std::vector<Subtree>> decode_checkpoint(std::string_view bytes, const Pieces& pieces);

}  // namespace specbundle::search
