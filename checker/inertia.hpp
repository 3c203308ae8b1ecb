// Proves that a symmetric matrix is positive semidefinite, or that it has few negative eigenvalues.
//
// The matrix is scaled by powers of two and rounded to whole numbers A. A factorisation in whole numbers then gives
// A = L S L' + E, where S is diagonal with entries 1 and -1. If E is diagonally dominant, with room for the radii and
// for that rounding, the matrix lies above L S L', and has no more negative eigenvalues than S.
#pragma once

#include "basics.hpp"

namespace check {

/// It stands for (i, j) and (j, i).
struct Entry {
  int i, j;
  Number value;
};

/// All symmetric matrices that lie within `radii` of `entries`. Neither list has a place twice.
struct Matrices {
  int order = 0;
  std::vector<Entry> entries = {}, radii = {};
};

// No entry of A, no squared length of a row of L and no debt may reach this. So no sum below overflows.
constexpr int kMostBits = 124;
constexpr Wide kHuge = Wide{1} << kMostBits;
// About six gigabytes, and an hour.
constexpr long kMostEntries = 500'000'000, kMostProducts = 4'000'000'000'000;

inline Wide size_of(Wide number) { return number < 0 ? -number : number; }
inline Wide root_of(Wide number) { return Integer(sqrt(integer_of(number))).get_ui(); }

inline long bits_of(const Number& number) {
  return static_cast<long>(mpz_sizeinbase(number.get_num_mpz_t(), 2) - mpz_sizeinbase(number.get_den_mpz_t(), 2));
}

/// Within 1 of number * 2^power, or kHuge if that is too large.
inline Wide fixed_point(const Number& number, long power) {
  static Integer whole;
  if (bits_of(number) + power >= kMostBits - 1) return number == 0 ? 0 : kHuge;
  whole = power >= 0 ? Integer(number.get_num() << power) : Integer(number.get_num() >> -power);
  if (number.get_den() != 1) mpz_fdiv_q(whole.get_mpz_t(), whole.get_mpz_t(), number.get_den_mpz_t());
  static_assert(GMP_NUMB_BITS == 64);
  return sgn(whole) * (Wide{mpz_getlimbn(whole.get_mpz_t(), 1)} << 64U | mpz_getlimbn(whole.get_mpz_t(), 0));
}

class Factorisation {
 public:
  Factorisation(const Matrices& matrices, int border, const std::vector<int>& hint)
      : matrices_(matrices), position_(matrices.order, -1), size_(order(border, hint)) {
    for (const Entry& entry : matrices.entries) {
      if (entry.value != 0) columns_[places(entry).first].push_back(&entry);
      if (entry.value != 0 && entry.i == entry.j) halves_[position_[entry.i]] = (bits_of(entry.value) + 1) >> 1;
    }
    for (const Entry& entry : matrices.entries) {
      const auto [col, row] = places(entry);
      if (entry.value != 0 && row > col) halves_[row] = std::max(halves_[row], bits_of(entry.value) - halves_[col] - 1);
    }
    find_patterns();
  }

  void scale_down_last(int count, int bits) {
    for (int k = std::max(size_ - count, 0); k < size_; ++k) halves_[k] += bits;
  }

  /// With a diagonal of about 2^bits. The sums of each row's radii cover them, and may be taken before the scaling.
  bool proves(int bits, int most_negatives, bool sums_first = false) {
    // What the diagonal of E must outweigh in each row, and the squared lengths of the rows of L.
    std::vector<Wide> debts(size_), lengths(size_), column(size_);
    const auto owe = [&](int row, Wide amount) { debts[row] = std::min(debts[row] + amount, kHuge); };
    const auto scaled = [&](const Entry& entry, int i, int j) {
      return fixed_point(entry.value, bits - halves_[i] - halves_[j]);
    };
    for (const Entry& radius : matrices_.radii) {
      if (radius.value == 0) continue;
      const auto [i, j] = places(radius);
      owe(i, size_of(scaled(radius, i, sums_first ? i : j)) + 1);
      if (i != j) owe(j, size_of(scaled(radius, j, sums_first ? j : i)) + 1);
    }
    std::vector<std::vector<std::int64_t>> factor(size_);
    std::vector<int> signs(size_);
    // Column k waits, with its place in its pattern, for the next column that it changes.
    std::vector<std::vector<std::pair<int, std::size_t>>> waiting(size_);
    for (int j = 0; j < size_; ++j) {
      const std::vector<int>& rows = patterns_[j];
      for (const int row : rows) column[row] = 0;
      for (const Entry* entry : columns_[j]) {
        const int row = places(*entry).second;
        if ((column[row] = scaled(*entry, j, row)) == kHuge) return false;
        owe(row, 1);
        owe(j, 1);
      }
      for (const auto& [k, first] : std::exchange(waiting[j], {})) {
        const std::int64_t multiple = signs[k] * factor[k][first];
        const int* row = &patterns_[k][first];
        for (const std::int64_t value : std::span(factor[k]).subspan(first)) column[*row++] -= Wide{multiple} * value;
        if (first + 1 < factor[k].size()) waiting[patterns_[k][first + 1]].emplace_back(k, first + 1);
      }
      // Each division below leaves a remainder that is smaller than the root.
      const Wide count = std::ssize(rows);
      const Wide pivot = column[j] - debts[j] - 2 * count * (root_of(size_of(column[j]) + debts[j]) + count);
      signs[j] = pivot > 0 ? 1 : -1;
      const Wide root = root_of(size_of(pivot)) + (pivot > 0 ? 0 : 1);
      if (pivot <= 0 && --most_negatives < 0) return false;
      factor[j].reserve(rows.size());
      for (const int row : rows) {
        const Wide value = row == j ? root : column[row] / (signs[j] * root);
        if (size_of(value) >> (kMostBits / 2) != 0 || (lengths[row] += value * value) >= kHuge) return false;
        factor[j].push_back(static_cast<std::int64_t>(value));
        column[row] -= signs[j] * root * value;
        if (row != j) owe(row, size_of(column[row]));
        if (row != j) owe(j, size_of(column[row]));
      }
      if (debts[j] == kHuge || column[j] < debts[j]) return false;
      if (rows.size() > 1) waiting[rows[1]].emplace_back(j, 1);
    }
    return true;
  }

