// Follows what the rows force once some variables have values, and takes that back.
#pragma once

#include <functional>

#include "binary/whole_row.hpp"

namespace specbundle::binary {

class Propagator {
 public:
  static constexpr int kFree = -1;

  /// Keeps a reference to the rows. `order` counts variable 0 too.
  Propagator(const Rows& rows, int order);

  /// Whether the rows allow what has been set. After false, only undo() may follow.
  [[nodiscard]] bool is_consistent() const { return is_consistent_; }
  /// Of a free variable. Returns is_consistent().
  bool set(int variable, int value);
  /// Back to when the trail had this length.
  void undo(std::size_t length);

  [[nodiscard]] const std::vector<int>& values() const { return values_; }
  /// The variables that have values, in the order in which they got them.
  [[nodiscard]] const std::vector<int>& trail() const { return trail_; }
  /// The terms looked at so far.
  [[nodiscard]] Index work() const { return work_; }

  /// Searches depth first, giving the variables these values first and in this order. It calls `found` with each
  /// solution until that returns false, or until it has met `most_failures`. It leaves the state as it was.
  void dive(std::span<const std::pair<int, int>> choices, Index most_failures,
            const std::function<bool(const std::vector<int>&)>& found);

 private:
  struct Use {
    int row, other;
    Wide weight;
  };
  /// What is left between a row's sides and the least and the most that its terms can still be.
  struct Room {
    Wide up, down;
    Wide largest_weight;
  };

  void assign(int variable, int value);
  /// `sign` is 1 for a value that the variable gets, and -1 for one that it loses.
  void account(int variable, int value, int sign);
  void force(int row);
  void propagate();

  const Rows& rows_;
  std::vector<std::vector<Use>> uses_;
  std::vector<Room> rooms_;
  std::vector<int> values_, trail_, waiting_;
  std::vector<bool> is_waiting_;
  bool is_consistent_ = true;
  Index work_ = 0;
};

}  // namespace specbundle::binary
