// The state of a search: a tree for each piece. It hands out tasks, best bound first, and takes their outcomes back. A
// node that is out with a worker still counts as open, so the bound and a snapshot are right at any moment.
#pragma once

#include <map>
#include <set>

#include "search/relaxation.hpp"

namespace specbundle::search {

/// What the warm starts of some nodes take. Siblings share one, which counts until both are released.
class StartMemory {
 public:
  void hold(const Node& node);
  void release(const Node& node);
  [[nodiscard]] Index bytes() const { return bytes_; }

 private:
  std::map<const std::string*, int> holders_;
  Index bytes_ = 0;
};

class Forest {
 public:
  /// Keeps a reference to the pieces. `subtrees` has one for each, with a solution. `most_bytes` is for warm starts.
  Forest(const Pieces& pieces, std::vector<Subtree> subtrees, Index most_bytes = Index{512} << 20U);

  [[nodiscard]] bool has_waiting() const { return !by_gap_.empty(); }
  /// The best waiting node of the piece whose gap is widest.
  Task take();
  /// Returns the `parent` of the task's node.
  Index absorb(Task task);

  /// Of all pieces together.
  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] bool has_solution() const { return unsolved_ == 0; }
  /// Whether the bound of a piece is below the least value that a solution could have.
  [[nodiscard]] bool is_infeasible() const { return infeasible_ > 0; }
  [[nodiscard]] double bound() const { return bound_; }
  [[nodiscard]] Index solved() const { return solved_; }
  [[nodiscard]] Index open() const { return open_; }
  [[nodiscard]] Index tasks_out() const { return std::ssize(out_); }
  /// Warm starts are no longer kept, as they fill their share of the memory.
  [[nodiscard]] bool is_full() const;
  /// A rough guess, in time linear in open(). Infinite while there is none.
  [[nodiscard]] double nodes_left() const;

  [[nodiscard]] const Solution& best(Index piece) const { return trees_[piece].best; }
  /// Only the best nodes keep their warm starts in it.
  [[nodiscard]] std::vector<Subtree> snapshot() const;

 private:
  /// By bound, highest first.
  using Nodes = std::multimap<double, Node, std::greater<>>;

  struct Tree {
    Solution best = {};
    double closed = -kInfinity;
    Nodes waiting = {}, out = {};
  };

  void graft(Subtree subtree);
  /// Enters the tree in the totals with `sign` 1, and withdraws it with -1.
  void count(Index piece, int sign);

  const Pieces& pieces_;
  Index most_bytes_;
  StartMemory memory_;
  std::vector<Tree> trees_;
  std::map<Index, Nodes::iterator> out_;  // by ticket
  std::set<std::pair<double, Index>> by_gap_;
  double value_ = 0, bound_ = 0;
  Index solved_ = 0, open_ = 0, next_ticket_ = 0;
  Index unsolved_ = 0, infeasible_ = 0;  // pieces
  double drop_ = 0;                      // of the bound from one level to the next, lately
};

}  // namespace specbundle::search