 private:
  [[nodiscard]] Pair places(const Entry& entry) const { return std::minmax(position_[entry.i], position_[entry.j]); }

  /// Returns the number of positions. A row of zeros gets none. After the hint, sparse rows come first.
  int order(int border, const std::vector<int>& hint) {
    std::vector<int> counts(matrices_.order), indices(matrices_.order);
    for (const std::vector<Entry>* list : {&matrices_.entries, &matrices_.radii}) {
      for (const auto& [i, j, value] : *list) {
        for (const int index : {i, j}) counts[index] += value != 0 ? 1 : 0;
      }
    }
    std::iota(indices.begin(), indices.end(), 0);
    std::stable_sort(indices.begin(), indices.end() - border, [&](int i, int j) { return counts[i] < counts[j]; });
    indices.insert(indices.begin(), hint.begin(), hint.end());
    int size = 0;
    for (const int index : indices) {
      if (counts[index] > 0 && position_[index] < 0) position_[index] = size++;
    }
    return size;
  }

  /// The rows of each column of L, from the diagonal down. A column hands its rows on to the first one below its own.
  /// So the rows that it changes in any later column are among those of that column.
  void find_patterns() {
    patterns_.resize(size_);
    std::vector<std::vector<int>> children(size_);
    std::vector<int> last_column(size_, -1);
    long entries = 0, products = 0;
    for (int j = 0; j < size_; ++j) {
      std::vector<int>& rows = patterns_[j];
      const auto add = [&](int row) {
        if (row >= j && std::exchange(last_column[row], j) != j) rows.push_back(row);
      };
      add(j);
      for (const Entry* entry : columns_[j]) add(places(*entry).second);
      for (const int child : children[j]) std::ranges::for_each(patterns_[child], add);
      std::ranges::sort(rows);
      rows.shrink_to_fit();
      if (rows.size() > 1) children[rows[1]].push_back(j);
      // These rows leave a full triangle behind.
      const long count = std::ssize(rows);
      need(entries + count * count / 2 < kMostEntries && products + count * count * count / 6 < kMostProducts,
           "a factorisation would exceed the checker's limits");
      entries += count;
      products += count * count / 2;
    }
  }

  const Matrices& matrices_;
  std::vector<int> position_;  // of each index, in the order of elimination
  int size_;
  std::vector<std::vector<const Entry*>> columns_ = decltype(columns_)(size_);  // of the lower triangle
  std::vector<long> halves_ = decltype(halves_)(size_);  // Row and column k are divided by 2 to this power.
  std::vector<std::vector<int>> patterns_;
};

/// True only if none of them has more than `border` negative eigenvalues. The last `border` indices are eliminated
/// last, and those of `hint` first. The hint only affects the work.
// Negative pivots let the rows of L grow. Fewer bits leave more room for that, and less precision.
inline bool has_few_negative_eigenvalues(const Matrices& matrices, int border, const std::vector<int>& hint) {
  Factorisation factors(matrices, border, hint);
  if (border == 0) return factors.proves(120, 0) || (!matrices.radii.empty() && factors.proves(120, 0, true));
  return std::ranges::any_of(std::array{12, -12}, [&](int bits) {
    factors.scale_down_last(border, bits);
    return factors.proves(104, border) || factors.proves(120, border) || factors.proves(80, border);
  });
}

}  // namespace check
