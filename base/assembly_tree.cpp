#include "base/assembly_tree.hpp"

#include <stdexcept>

#include "base/dense.hpp"
#include "base/parallel.hpp"

namespace specbundle {

AssemblyTree::AssemblyTree(Supernodes supernodes) : nodes_(std::move(supernodes)), node_of_(nodes_.permutation.size()) {
  // An entry that moves to the parent costs about as much as this many operations in BLAS.
  constexpr double kFlopsPerMove = 40;
  for (int node = 0; node < nodes(); ++node) std::fill_n(&node_of_[nodes_.first_columns[node]], width(node), node);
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
    const int parent = node_of_[rows(node)[width(node)]];
    next_sibling_[node] = std::exchange(first_child_[parent], node);
    branch_work_[parent] += branch_work_[node];
    if (next_sibling_[node] == kNoNode) branch_start_[parent] = branch_start_[node];
  }
}

Eigen::VectorXi AssemblyTree::places_in_parent(int child, int parent) const {
  const std::span<const int> own = rows(child).subspan(width(child));
  const std::span<const int> front = rows(parent);
  Eigen::VectorXi places(std::ssize(own));
  for (int i = 0, place = 0; i < places.size(); ++place) {
    places[i] = place;
    i += front[place] == own[i] ? 1 : 0;
  }
  return places;
}

// Small branches go to one thread each. The nodes above them are large, and all threads share each of those.
void AssemblyTree::climb(const std::function<void(int)>& visit) const {
  struct Batch {  // whole branches, which are adjacent because the nodes are in postorder
    int first;
    int end;
    double work;
  };
  const int threads = ThreadScope::threads();
  const double most = threads > 1 ? work_ / (6 * threads) : kInfinity;
  std::vector<Batch> batches;
  std::vector<int> upper;
  for (int end = nodes(); end > 0;) {
    const double work = branch_work_[end - 1];
    if (work > most) {
      upper.push_back(--end);
      continue;
    }
    if (batches.empty() || batches.back().first != end || batches.back().work + work > most)
      batches.push_back({end, end, 0});
    end = batches.back().first = branch_start_[end - 1];
    batches.back().work += work;
  }
  std::ranges::sort(batches, std::greater<>(), &Batch::work);
  parallel::for_each(std::ssize(batches), [&](Index k) {
    for (int node = batches[k].first; node < batches[k].end; ++node) visit(node);
  });
  std::for_each(upper.rbegin(), upper.rend(), visit);
}

void add_update(const Eigen::Ref<const Matrix>& update, const Eigen::VectorXi& places, Index offset, Matrix& target) {
  constexpr Index kColumnsPerTask = 128;
  const Index begin = std::lower_bound(places.begin(), places.end(), offset) - places.begin();
  const Index end = std::lower_bound(places.begin(), places.end(), offset + target.cols()) - places.begin();
  parallel::for_pieces(end - begin, kColumnsPerTask, [&](Index first, Index last) {
    for (Index j = begin + first; j < begin + last; ++j) {
      double* const to = &target(0, places[j] - offset);
      const double* const from = update.col(j).data();
      for (Index i = j; i < places.size(); ++i) to[places[i] - offset] += from[i];
    }
  });
}

}  // namespace specbundle
