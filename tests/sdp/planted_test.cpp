// Random SDPs built around a complementary pair, so that the optimum is known.
#include "support.hpp"

namespace specbundle::test {
namespace {

struct Structure {
  const char* name;
  std::vector<Index> blocks;
  int rows = 0;
  bool fixed_trace = false;
  bool inequalities = false;
  bool free_variable = false;
  bool no_objective = false;
  bool messy_rows = false;  // dependent, empty and badly scaled
  BlockModel model = BlockModel::automatic;
};

class Planted {
 public:
  Planted(const Structure& structure, std::uint64_t seed)
      : problem{structure.blocks}, structure_(structure), random_(seed) {
    plant();
    add_row({Matrix(Matrix::Identity(size_, size_))}, structure.fixed_trace ? Sense::equal : Sense::at_most,
            structure.fixed_trace, structure.fixed_trace);
    for (int k = 0; k < structure.rows; ++k) {
      const Sense sense = structure.inequalities ? Sense{k % 3} : Sense::equal;
      add_row(random_row(), sense, sense == Sense::equal || k % 2 == 0, true);
    }
    if (structure.messy_rows) {
      const Matrix sum =
          to_dense(problem.rows[0].matrix, size_) / scales_[0] + to_dense(problem.rows[1].matrix, size_) / scales_[1];
      add_row(sum, Sense::equal, true, true);
      problem.rows.emplace_back();
    }
    if (!structure.no_objective) problem.objective = from_eigen(cost_);
    optimum = structure.no_objective ? 0 : cost_.cwiseProduct(primal_).sum();
  }

  Problem problem;
  double optimum = 0;

 private:
  /// X and Z share their eigenvectors and no nonzero eigenvalue. A free variable takes the last two scalars.
  void plant() {
    Index first = 0;
    for (const Index block : problem.blocks) {
      const Index size = std::abs(block);
      const Matrix axes = block < 0 ? Matrix(Matrix::Identity(size, size)) : random_orthogonal(size, random_);
      const Index rank = std::min<Index>(size / 2 + 1, 3);
      for (Index k = 0; k < size; ++k) {
        (k < rank ? primal_ : cost_).block(first, first, size, size) +=
            (k < rank ? 1 : -1) * uniform(0.5, 2, random_) * axes.col(k) * axes.col(k).transpose();
      }
      first += size;
    }
    if (structure_.free_variable) cost_.bottomRightCorner(2, 2).setZero();
  }

  Matrix random_row() {
    Matrix row = Matrix::Zero(size_, size_);
    Index first = 0;
    for (const Index block : problem.blocks) {
      const Index size = std::abs(block);
      const Matrix part = random_symmetric(size, random_);
      row.block(first, first, size, size) =
          block < 0 ? Matrix(part.diagonal().asDiagonal())
                    : Matrix((part.array().abs() > (size > 20 ? 1.5 : 0)).select(part, 0.0));
      first += size;
    }
    if (structure_.free_variable) row(size_ - 1, size_ - 1) = -row(size_ - 2, size_ - 2);
    return row;
  }

  void add_row(const Matrix& row, Sense sense, bool active, bool stated) {
    if (!stated) return;
    const double side = sense == Sense::at_least ? -1 : 1;
    const double scale = scales_.emplace_back(structure_.messy_rows ? std::pow(10, pick(-6, 6, random_)) : 1);
    if (active) cost_ += side * uniform(sense == Sense::equal ? -1 : 0.2, 1, random_) * row;
    problem.rows.push_back(
        {from_eigen(scale * row), sense, scale * (row.cwiseProduct(primal_).sum() + (active ? 0 : side))});
  }

  const Structure& structure_;
  Random random_;
  Index size_ = order(problem);
  Matrix primal_ = Matrix::Zero(size_, size_);
  Matrix cost_ = Matrix::Zero(size_, size_);
  std::vector<double> scales_;
};

class PlantedSdp : public testing::TestWithParam<Structure> {};

TEST_P(PlantedSdp, IsSolvedToItsOptimum) {
  for (std::uint64_t seed = 1; seed <= 6; ++seed) {
    SCOPED_TRACE(seed);
    const Planted planted(GetParam(), seed);
    const Result result = solve(planted.problem, {.model = GetParam().model});
    expect_solves(planted.problem, result, planted.optimum);
    EXPECT_TRUE(!GetParam().fixed_trace || result.bound_kind == BoundKind::certified);
  }
}

// NOLINTNEXTLINE(readability-identifier-naming)
void PrintTo(const Structure& structure, std::ostream* out) { *out << structure.name; }

INSTANTIATE_TEST_SUITE_P(
    Structures, PlantedSdp,
    testing::Values(
        Structure{.name = "one_block", .blocks = {12}, .rows = 20},
        Structure{.name = "many_blocks", .blocks = {3, 1, 4, 2, 5, 3, 2, 2}, .rows = 25},
        Structure{.name = "diagonal", .blocks = {-12}, .rows = 5},
        Structure{.name = "large_and_small", .blocks = {2, 60, -4, 3}, .rows = 30},
        Structure{.name = "free_variable", .blocks = {6, -8}, .rows = 10, .free_variable = true},
        Structure{.name = "no_objective", .blocks = {6, 3}, .rows = 6, .no_objective = true},
        Structure{.name = "trace_alone", .blocks = {9}, .fixed_trace = true},
        Structure{.name = "inequalities", .blocks = {10, -3}, .rows = 24, .inequalities = true},
        Structure{.name = "messy_rows", .blocks = {8, 4}, .rows = 14, .messy_rows = true},
        Structure{.name = "thin", .blocks = {50}, .rows = 40, .fixed_trace = true, .model = BlockModel::low_rank},
        Structure{.name = "thin_and_small",
                  .blocks = {45, 3, -4},
                  .rows = 40,
                  .fixed_trace = true,
                  .inequalities = true,
                  .model = BlockModel::low_rank},
        Structure{.name = "thin_unknown_trace", .blocks = {40}, .rows = 40, .model = BlockModel::low_rank}));

}  // namespace
}  // namespace specbundle::test
