#include "sdp/interior_point/cone_schur.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "base/stop_scope.hpp"

namespace specbundle::sdp {

using kernels::kLanes;

/// The rows from `first` to `end`, and one thread's room to work on them.
struct ConeSchur::Batch {
  const Matrix& primal;
  const Matrix& slack_inverse;
  kernels::Array<double> table;  // a lane for each row
  Index first = 0;
  Index end = 0;
  Matrix left = {}, right = {}, full = {};
  Factor left_lanes = {}, right_lanes = {};
};

ConeSchur ConeSchur::of(Index order, const Rows& rows) {
  const std::optional<EntryClasses> classes = few_classes(order, rows);
  if (!classes) return {order, rows, rows};
  const auto entries_in = [](const Rows& matrices) {
    double sum = 0;
    for (const auto& [row, entries] : matrices) sum += real(std::ssize(entries));
    return sum;
  };
  // Tabulating a row visits every place for each of its entries. Spreading to it passes a few times over the classes.
  const double count = real(std::ssize(rows));
  const double fewer = real(std::ssize(classes->matrices));
  const double saved = (count - fewer) * entries_in(rows) / count * entries_in(classes->matrices);
  return saved > 4 * count * fewer ? ConeSchur(order, *classes) : ConeSchur(order, rows, rows);
}

ConeSchur::ConeSchur(Index order, const Rows& rows, const Rows& probes) : order_(order) {
  OuterProducts outer_products(order);
  Rows squares;
  for (const auto& [row, entries] : rows) {
    rows_.push_back(static_cast<int>(row));
    const auto square = outer_products.as_square(entries);
    if (!square || entries.size() <= 2 * square->vector.size()) continue;
    const auto index = static_cast<int>(order + std::ssize(squares));
    squares[row] = {{index, index, square->sign}};
    for (const Entry& entry : square->vector) {
      vector_indices_.push_back(entry.row);
      vector_values_.push_back(entry.value);
    }
    vector_starts_.push_back(std::ssize(vector_values_));
  }
  const auto entries_of = [&](int row) -> const auto& {
    return squares.contains(row) ? squares.at(row) : rows.at(row);
  };
  std::ranges::stable_sort(rows_, {}, [&](int row) { return entries_of(row).size(); });
  MatrixList all;
  for (const int row : rows_) {
    all.push_back(entries_of(row));
    outer_products.append(probes.at(row), factors_);
    first_products_.push_back(factors_.size() / 2);
  }
  measures_ = PairedRows(order + std::ssize(squares), all);
  for (Index row = 0, used = 0; row < all.size(); ++row) {
    for (Index k = all.starts[row]; k < all.starts[row + 1]; ++k) used += measures_.pair_of[k] == used ? 1 : 0;
    pairs_until_.push_back(used);
  }
}

ConeSchur::ConeSchur(Index order, const EntryClasses& classes)
    : order_(order), classes_(std::make_unique<ConeSchur>(order, classes.matrices, classes.matrices)) {
  for (const auto& [row, entries] : classes.weights) {
    rows_.push_back(static_cast<int>(row));
    for (const Entry& entry : entries) {
      measures_.pair_of.push_back(entry.row);
      measures_.weights.push_back(entry.value);
    }
    measures_.starts.push_back(std::ssize(measures_.weights));
  }
}

namespace {

/// out += weight * column
void add_column(double weight, const Matrix& matrix, Index column, double* out) {
  kernels::combine(1.0, out, weight, &matrix(0, column), matrix.rows(), out);
}

/// Copies the matrix row by row. Its width is a multiple of kLanes.
void interleave(const Matrix& matrix, double* out) {
  const Index rows = matrix.rows();
  const Index width = matrix.cols();
  for (Index first = 0; first < width; first += kLanes) {
    const double* const columns = &matrix(0, first);
    for (Index i = 0; i < rows; ++i) {
      for (Index lane = 0; lane < kLanes; ++lane) out[i * width + first + lane] = columns[lane * rows + i];
    }
  }
}

}  // namespace

void ConeSchur::factor(Index product, Index column, Batch& batch) const {
  for (const Entry& entry : factors_[2 * product])
    add_column(entry.value, batch.primal, entry.row, &batch.left(0, column));
  for (const Entry& entry : factors_[2 * product + 1])
    add_column(entry.value, batch.slack_inverse, entry.row, &batch.right(0, column));
}

// A few products at a time, so that their factors stay in the cache.
void ConeSchur::tabulate_in_lanes(Index products, Batch& batch) const {
  const Index pairs = pairs_until_[batch.end - 1];
  const Index vectors = std::ssize(vector_starts_) - 1;
  std::fill_n(batch.table.begin(), pairs * kLanes, 0);
  for (Index done = 0; done < products; done += kLanes) {
    const Index width = std::min(kLanes, products - done) * kLanes;
    batch.left.setZero(order_, width);
    batch.right.setZero(order_, width);
    for (Index column = 0; column < width; ++column) {
      const Index row = batch.first + column % kLanes;
      const Index product = done + column / kLanes;
      if (row < batch.end && product < products_of(row)) factor(first_products_[row] + product, column, batch);
    }
    for (const auto& [side, lanes] : {std::pair(&batch.left, &batch.left_lanes), {&batch.right, &batch.right_lanes}}) {
      lanes->resize(order_ + vectors, width);
      interleave(*side, lanes->data());
      kernels::multiply<double>({vector_starts_.data(), vector_indices_.data(), vector_values_.data(), vectors, 0},
                                lanes->data(), width, lanes->data() + order_ * width);
    }
    kernels::add_lane_products(measures_.pairs.data(), pairs, batch.left_lanes.data(), batch.right_lanes.data(), width,
                               batch.table.data());
  }
}

void ConeSchur::tabulate_densely(Index row, Batch& batch) const {
  batch.left.setZero(order_, products_of(row));
  batch.right.setZero(order_, products_of(row));
  for (Index k = 0; k < products_of(row); ++k) factor(first_products_[row] + k, k, batch);
  batch.full.noalias() = batch.left * batch.right.transpose();
  const auto along = [&](Index vector) {
    double sum = 0;
    for (auto j = vector_starts_[vector]; j < vector_starts_[vector + 1]; ++j) {
      for (auto i = vector_starts_[vector]; i < vector_starts_[vector + 1]; ++i)
        sum += vector_values_[i] * vector_values_[j] * batch.full(vector_indices_[i], vector_indices_[j]);
    }
    return sum;
  };
  double* const lane = &batch.table[row - batch.first];
  for (Index p = 0; p < pairs_until_[row]; ++p) {
    const auto [i, j] = measures_.pairs[p];
    lane[p * kLanes] = i < order_ ? batch.full(i, j) + batch.full(j, i) : 2 * along(i - order_);
  }
}

void ConeSchur::tabulate(Batch& batch) const {
  Index products = 0;
  for (Index row = batch.first; row < batch.end; ++row) products = std::max(products, products_of(row));
  // In cycles for each row.
  const Index pairs = pairs_until_[batch.end - 1];
  const Index in_lanes = products * (pairs + 2 * order_);
  const Index densely = 300 + order_ * order_ * (products + 6) / 7 + 4 * pairs;
  if (in_lanes <= densely) return tabulate_in_lanes(products, batch);
  for (Index row = batch.first; row < batch.end; ++row) tabulate_densely(row, batch);
}

void ConeSchur::tabulate_classes(const Matrix& of_classes, Batch& batch) const {
  batch.left.setZero(of_classes.rows(), kLanes);
  for (Index row = batch.first; row < batch.end; ++row) {
    for (auto k = measures_.starts[row]; k < measures_.starts[row + 1]; ++k)
      add_column(measures_.weights[k], of_classes, measures_.pair_of[k], &batch.left(0, row - batch.first));
  }
  interleave(batch.left, batch.table.data());
}

void ConeSchur::add(const Matrix& primal, const Matrix& slack_inverse, const ElementTarget& target) const {
  const Index count = std::ssize(rows_);
  Matrix of_classes;
  if (classes_) {
    of_classes.setZero(std::ssize(classes_->rows_), std::ssize(classes_->rows_));
    classes_->add(primal, slack_inverse, {of_classes, classes_->rows_.data(), 1, true});
    dense::add_triangles(of_classes);
  }
  const Index work = count * (std::ssize(measures_.weights) + order_);
  std::atomic<Index> next = 0;
  parallel::for_each(work > 10 * parallel::kPiece ? ThreadScope::threads() : 1, [&](Index /*task*/) {
    Batch batch{primal, slack_inverse,
                kernels::Array<double>((std::ssize(measures_.pairs) + of_classes.rows()) * kLanes)};
    kernels::Array<double> products(count * kLanes);
    while ((batch.first = next.fetch_add(kLanes)) < count) {
      StopScope::poll();
      batch.end = std::min(batch.first + kLanes, count);
      classes_ ? tabulate_classes(of_classes, batch) : tabulate(batch);
      kernels::multiply<double>(
          {measures_.starts.data(), measures_.pair_of.data(), measures_.weights.data(), batch.end, 0},
          batch.table.data(), kLanes, products.data());
      for (Index j = batch.first; j < batch.end; ++j) target.add_column(j, &products[j - batch.first], kLanes);
    }
  });
}

}  // namespace specbundle::sdp
