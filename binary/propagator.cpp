#include "binary/propagator.hpp"

#include <algorithm>

namespace specbundle::binary {

Propagator::Propagator(const Rows& rows, int order)
    : rows_(rows), uses_(order), values_(order, kFree), is_waiting_(rows.size(), true) {
  values_[0] = 0;
  for (int k = 0; const WholeRow& row : rows) {
    const auto [least, most] = row.range();
    Room& room = rooms_.emplace_back(Room{row.upper - least, most - row.lower, 0});
    for (const auto& [first, second, weight] : row.terms) {
      room.largest_weight = std::max(room.largest_weight, size_of(weight));
      uses_[first].push_back({k, second, weight});
      if (first != second) uses_[second].push_back({k, first, weight});
    }
    is_consistent_ = is_consistent_ && row.lower <= row.upper;
    waiting_.push_back(k++);
  }
  propagate();
}

// A term is open until a factor is 0 or both are 1.
void Propagator::account(int variable, int value, int sign) {
  work_ += std::ssize(uses_[variable]);
  for (const auto& [row, other, weight] : uses_[variable]) {
    const int partner = other == variable ? 1 : values_[other];
    if (partner == 0 || (value == 1 && partner == kFree && sign < 0)) continue;
    Room& room = rooms_[row];
    if (value == 0 || partner == 1) ((value == 1) == (weight > 0) ? room.up : room.down) -= sign * size_of(weight);
    if (sign < 0 || is_waiting_[row] || std::min(room.up, room.down) >= room.largest_weight) continue;
    is_waiting_[row] = true;
    waiting_.push_back(row);
  }
}

void Propagator::assign(int variable, int value) {
  values_[variable] = value;
  trail_.push_back(variable);
  account(variable, value, 1);
}

void Propagator::force(int row) {
  const Room& room = rooms_[row];
  work_ += std::ssize(rows_[row].terms);
  for (const auto& [first, second, weight] : rows_[row].terms) {
    if (room.up < 0 || room.down < 0) break;
    if (values_[first] == 0 || values_[second] == 0) continue;
    const bool must_be_least = size_of(weight) > room.up;
    if (!must_be_least && size_of(weight) <= room.down) continue;
    const bool must_be_one = must_be_least == (weight < 0);
    if (!must_be_one && first != second && values_[first] == kFree && values_[second] == kFree) continue;
    for (const int variable : {first, second}) {
      if (values_[variable] == kFree) assign(variable, must_be_one ? 1 : 0);
    }
  }
  is_consistent_ = room.up >= 0 && room.down >= 0;
}

void Propagator::propagate() {
  while (!waiting_.empty()) {
    const int row = waiting_.back();
    waiting_.pop_back();
    is_waiting_[row] = false;
    if (is_consistent_) force(row);
  }
}

bool Propagator::set(int variable, int value) {
  assign(variable, value);
  propagate();
  return is_consistent_;
}

void Propagator::undo(std::size_t length) {
  for (; trail_.size() > length; trail_.pop_back()) {
    account(trail_.back(), values_[trail_.back()], -1);
    values_[trail_.back()] = kFree;
  }
  is_consistent_ = true;
}

void Propagator::dive(std::span<const std::pair<int, int>> choices, Index most_failures,
                      const std::function<bool(const std::vector<int>&)>& found) {
  if (!is_consistent_) return;
  const std::size_t start = trail_.size();
  std::vector<std::pair<std::size_t, std::size_t>> untried;  // a choice, and the trail's length before it
  for (std::size_t next = 0;;) {
    while (is_consistent_ && next < choices.size()) {
      const auto [variable, value] = choices[next++];
      if (values_[variable] != kFree) continue;
      untried.emplace_back(next - 1, trail_.size());
      set(variable, value);
    }
    if ((is_consistent_ ? !found(values_) : --most_failures < 0) || untried.empty()) break;
    const auto [choice, length] = untried.back();
    untried.pop_back();
    undo(length);
    set(choices[choice].first, 1 - choices[choice].second);
    next = choice + 1;
  }
  undo(start);
}

}  // namespace specbundle::binary
