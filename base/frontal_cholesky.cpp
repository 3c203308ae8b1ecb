#include "base/frontal_cholesky.hpp"

#include <atomic>
#include <stdexcept>

#include "base/dense.hpp"
#include "base/parallel.hpp"
#include "base/signed_cholesky.hpp"

namespace specbundle {
namespace {

constexpr int kNoNode = -1;
constexpr Index kColumnsPerTask = 128;

}  // namespace

FrontalCholesky::FrontalCholesky(const UpperMatrix& pattern, Supernodes supernodes) : nodes_(std::move(supernodes)) {
  sort_entries(pattern);
  link_nodes();
}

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

void FrontalCholesky::sort_entries(const UpperMatrix& pattern) {
  std::vector<int> place(pattern.order());
  for (int k = 0; k < pattern.order(); ++k) place[nodes_.permutation[k]] = k;
  column_starts_.resize(pattern.order() + 2);
  pattern.for_each([&](Index row, Index col, Index /*k*/) { ++column_starts_[std::min(place[row], place[col]) + 2]; });
  std::partial_sum(column_starts_.begin(), column_starts_.end(), column_starts_.begin());
  sources_.resize(pattern.rows.size());
  pattern.for_each([&](Index row, Index col, Index k) {
    sources_[column_starts_[std::min(place[row], place[col]) + 1]++] = {std::max(place[row], place[col]), k};
  });
}

void FrontalCholesky::link_nodes() {
  // An entry that moves to the parent costs about as much as this many operations in BLAS.
  constexpr double kFlopsPerMove = 40;
  std::vector<int> node_of(nodes_.permutation.size());
  for (int node = 0; node < nodes(); ++node) std::fill_n(&node_of[nodes_.first_columns[node]], width(node), node);
  first_child_.assign(nodes(), kNoNode);
  next_sibling_.assign(nodes(), kNoNode);
  branch_work_.resize(nodes());
  branch_start_.resize(nodes());
  std::iota(branch_start_.begin(), branch_start_.end(), 0);
  for (int node = 0; node < nodes(); ++node) {
    // Threads rely on postorder, in which the branches of a node's children fill the range before it.
    int end = node;
    for (int child = first_child_[node]; child == end - 1 && child != kNoNode; child = next_sibling_[child])
      end = branch_start_[child];
    if (end != branch_start_[node]) throw std::logic_error("CHOLMOD's supernodes are not in postorder");
    const Index height = std::ssize(rows(node));
    const double work = (real(width(node)) + kFlopsPerMove) * (real(height) * real(height) + 100);
    work_ += work;
    branch_work_[node] += work;
    if (height == width(node)) continue;
    const int parent = node_of[rows(node)[width(node)]];
    next_sibling_[node] = std::exchange(first_child_[parent], node);
    branch_work_[parent] += branch_work_[node];
    if (next_sibling_[node] == kNoNode) branch_start_[parent] = branch_start_[node];
  }
}

SparseCholesky::Counts FrontalCholesky::counts() const {
  const Index order = std::ssize(nodes_.permutation);
  SparseCholesky::Counts counts{Vector::Zero(order), Vector(order)};
  for (Index node = 0; node < nodes(); ++node) {
    for (Index k = 0; const int row : rows(node)) {
      if (k < width(node)) counts.column[nodes_.permutation[row]] = real(std::ssize(rows(node)) - k);
      counts.row[nodes_.permutation[row]] += real(std::min(++k, width(node)));
    }
  }
  return counts;
}

/// One factorisation.
class FrontalCholesky::Run {
 public:
  Run(const FrontalCholesky& tree, const UpperMatrix& matrix, const Vector& weights, Index most_negatives)
      : tree_(tree),
        matrix_(matrix),
        weights_(weights),
        most_negatives_(most_negatives),
        growth_(weights.size()),
        remainders_(tree.nodes()) {}

