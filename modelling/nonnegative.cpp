#include "modelling/nonnegative.hpp"

#include <algorithm>

namespace specbundle::modelling {
namespace {

// Two million rows, which take about a gigabyte on their way through the solver.
constexpr Index kLargestOrderWithRows = 2000;
// A round adds the most negative entries of each row of X.
constexpr Index kCutsForEachIndex = 8;

std::vector<Cones::Placed> handled(const Cones& cones, Handling handling) {
  std::vector<Cones::Placed> found;
  std::ranges::copy_if(cones.placed(), std::back_inserter(found), [&](const Variable& variable) {
    return variable.cone == Cone::doubly_nonnegative &&
           (variable.order <= kLargestOrderWithRows) == (handling == Handling::by_rows);
  });
  return found;
}

Row nonnegative_entry(int row, int col) { return {{{{row, col, 0.5}}}, Sense::at_least, 0}; }

void append_violated(const Cones::Placed& at, const Factor& factor, double tolerance, std::vector<Row>& cuts) {
  const auto rows = factor.middleRows(at.standard, at.order);
  const double limit = -tolerance * rows.squaredNorm() / static_cast<double>(at.order);
  std::vector<Entry> violated;
  for (int col = 1; col < at.order; ++col) {
    const Vector column = rows.topRows(col) * rows.row(col).transpose();
    violated.clear();
    for (int row = 0; row < col; ++row) {
      if (column[row] < limit) violated.push_back({at.standard + row, at.standard + col, column[row]});
    }
    const auto end = violated.begin() + std::min(std::ssize(violated), kCutsForEachIndex);
    std::ranges::nth_element(violated, end, {}, &Entry::value);
    std::for_each(violated.begin(), end, [&](const Entry& e) { cuts.push_back(nonnegative_entry(e.row, e.col)); });
  }
}

}  // namespace

void append_nonnegative_rows(const Cones& cones, Handling handling, std::vector<Row>& rows) {
  for (const Cones::Placed& at : handled(cones, handling)) {
    const auto end = static_cast<int>(at.standard + at.order);
    for (int row = at.standard; row < end; ++row) {
      for (int col = row + 1; col < end; ++col) rows.push_back(nonnegative_entry(row, col));
    }
  }
}

Separator nonnegative_separator(const Cones& cones, double tolerance) {
  const std::vector<Cones::Placed> variables = handled(cones, Handling::by_cuts);
  if (variables.empty()) return {};
  const auto separate = [variables, tolerance](const Factor& factor) {
    std::vector<Row> cuts;
    for (const Cones::Placed& at : variables) append_violated(at, factor, tolerance, cuts);
    return cuts;
  };
  const auto contains = [variables](const Row& cut) {
    const auto is_nonnegative = [&](const Entry& entry) {
      return entry.value >= 0 && std::ranges::any_of(variables, [&](const Cones::Placed& at) {
               return entry.row >= at.standard && entry.row < at.standard + at.order;
             });
    };
    return cut.sense == Sense::at_least && cut.rhs <= 0 && cut.matrix.rank_ones.empty() &&
           cut.matrix.operators.empty() && std::ranges::all_of(cut.matrix.entries, is_nonnegative);
  };
  return CutFamily{separate, contains};
}

}  // namespace specbundle::modelling
