// The search on a program that is no graph: a linear one, whose bound is so weak that the tree is large.
#include "search/search.hpp"

#include <numeric>

#include "search/encoding.hpp"
#include "search/forest.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

/// The largest sum of some of the sizes that fits the capacity. A merge with variable 0 takes the next size or not.
class SubsetSum final : public search::Relaxation {
 public:
  SubsetSum(std::vector<int> sizes, int capacity) : sizes_(std::move(sizes)), capacity_(capacity) {}

  [[nodiscard]] int variables() const override { return 1 + static_cast<int>(sizes_.size()); }
  [[nodiscard]] Index size() const override { return variables(); }
  [[nodiscard]] double first_bound() const override { return capacity_; }
  [[nodiscard]] search::Solution first_solution(std::uint64_t /*seed*/, double /*improve_seconds*/,
                                                const std::function<bool()>& /*should_stop*/) const override {
    return {std::vector<int>(sizes_.size()), 0};
  }
  [[nodiscard]] bool admits(const search::Solution& solution) const override {
    return solution.value == sum(solution.sides) && solution.value <= capacity_;
  }

  std::optional<search::Branching> solve(search::Node& node, search::Visit& visit) const override {
    std::vector<int> sides(sizes_.size());
    std::ranges::transform(node.merges, sides.begin(), &search::Merge::opposite);
    const double taken = sum(sides);
    const double open = std::accumulate(sizes_.begin() + std::ssize(node.merges), sizes_.end(), 0.0);
    if (taken <= capacity_) visit.offer({sides, taken});
    node.bound = taken > capacity_ ? -kInfinity : std::min(node.bound, taken + open);
    if (node.bound < pruning.threshold(visit.best.value)) return {};
    return search::Branching{{0, 1}, {}};
  }

  void write(search::ByteWriter& out) const override { out.count(capacity_); }

 private:
  [[nodiscard]] double sum(const std::vector<int>& sides) const {
    return std::inner_product(sides.begin(), sides.end(), sizes_.begin(), 0.0);
  }

  std::vector<int> sizes_;
  int capacity_;
};

struct SubsetSums final : search::Program {
  explicit SubsetSums(Random& random) {
    for (int piece = 0; piece < 3; ++piece) {
      std::vector<int> sizes(9);
      for (int& size : sizes) size = 2 * pick(1, 500, random);
      const int capacity = 2 * pick(500, 1500, random) + 1;
      int best = 0;
      for (unsigned subset = 0; subset < 512; ++subset) {
        int total = 0;
        for (unsigned k = 0; k < 9; ++k) total += (subset >> k & 1U) == 1 ? sizes[k] : 0;
        if (total <= capacity) best = std::max(best, total);
      }
      optimum += best;
      all.push_back(std::make_unique<SubsetSum>(sizes, capacity));
    }
  }

  [[nodiscard]] const search::Pieces& pieces() const override { return all; }
  [[nodiscard]] double value(double sum) const override { return sum; }
  [[nodiscard]] double bound(double sum) const override { return sum; }

  search::Pieces all;
  double optimum = 0;
};

TEST(Search, AnyRelaxationReachesItsOptimumAcrossAStopAndACheckpoint) {
  Random random(1);
  const proof::Orientation orientation(Goal::maximise, {});
  for (int trial = 0; trial < 10; ++trial) {
    const SubsetSums program(random);
    Budget limited({.iteration_limit = 20});
    Budget budget({});
    std::string saved;
    const SearchOptions saving{.on_checkpoint = [&](const std::string& bytes) { saved = bytes; }};
    const search::Outcome stopped = search::run({program, orientation, {}, saving, nullptr, limited});
    EXPECT_EQ(stopped.stop, Status::iteration_limit);
    EXPECT_LE(stopped.value, program.optimum);
    EXPECT_GT(stopped.bound, program.optimum);
    const search::Outcome ended = search::run({program,
                                               orientation,
                                               {.threads = 1 + trial % 3},
                                               {},
                                               nullptr,
                                               budget,
                                               search::decode_checkpoint(saved, program.pieces())});
    EXPECT_EQ(ended.value, program.optimum);
    EXPECT_EQ(ended.bound, program.optimum);
    EXPECT_GT(ended.nodes, stopped.nodes);
  }
}

TEST(Forests, ANodeThatIsOutStaysOpenAndWarmStartsStayWithinTheirMemory) {
  constexpr Index kStartBytes = 1000, kMostBytes = 50 * kStartBytes;
  search::Pieces pieces;
  pieces.push_back(std::make_unique<SubsetSum>(std::vector<int>(200), 0));
  search::Forest forest(pieces, {{.best = {{}, 0}, .open = {{1e6}}}}, kMostBytes);
  std::vector<std::weak_ptr<const std::string>> starts;
  while (forest.open() < 1000) {
    const double bound = forest.bound();
    search::Task task = forest.take();
    EXPECT_EQ(forest.bound(), bound);
    EXPECT_EQ(std::ssize(forest.snapshot()[0].open), forest.open());
    const auto child = [&] {
      search::Node node{bound - 1, {{0, 1}}, std::make_shared<const std::string>(kStartBytes, 'x')};
      starts.push_back(node.start);
      return node;
    };
    task.subtree.open.assign(2, child());
    // A worker that goes on into one child leaves the other as the only holder of its start.
    task.subtree.open.push_back(child());
    forest.absorb(std::move(task));
    const Index kept = std::ranges::count_if(starts, [](const auto& start) { return !start.expired(); });
    ASSERT_LE(kept * kStartBytes, kMostBytes + 2 * kStartBytes);
  }
}

}  // namespace
}  // namespace specbundle::test
