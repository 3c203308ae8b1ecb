#include "base/frontal_cholesky.hpp"

#include <atomic>
#include <numeric>

#include "base/dense.hpp"
#include "base/signed_cholesky.hpp"

namespace specbundle {
double FrontalCholesky::peak_entries(const Supernodes& supernodes) {
  struct Waiting {
    int column;  // the first that it updates
    double entries;
  };
  std::vector<Waiting> stack;
  double held = 0;
  double peak = 0;
  for (std::size_t node = 0; node + 1 < supernodes.starts.size(); ++node) {
    const int end = supernodes.first_columns[node + 1];
    const Index width = end - supernodes.first_columns[node];
    const Index height = supernodes.starts[node + 1] - supernodes.starts[node];
    peak = std::max(peak, held + real(height) * real(height));
    for (; !stack.empty() && stack.back().column < end; stack.pop_back()) held -= stack.back().entries;
    if (height == width) continue;
    stack.push_back({supernodes.rows[supernodes.starts[node] + width], std::pow(real(height - width), 2)});
    held += stack.back().entries;
  }
  return peak;
}

FrontalCholesky::FrontalCholesky(const UpperMatrix& pattern, Supernodes supernodes) : tree_(std::move(supernodes)) {
  std::vector<int> place(pattern.order());
  for (int k = 0; k < pattern.order(); ++k) place[tree_.permutation()[k]] = k;
  column_starts_.resize(pattern.order() + 2);
  pattern.for_each([&](Index row, Index col, Index /*k*/) { ++column_starts_[std::min(place[row], place[col]) + 2]; });
  std::partial_sum(column_starts_.begin(), column_starts_.end(), column_starts_.begin());
  sources_.resize(pattern.rows.size());
  pattern.for_each([&](Index row, Index col, Index k) {
    sources_[column_starts_[std::min(place[row], place[col]) + 1]++] = {std::max(place[row], place[col]), k};
  });
}

SparseCholesky::Counts FrontalCholesky::counts() const {
  const Index order = std::ssize(tree_.permutation());
  SparseCholesky::Counts counts{Vector::Zero(order), Vector(order)};
  for (int node = 0; node < tree_.nodes(); ++node) {
    for (Index k = 0; const int row : tree_.rows(node)) {
      if (k < tree_.width(node)) counts.column[tree_.permutation()[row]] = real(std::ssize(tree_.rows(node)) - k);
      counts.row[tree_.permutation()[row]] += real(std::min(++k, tree_.width(node)));
    }
  }
  return counts;
}

/// One factorisation.
class FrontalCholesky::Run {
 public:
  Run(const FrontalCholesky& owner, const UpperMatrix& matrix, const Vector& weights, Index most_negatives)
      : owner_(owner),
        tree_(owner.tree_),
        matrix_(matrix),
        weights_(weights),
        most_negatives_(most_negatives),
        growth_(weights.size()),
        remainders_(tree_.nodes()) {}

  std::optional<Vector> growth() {
    tree_.climb([&](int node) { eliminate(node); });
    if (failed_) return {};
    return std::move(growth_);
  }

 private:
  /// What a node leaves to its parent, on its rows below its own columns.
  struct Remainder {
    Matrix update;  // lower triangle
    Vector growth;
    Eigen::VectorXi places;  // of those rows among the parent's
  };

  void eliminate(int node) {
    if (failed_) return;
    const Index width = tree_.width(node);
    const Index height = std::ssize(tree_.rows(node));

    Vector growth = Vector::Zero(height);
    tree_.for_each_child(node, [&](int child) {
      Remainder& part = remainders_[child];
      part.places = tree_.places_in_parent(child, node);
      for (Index i = 0; i < part.places.size(); ++i) growth[part.places[i]] += part.growth[i];
    });
    Matrix panel;
    Remainder& rest = remainders_[node];
    if (!factor(node, panel, rest.update)) {
      failed_ = true;
      return;
    }
    tree_.for_each_child(node, [&](int child) {
      const Remainder part = std::exchange(remainders_[child], {});
      add_update(part.update, part.places, width, rest.update);
    });
    measure(node, panel, growth);
    rest.growth = growth.tail(height - width);
  }

  /// Few nodes have a negative pivot, so the faster code goes first.
  bool factor(int node, Matrix& panel, Matrix& update) {
    assemble(node, panel);
    if (dense::partial_cholesky(panel, update)) return true;
    if (negatives_ >= most_negatives_) return false;
    assemble(node, panel);
    const std::optional<Index> negatives = dense::partial_signed_cholesky(panel, update, most_negatives_);
    return negatives && (negatives_ += *negatives) <= most_negatives_;
  }

  /// The node's columns of the matrix, with its children's updates.
  void assemble(int node, Matrix& panel) {
    const std::span<const int> rows = tree_.rows(node);
    panel.resize(std::ssize(rows), tree_.width(node));
    for (Index j = 0; j < panel.cols(); ++j) {
      panel.col(j).tail(panel.rows() - j).setZero();
      for (auto k = owner_.column_starts_[rows[j]]; k < owner_.column_starts_[rows[j] + 1]; ++k) {
        const Source& source = owner_.sources_[k];
        panel(std::ranges::lower_bound(rows, source.row) - rows.begin(), j) = matrix_.values[source.value];
      }
    }
    tree_.for_each_child(
        node, [&](int child) { add_update(remainders_[child].update, remainders_[child].places, 0, panel); });
  }

  void measure(int node, const Matrix& panel, Vector& growth) {
    const std::span<const int> rows = tree_.rows(node);
    const std::vector<int>& permutation = tree_.permutation();
    const Vector weights = Vector::NullaryExpr(panel.rows(), [&](Index i) { return weights_[permutation[rows[i]]]; });
    for (Index j = 0; j < panel.cols(); ++j) {
      const Index size = panel.rows() - j;
      const auto column = panel.col(j).tail(size).cwiseAbs();
      growth.tail(size) += column.dot(weights.tail(size)) * column;
      growth_[permutation[rows[j]]] = growth[j];
    }
  }

  const FrontalCholesky& owner_;
  const AssemblyTree& tree_;
  const UpperMatrix& matrix_;
  const Vector& weights_;
  Index most_negatives_;
  Vector growth_;
  std::vector<Remainder> remainders_;
  std::atomic<Index> negatives_ = 0;
  std::atomic<bool> failed_ = false;
};

std::optional<Vector> FrontalCholesky::growth(const UpperMatrix& matrix, const Vector& weights,
                                              Index most_negatives) const {
  return Run(*this, matrix, weights, most_negatives).growth();
}

}  // namespace specbundle
