#include "search/encoding.hpp"

#include <algorithm>
#include <map>

namespace specbundle::search {
namespace {

constexpr std::string_view kSearchMagic = "specbundle search\n";
// Version 2 has the layout of version 1, but more kinds of pieces and of warm starts.
constexpr std::uint64_t kSearchVersion = 2;

/// FNV-1a.
std::uint64_t digest(std::string_view bytes) {
  std::uint64_t hash = 0xCBF29CE484222325U;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001B3U;
  return hash;
}

/// The tolerance is no part of it, so a run may go on with another.
std::uint64_t fingerprint_of(const Pieces& pieces) {
  ByteWriter out;
  for (const auto& piece : pieces) piece->write(out);
  return digest(out.bytes);
}

void put_merges(ByteWriter& out, const std::vector<Merge>& merges) {
  out.count(merges.size());
  for (const auto& [keep, drop, opposite] : merges) {
    out.count(drop);
    out.count(2 * keep + (opposite ? 1 : 0));
  }
}

void put_subtree(ByteWriter& out, const Subtree& subtree) {
  out.count(subtree.piece);
  out.number(subtree.best.value);
  out.count(subtree.best.sides.size());
  for (const int side : subtree.best.sides) out.count(side);
  out.number(subtree.closed);
  out.count(subtree.solved);
  out.count(subtree.open.size());
  std::map<const std::string*, std::size_t> starts = {{nullptr, 0}};
  for (const Node& node : subtree.open) {
    out.number(node.bound);
    out.count(node.parent);
    put_merges(out, node.merges);
    const auto [start, is_new] = starts.emplace(node.start.get(), starts.size());
    out.count(start->second);
    if (is_new) out.text(*node.start);
  }
}

std::vector<Merge> get_merges(ByteReader& in, const Relaxation& piece) {
  std::vector<Merge> merges(in.length());
  for (int order = piece.variables(); Merge & merge : merges) {
    merge.drop = static_cast<int>(in.count(order - 1));
    const std::int64_t tie = in.count();
    ByteReader::expect(tie / 2 < merge.drop);
    merge.keep = static_cast<int>(tie / 2);
    merge.opposite = tie % 2 == 1;
    if (piece.parts() == 2 || !merge.opposite) --order;
  }
  return merges;
}

Subtree get_subtree(ByteReader& in, const Pieces& pieces) {
  Subtree subtree{in.count(pieces.size() - 1)};
  subtree.best.value = in.number();
  subtree.best.sides.resize(in.length());
  for (int& side : subtree.best.sides) side = static_cast<int>(in.count(pieces[subtree.piece]->parts() - 1));
  subtree.closed = in.number();
  subtree.solved = in.count(INT64_MAX / 2);
  std::vector<std::shared_ptr<const std::string>> starts(1);
  for (Index left = in.length(); left > 0; --left) {
    Node node{.bound = in.number()};
    node.parent = in.count();
    node.merges = get_merges(in, *pieces[subtree.piece]);
    const Index start = in.count(starts.size());
    if (start == std::ssize(starts)) starts.push_back(std::make_shared<const std::string>(in.text()));
    node.start = starts[start];
    ByteReader::expect(std::isfinite(node.bound) && (!node.start || !node.merges.empty()));
    subtree.open.push_back(std::move(node));
  }
  return subtree;
}

}  // namespace

std::string encode_pieces(const Pieces& pieces) {
  ByteWriter out;
  out.count(pieces.size());
  for (const auto& piece : pieces) {
    piece->write(out);
    out.number(piece->pruning.divisor);
    out.number(piece->pruning.tolerance);
  }
  return std::move(out.bytes);
}

Pieces decode_pieces(std::string_view bytes, const std::function<Pieces::value_type(ByteReader&)>& read_piece) {
  ByteReader in(bytes);
  Pieces pieces(in.length());
  for (auto& piece : pieces) {
    piece = read_piece(in);
    piece->pruning = {in.number(), in.number()};
  }
  return pieces;
}

std::uint64_t name_of(const std::vector<Merge>& merges) {
  ByteWriter out;
  put_merges(out, merges);
  return merges.empty() ? 0 : digest(out.bytes);
}

std::string encode_task(const Task& task) {
  ByteWriter out;
  out.count(task.ticket);
  put_subtree(out, task.subtree);
  out.count(task.most_nodes);
  out.number(task.most_seconds);
  out.word(task.seed);
  out.count(task.may_branch ? 1 : 0);
  out.count(task.is_certified ? 1 : 0);
  out.text(task.subtree.proof);
  return std::move(out.bytes);
}

Task decode_task(std::string_view bytes, const Pieces& pieces) {
  ByteReader in(bytes);
  Task task{in.count(), get_subtree(in, pieces), in.count(),      in.number(),
            in.word(),  in.count(1) == 1,        in.count(1) == 1};
  task.subtree.proof = in.text();
  return task;
}

std::string encode_checkpoint(const std::vector<Subtree>& subtrees, const Pieces& pieces) {
  ByteWriter out{std::string(kSearchMagic)};
  out.word(kSearchVersion);
  out.word(fingerprint_of(pieces));
  for (const Subtree& subtree : subtrees) put_subtree(out, subtree);
  out.word(digest(out.bytes));
  return std::move(out.bytes);
}

std::optional<std::vector<Subtree>> decode_checkpoint(std::string_view bytes, const Pieces& pieces) {
  if (!bytes.starts_with(kSearchMagic)) throw BadCheckpoint("it is not a checkpoint of an exact search");
  ByteReader in(bytes.substr(kSearchMagic.size()));
  if (const std::uint64_t version = in.word(); version < 1 || version > kSearchVersion) {
    throw BadCheckpoint("the checkpoint has format version " + std::to_string(version) +
                        ", and this release reads up to version " + std::to_string(kSearchVersion));
  }
  const std::size_t end = bytes.size() - sizeof(std::uint64_t);
  if (ByteReader(bytes.substr(end)).word() != digest(bytes.substr(0, end)))
    throw BadCheckpoint("the checkpoint is damaged or cut short: its checksum does not match");
  if (in.word() != fingerprint_of(pieces)) return {};
  std::vector<Subtree> subtrees;
  for (Index index = 0; const auto& piece : pieces) {
    const Subtree& subtree = subtrees.emplace_back(get_subtree(in, pieces));
    ByteReader::expect(subtree.piece == index++ && piece->admits(subtree.best) && subtree.closed < kInfinity);
  }
  return subtrees;
}

}  // namespace specbundle::search