  /// Small branches go to one thread each. The nodes above them are large, and all threads share each of those.
  std::optional<Vector> growth() {
    const int threads = ThreadScope::threads();
    const double most = threads > 1 ? tree_.work_ / (6 * threads) : kInfinity;
    std::vector<Batch> batches;
    std::vector<int> upper;
    for (int end = static_cast<int>(tree_.nodes()); end > 0;) {
      const double work = tree_.branch_work_[end - 1];
      if (work > most) {
        upper.push_back(--end);
        continue;
      }
      if (batches.empty() || batches.back().first != end || batches.back().work + work > most)
        batches.push_back({end, end, 0});
      end = batches.back().first = tree_.branch_start_[end - 1];
      batches.back().work += work;
    }
    std::ranges::sort(batches, std::greater<>(), &Batch::work);
    parallel::for_each(std::ssize(batches), [&](Index k) {
      for (int node = batches[k].first; node < batches[k].end; ++node) eliminate(node);
    });
    std::for_each(upper.rbegin(), upper.rend(), [&](int node) { eliminate(node); });
    if (failed_) return {};
    return std::move(growth_);
  }

 private:
  /// Whole branches, which are adjacent because the nodes are in postorder.
  struct Batch {
    int first;
    int end;
    double work;
  };

  /// What a node leaves to its parent, on its rows below its own columns.
  struct Remainder {
    Matrix update;  // lower triangle
    Vector growth;
    Eigen::VectorXi places;  // of those rows among the parent's
  };

  template <typename Visit>
  void for_each_child(int node, Visit visit) {
    for (int child = tree_.first_child_[node]; child != kNoNode; child = tree_.next_sibling_[child]) visit(child);
  }

  void eliminate(int node) {
    if (failed_) return;
    const Index width = tree_.width(node);
    const Index height = std::ssize(tree_.rows(node));

    Vector growth = Vector::Zero(height);
    for_each_child(node, [&](int child) {
      Remainder& part = remainders_[child];
      part.places = places_in_parent(child, node);
      for (Index i = 0; i < part.places.size(); ++i) growth[part.places[i]] += part.growth[i];
    });
    Matrix panel;
    Remainder& rest = remainders_[node];
    if (!factor(node, panel, rest.update)) {
      failed_ = true;
      return;
    }
    for_each_child(node, [&](int child) { add_columns(std::exchange(remainders_[child], {}), width, rest.update); });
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
      for (auto k = tree_.column_starts_[rows[j]]; k < tree_.column_starts_[rows[j] + 1]; ++k) {
        const Source& source = tree_.sources_[k];
        panel(std::ranges::lower_bound(rows, source.row) - rows.begin(), j) = matrix_.values[source.value];
      }
    }
    for_each_child(node, [&](int child) { add_columns(remainders_[child], 0, panel); });
  }

  [[nodiscard]] Eigen::VectorXi places_in_parent(int child, int parent) const {
    const std::span<const int> own = tree_.rows(child).subspan(tree_.width(child));
    const std::span<const int> rows = tree_.rows(parent);
    Eigen::VectorXi places(std::ssize(own));
    for (int i = 0, place = 0; i < places.size(); ++place) {
      places[i] = place;
      i += rows[place] == own[i] ? 1 : 0;
    }
    return places;
  }

  /// Adds what falls on `target`, which is the part of the front from row and column `offset` on.
  static void add_columns(const Remainder& part, Index offset, Matrix& target) {
    const Eigen::VectorXi& places = part.places;
    const Index begin = std::lower_bound(places.begin(), places.end(), offset) - places.begin();
    const Index end = std::lower_bound(places.begin(), places.end(), offset + target.cols()) - places.begin();
    parallel::for_pieces(end - begin, kColumnsPerTask, [&](Index first, Index last) {
      for (Index j = begin + first; j < begin + last; ++j) {
        double* const to = &target(0, places[j] - offset);
        const double* const from = &part.update(0, j);
        for (Index i = j; i < places.size(); ++i) to[places[i] - offset] += from[i];
      }
    });
  }

  void measure(int node, const Matrix& panel, Vector& growth) {
    const std::span<const int> rows = tree_.rows(node);
    const std::vector<int>& permutation = tree_.nodes_.permutation;
    const Vector weights = Vector::NullaryExpr(panel.rows(), [&](Index i) { return weights_[permutation[rows[i]]]; });
    for (Index j = 0; j < panel.cols(); ++j) {
      const Index size = panel.rows() - j;
      const auto column = panel.col(j).tail(size).cwiseAbs();
      growth.tail(size) += column.dot(weights.tail(size)) * column;
      growth_[permutation[rows[j]]] = growth[j];
    }
  }

  const FrontalCholesky& tree_;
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
