// Grows a search of 200 vertices to 100,000 open nodes, with a checkpoint, so that its memory can be measured. Solving
// them would take an hour. So only the first nodes are solved, and the others get copies of their warm starts.
#include <cstdio>
#include <optional>

#include "base/dense.hpp"
#include "base/heap.hpp"
#include "graph/exact/search.hpp"
#include "search/explorer.hpp"

namespace specbundle::search {
namespace {

constexpr int kVertices = 200;
constexpr Index kOpenNodes = 100000;
constexpr Index kSolvedNodes = 40;

class Copier final : public Workers {
 public:
  void start(const Pieces& pieces) override { piece_ = pieces[0].get(); }
  void cancel() override {}
  void finish() noexcept override {}
  [[nodiscard]] Index capacity() const override { return 1; }
  [[nodiscard]] Index nodes_per_task() const override { return 1; }
  void send(Task task) override { task_ = std::move(task); }

  std::optional<Task> receive() override {
    std::vector<Node>& open = task_.subtree.open;
    if (task_.ticket < kSolvedNodes) {
      explore(*piece_, task_, [] { return false; });
      if (!open.empty()) starts_.push_back(*open.back().start);
    } else {
      open[0].merges.push_back({0, 1});
      open[0].start = std::make_shared<const std::string>(starts_[task_.ticket % starts_.size()]);
      open[0].bound = std::nextafter(open[0].bound, 0);
      open.push_back(open[0]);
      task_.subtree.solved = 1;
    }
    return std::move(task_);
  }

 private:
  const Relaxation* piece_ = nullptr;
  Task task_;
  std::vector<std::string> starts_;
};

}  // namespace
}  // namespace specbundle::search

int main() {
  using namespace specbundle;
  keep_freed_memory();
  Random random(1);
  Graph dense{search::kVertices};
  for (int u = 0; u < dense.vertices; ++u) {
    for (int v = 0; v < u; ++v) {
      if (random() % 2 == 0) dense.edges.push_back({u, v});
    }
  }
  search::Copier copier;
  std::size_t saved = 0;
  const SearchResult result = search_cuts(dense, graph::Goal::largest_cut, 2,
                                          {{.iteration_limit = search::kOpenNodes - 1, .checkpoint_seconds = 0.1},
                                           {.on_checkpoint = [&](const std::string& bytes) { saved = bytes.size(); }},
                                           &copier});
  std::printf("%d %td %zu\n", dense.vertices, result.open_nodes, saved);
}
