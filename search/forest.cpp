#include "search/forest.hpp"

#include <algorithm>

#include "base/dense.hpp"

namespace specbundle::search {
namespace {

constexpr Index kSnapshotShare = 8;  // of the memory for warm starts, so that checkpoints stay quick to write
constexpr double kDropMemory = 200;  // nodes

}  // namespace

void StartMemory::hold(const Node& node) {
  if (node.start && holders_[node.start.get()]++ == 0) bytes_ += std::ssize(*node.start);
}

void StartMemory::release(const Node& node) {
  if (!node.start || --holders_[node.start.get()] > 0) return;
  holders_.erase(node.start.get());
  bytes_ -= std::ssize(*node.start);
}

Forest::Forest(const Pieces& pieces, std::vector<Subtree> subtrees, Index most_bytes)
    : pieces_(pieces), most_bytes_(most_bytes), trees_(pieces.size()) {
  for (Subtree& subtree : subtrees) {
    const Index piece = subtree.piece;
    graft(std::move(subtree));
    count(piece, 1);
  }
  next_ticket_ = solved_;
}

void Forest::count(Index piece, int sign) {
  const Tree& tree = trees_[piece];
  double bound = std::max(tree.best.value, tree.closed);
  for (const Nodes* nodes : {&tree.waiting, &tree.out}) {
    if (!nodes->empty()) bound = std::max(bound, pieces_[piece]->pruning.round_down(nodes->begin()->first));
  }
  value_ += sign * tree.best.value;
  bound_ += sign * bound;
  if (tree.best.sides.empty()) {
    unsolved_ += sign;
    infeasible_ += bound < pieces_[piece]->least_value() ? sign : 0;
  }
  open_ += sign * (std::ssize(tree.waiting) + std::ssize(tree.out));
  if (tree.waiting.empty()) return;
  const std::pair entry(tree.waiting.begin()->first - tree.best.value, piece);
  if (sign > 0) by_gap_.insert(entry);
  if (sign < 0) by_gap_.erase(entry);
}

void Forest::graft(Subtree subtree) {
  const Pruning& pruning = pieces_[subtree.piece]->pruning;
  Tree& tree = trees_[subtree.piece];
  if (subtree.best.value > tree.best.value) tree.best = std::move(subtree.best);
  tree.closed = std::max(tree.closed, subtree.closed);
  solved_ += subtree.solved;
  const bool keeps_starts = !is_full();
  for (Node& node : subtree.open) {
    if (!keeps_starts) node.start.reset();
    memory_.hold(node);
    tree.waiting.emplace(node.bound, std::move(node));
  }
  for (auto pruned = tree.waiting.upper_bound(pruning.threshold(tree.best.value)); pruned != tree.waiting.end();
       pruned = tree.waiting.erase(pruned)) {
    tree.closed = std::max(tree.closed, pruning.round_down(pruned->first));
    memory_.release(pruned->second);
  }
}

bool Forest::is_full() const { return memory_.bytes() > most_bytes_; }

Task Forest::take() {
  const Index piece = by_gap_.rbegin()->second;
  Tree& tree = trees_[piece];
  count(piece, -1);
  const auto taken = tree.out.insert(tree.waiting.extract(tree.waiting.begin()));
  count(piece, 1);
  out_[next_ticket_] = taken;
  return {next_ticket_++, {.piece = piece, .best = {{}, tree.best.value}, .open = {taken->second}}};
}

Index Forest::absorb(Task task) {
  const Index piece = task.subtree.piece;
  count(piece, -1);
  const Node given = std::move(trees_[piece].out.extract(out_.at(task.ticket)).mapped());
  out_.erase(task.ticket);
  memory_.release(given);
  for (Node& node : task.subtree.open) {
    node.parent = solved_ + task.subtree.solved;
    const double levels = real(std::ssize(node.merges) - std::ssize(given.merges));
    if (levels == 0 || given.merges.empty()) continue;
    const double share = drop_ == 0 ? 1 : 1 / std::min(real(solved_), kDropMemory);
    drop_ = std::lerp(drop_, (given.bound - node.bound) / levels, share);
  }
  graft(std::move(task.subtree));
  count(piece, 1);
  return given.parent;
}

// If each level lowers the bound by the same amount, the subtrees are complete.
double Forest::nodes_left() const {
  if (open_ > 0 && drop_ <= 0) return kInfinity;
  double nodes = real(tasks_out());
  for (const auto& [gap, piece] : by_gap_) {
    const double threshold = pieces_[piece]->pruning.threshold(trees_[piece].best.value);
    for (const auto& [bound, node] : trees_[piece].waiting) {
      const double height = std::max(1.0, real(pieces_[piece]->variables() - std::ssize(node.merges)));
      nodes += 2 * std::exp2(std::min(height, (bound - threshold) / drop_)) - 1;
    }
  }
  return nodes;
}

std::vector<Subtree> Forest::snapshot() const {
  std::vector<Subtree> subtrees;
  StartMemory saved;
  for (Index piece = 0; const Tree& tree : trees_) {
    Subtree subtree{piece, tree.best, tree.closed, {}, piece == 0 ? solved_ : 0};
    for (const Nodes* nodes : {&tree.out, &tree.waiting}) {
      for (const auto& [bound, node] : *nodes) {
        subtree.open.push_back(node);
        if (saved.bytes() > most_bytes_ / kSnapshotShare) subtree.open.back().start.reset();
        saved.hold(subtree.open.back());
      }
    }
    subtrees.push_back(std::move(subtree));
    ++piece;
  }
  return subtrees;
}

}  // namespace specbundle::search
