#include "base/element_cholesky.hpp"

#include <atomic>

#include "base/dense.hpp"

namespace specbundle {
namespace {

Supernodes analyse_elements(Index order, const std::vector<std::vector<int>>& elements) {
  std::vector<std::vector<int>> elements_at(order);
  for (int k = 0; k < std::ssize(elements); ++k) {
    for (const int index : elements[k]) elements_at[index].push_back(k);
  }
  UpperMatrix pattern;
  std::vector<int> last_column(order, -1);
  for (int col = 0; col < order; ++col) {
    for (const int k : elements_at[col]) {
      for (const int row : elements[k]) {
        if (row < col && std::exchange(last_column[row], col) != col) pattern.rows.push_back(row);
      }
    }
    std::sort(pattern.rows.begin() + pattern.starts.back(), pattern.rows.end());
    pattern.rows.push_back(col);
    pattern.starts.push_back(std::ssize(pattern.rows));
  }
  pattern.values.resize(pattern.rows.size());
  return SparseCholesky(pattern, 0, SparseCholesky::Form::supernodal).supernodes().value();
}

}  // namespace

ElementCholesky::ElementCholesky(Index order, std::vector<std::vector<int>> elements)
    : tree_(analyse_elements(order, elements)),
      element_places_(std::move(elements)),
      elements_of_node_(tree_.nodes()),
      update_places_(tree_.nodes()),
      panels_(tree_.nodes()) {
  std::vector<int> column_of(order);
  for (int column = 0; column < order; ++column) column_of[tree_.permutation()[column]] = column;
  for (Index k = 0; k < std::ssize(element_places_); ++k) {
    std::vector<int>& places = element_places_[k];
    if (places.empty()) continue;
    for (int& place : places) place = column_of[place];
    const int node = tree_.node_of(std::ranges::min(places));
    elements_of_node_[node].push_back(k);
    const std::span<const int> rows = tree_.rows(node);
    for (int& place : places) place = static_cast<int>(std::ranges::lower_bound(rows, place) - rows.begin());
  }
  for (int node = 0; node < tree_.nodes(); ++node)
    tree_.for_each_child(node, [&](int child) { update_places_[child] = tree_.places_in_parent(child, node); });
}

bool ElementCholesky::factor(const Vector& diagonal, const ElementWriter& write, double ridge) {
  std::vector<Matrix> fronts(tree_.nodes());
  std::atomic<bool> failed = false;
  tree_.climb([&](int node) {
    if (failed) return;
    const std::span<const int> rows = tree_.rows(node);
    const Index width = tree_.width(node);
    Matrix& front = fronts[node];
    front.setZero(std::ssize(rows), std::ssize(rows));
    for (Index j = 0; j < width; ++j) front(j, j) = (1 + ridge) * diagonal[tree_.permutation()[rows[j]]];
    for (const Index k : elements_of_node_[node]) write(k, {front, element_places_[k].data(), 1 + ridge});
    tree_.for_each_child(node, [&](int child) {
      const Eigen::VectorXi& places = update_places_[child];
      add_update(fronts[child].bottomRightCorner(places.size(), places.size()), places, 0, front);
      fronts[child] = Matrix();
    });
    if (!dense::partial_cholesky(front, width)) failed = true;
    panels_[node] = front.leftCols(width);
  });
  return !failed;
}

Vector ElementCholesky::solve(const Vector& rhs) const {
  Vector solution = rhs;
  Vector part(rhs.size());
  const auto at_node = [&](int node, auto substitute) {
    const std::span<const int> rows = tree_.rows(node);
    for (Index i = 0; i < std::ssize(rows); ++i) part[i] = solution[tree_.permutation()[rows[i]]];
    substitute(panels_[node]);
    for (Index i = 0; i < std::ssize(rows); ++i) solution[tree_.permutation()[rows[i]]] = part[i];
  };
  for (int node = 0; node < tree_.nodes(); ++node) {
    at_node(node, [&](const Matrix& panel) {
      for (Index j = 0, below = panel.rows() - 1; j < panel.cols(); ++j, --below) {
        part[j] /= panel(j, j);
        part.segment(j + 1, below) -= part[j] * panel.col(j).tail(below);
      }
    });
  }
  for (int node = tree_.nodes() - 1; node >= 0; --node) {
    at_node(node, [&](const Matrix& panel) {
      for (Index j = panel.cols() - 1, below = panel.rows() - panel.cols(); j >= 0; --j, ++below)
        part[j] = (part[j] - panel.col(j).tail(below).dot(part.segment(j + 1, below))) / panel(j, j);
    });
  }
  return solution;
}

}  // namespace specbundle
