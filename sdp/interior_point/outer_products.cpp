#include "sdp/interior_point/outer_products.hpp"

#include <algorithm>
#include <cmath>

#include "base/entries.hpp"
#include "base/rounded.hpp"

namespace specbundle::sdp {

void OuterProducts::number(int index) {
  if (slot_[index] >= 0) return;
  slot_[index] = static_cast<int>(hubs_.size());
  hubs_.push_back(index);
}

void OuterProducts::forget_numbers() {
  for (const int hub : hubs_) slot_[hub] = -1;
  hubs_.clear();
}

std::optional<OuterProducts::Square> OuterProducts::as_square(std::span<const Entry> matrix) {
  forget_numbers();
  Entry pivot{0, 0, 0};
  for (const Entry& entry : matrix) {
    if (entry.row != entry.col) continue;
    number(entry.row);
    if (std::abs(entry.value) > std::abs(pivot.value)) pivot = entry;
  }
  const std::size_t size = hubs_.size();
  const auto is_inside = [&](const Entry& entry) { return slot_[entry.row] >= 0 && slot_[entry.col] >= 0; };
  if (size < 2 || matrix.size() != size * (size + 1) / 2 || !std::ranges::all_of(matrix, is_inside)) return {};
  Square square{std::copysign(1.0, pivot.value), std::vector<Entry>(size)};
  for (const auto& [row, col, value] : matrix) {
    if (row != pivot.row && col != pivot.row) continue;
    const int other = row + col - pivot.row;
    square.vector[slot_[other]] = {other, 0, value / std::sqrt(std::abs(pivot.value))};
  }
  const auto fits = [&](const Entry& entry) {
    const double product = square.sign * square.vector[slot_[entry.row]].value * square.vector[slot_[entry.col]].value;
    return std::abs(product - entry.value) <= kCancelled * std::abs(entry.value);
  };
  if (!std::ranges::all_of(matrix, fits)) return {};
  return square;
}

// Each entry goes to its busier index, so a matrix that fills a few rows and columns gets few hubs.
bool OuterProducts::choose_hubs(std::span<const Entry> matrix) {
  forget_numbers();
  std::size_t support = 0;
  for (const Entry& entry : matrix) {
    for (const int index : {entry.row, entry.col}) support += degree_[index]++ == 0 ? 1 : 0;
  }
  for (const Entry& entry : matrix) number(degree_[entry.row] >= degree_[entry.col] ? entry.row : entry.col);
  const bool takes_all = support <= 2 * hubs_.size();
  for (const Entry& entry : matrix) {
    for (const int index : {entry.row, entry.col}) {
      degree_[index] = 0;
      if (takes_all) number(index);
    }
  }
  return takes_all;
}

Index OuterProducts::count(std::span<const Entry> matrix) {
  if (matrix.size() == 1) return matrix[0].row == matrix[0].col ? 1 : 2;
  if (as_square(matrix)) return 1;
  const bool takes_all = choose_hubs(matrix);
  return std::ssize(hubs_) * (takes_all ? 1 : 2);
}

void OuterProducts::append(std::span<const Entry> matrix, SparseVectors& vectors) {
  if (std::optional<Square> square = as_square(matrix)) {
    vectors.push_back(square->vector);
    for (Entry& entry : square->vector) entry.value *= square->sign;
    return vectors.push_back(square->vector);
  }
  const bool takes_all = choose_hubs(matrix);
  std::vector<std::vector<Entry>> columns(hubs_.size());
  for (const Entry& entry : matrix) {
    const int hub = slot_[entry.row] >= 0 ? entry.row : entry.col;
    const int other = entry.row + entry.col - hub;
    columns[slot_[hub]].push_back({other, 0, takes_all ? entry.value : entry.value * multiplicity(entry) / 2});
    if (takes_all && other != hub) columns[slot_[other]].push_back({hub, 0, entry.value});
  }
  for (const int hub : hubs_) {
    const Entry unit{hub, 0, 1};
    vectors.push_back({&unit, 1});
    vectors.push_back(columns[slot_[hub]]);
    if (takes_all) continue;
    vectors.push_back(columns[slot_[hub]]);
    vectors.push_back({&unit, 1});
  }
}

}  // namespace specbundle::sdp
