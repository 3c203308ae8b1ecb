// The spectral model of Helmberg and Rendl: kept columns, new eigenvectors and the aggregate. It keeps as many columns
// as X has, which near the optimum is the multiplicity of the top eigenvalue.
#include <algorithm>

#include "base/rounded.hpp"
#include "sdp/bundle/aggregate.hpp"
#include "sdp/engine/bundle_method.hpp"
#include "sdp/qsdp/projected_gradient.hpp"
#include "sdp/qsdp/subspace_system.hpp"

namespace specbundle::sdp {
namespace {

// In all blocks together. They bound the memory and the time of a step where X has a high rank.
constexpr Index kMostKeptColumns = 100;
// A column lighter than this share of the heaviest goes into the aggregate.
constexpr double kKeptWeight = 1e-4;
// The oracle follows at least this many eigenvectors beyond the kept columns.
constexpr Index kSpareVectors = 6;
// Small blocks are modelled in full while they have no more variables than one of this order.
constexpr Index kFullOrder = 25;

// The subproblem is solved until the model's excess over the aggregate is this share of the predicted descent.
constexpr double kExcessShare = 0.3;
// Projected gradients seldom need fewer steps than the first. Beyond the second a fresh model helps more.
constexpr double kTypicalGradientSteps = 30;
constexpr double kMostGradientSteps = 300;

// The model has no curvature of its own, so the proximal term must stand in for that of the eigenvalue.
constexpr double kFirstStepsizeShare = 0.3;
// It grows while the model's error is below this share of what X's residual adds to the model's value.
constexpr double kBiasShare = 0.3;

struct Column {
  double value;
  Index block;
};

/// The multiplier of a unit row is about as large as its row of C, so its stepsize should be too: a diagonal proximal
/// metric. With inequalities the loop projects, which needs one stepsize for all.
Vector stepsize_shares(const Reduced& problem) {
  Vector sizes = Vector::Zero(problem.unit_rows);
  Vector shares = Vector::Ones(problem.rows.size());
  if (problem.unit_rows == 0 || problem.lower_bounds.maxCoeff() == 0) return shares;
  for (const Entry& entry : problem.objective) {
    for (const int i : {entry.row, entry.col}) sizes[i] += entry.row != entry.col ? std::abs(entry.value) : 0;
  }
  if (sizes.mean() > 0) shares.head(sizes.size()) = (sizes / sizes.mean()).cwiseMax(0.01);
  return shares;
}

class BundleModel final : public BundleMethod {
 public:
  BundleModel(const Context& context, SpectralOracle& oracle, Factor&& start)
      : BundleMethod(context, oracle), aggregate_(context), shares_(stepsize_shares(context.problem())) {
    const Reduced& problem = context.problem();
    BlockFactor given{};
    given.matrix = start.size() > 0 ? std::move(start) : Factor(problem.order(), 0);
    given.align(problem, most_kept_);
    Index variables = 0;
    for (Index block = 0; block < problem.blocks(); ++block) {
      const Index order = problem.block_order(block);
      Block& own = blocks_.emplace_back();
      own.is_full = order <= kNewVectors && !problem.null_spaces.contains(block) &&
                    (variables += packed_size(order)) <= packed_size(kFullOrder);
      own.followed = given.basis(problem, block, given.rank(block, kKeptWeight * given.weights(block).sum()));
      own.kept = own.is_full ? Factor::Identity(order, order) : own.followed;
      own.weights = Vector::Zero(own.kept.cols());
    }
    image_.rows = Vector::Zero(problem.rows.size());
  }

  [[nodiscard]] core::BundleSettings settings(double multiple) const override {
    const double first = kFirstStepsizeShare * natural_stepsize(context_.problem());
    return {.stepsize = first * multiple, .min_stepsize = 1e-2 * first, .raise_centre_value = true};
  }

  /// At the optimum of a random problem, Z's diagonal is about this times the length of the rest of its row.
  [[nodiscard]] Vector first_centre(Vector given) const override {
    constexpr double kDiagonalPerLength = 1.5;
    const Reduced& problem = context_.problem();
    if (!given.isZero(0) || problem.unit_rows == 0 || context_.options.iteration_limit == 0) return given;
    Vector squares = Vector::Zero(problem.unit_rows);
    for (const auto& [row, col, value] : problem.objective) {
      if (row == col) given[row] = value;
      for (const int i : {row, col}) squares[i] += row != col ? value * value : 0;
    }
    given.head(squares.size()) += kDiagonalPerLength * squares.cwiseSqrt();
    return given;
  }

  Answer evaluate(const Query& query) override {
    fold();
    const OraclePlan plan{
        .basis = [&](Index block) { return blocks_[block].followed; },
        .followed = [&](Index block) { return kernels::padded(blocks_[block].kept.cols() + kSpareVectors); },
        .min_products = kLeastProducts,
        .max_products = 10 * kLeastProducts,
        .accuracy = 0.1 * context_.standing.goal};
    Answer answer = oracle_.evaluate(query.point, plan, query.null_above, query.descent_below);
    last_.predicted = linearisation(image_).at(query.point);
    last_.found = answer.value;
    last_.bias = std::abs(last_.predicted - image_.objective);
    return answer;
  }

  /// Each block takes as many new vectors as it has kept ones, which they turn, and the best of the others compete.
  void add(const Vector& /*point*/, const Answer& /*answer*/) override {
    std::vector<Column> offered;
    for (Index block = 0; block < std::ssize(blocks_); ++block) {
      const Vector& values = oracle_.blocks()[block].values;
      for (Index k = blocks_[block].kept.cols(); k < values.size(); ++k) offered.push_back({values[k], block});
    }
    const std::vector<Index> counts = best_counts(std::move(offered), kNewVectors);
    exact_.reset();
    model_ = {{}, aggregate_.image()};
    guess_ = {{}, aggregate_.weight()};
    for (Index block = 0; block < std::ssize(blocks_); ++block) {
      Block& own = blocks_[block];
      own.followed = oracle_.blocks()[block].vectors;
      const Index count = std::min(own.kept.cols() + counts[block], own.followed.cols());
      if (own.kept.cols() + count == 0) continue;
      Factor basis = own.kept;
      if (!own.is_full)
        basis = dense::side_by_side(basis, dense::orthonormal_extension(basis, own.followed.leftCols(count)));
      guess_.weights.emplace_back(Matrix::Zero(basis.cols(), basis.cols())).diagonal().head(own.kept.cols()) =
          own.weights;
      model_.subspaces.push_back({block, std::move(basis)});
    }
  }

  core::ProximalStep minimise(const core::Subproblem& subproblem) override {
    const double accuracy = 1e-3 * context_.standing.goal * std::clamp(context_.standing.gap, 1.0, 1e3);
    last_.centre = subproblem.centre_value;
    std::optional<Vector> trial = by_gradients(subproblem, accuracy);
    if (!trial) {
      if (!exact_) exact_.emplace(context_.map(), model_, shares_);
      guess_ = exact_->solve(subproblem.centre, subproblem.normal, subproblem.stepsize, accuracy);
      if (!shares_.isOnes(0))
        trial = subproblem.centre - subproblem.stepsize * shares_.cwiseProduct(linearisation(guess_.image).slope);
    }
    is_solved_ = true;
    image_ = guess_.image;
    return {linearisation(image_), std::move(trial)};
  }

  [[nodiscard]] double value(const Vector& point) const override {
    return exact_ ? dual_value(context_.problem(), point, exact_->top_eigenvalue(point)) : -kInfinity;
  }

  /// Kiwiel's rule of 1990: the minimiser of the parabola with the predicted slope and the value that was found.
  [[nodiscard]] std::optional<double> preferred_stepsize(double current) const override {
    const double error = std::abs(last_.found - last_.predicted);
    if (error < std::max(0.1 * context_.standing.goal, kBiasShare * last_.bias)) return 1.5 * current;
    return current * std::clamp(0.5 * (last_.centre - last_.predicted) / error, 0.8, 2.0);
  }

  [[nodiscard]] Factor factor() const override { return aggregate_.factor_beside(kept_factor()); }
  [[nodiscard]] const Image& image() const override { return image_; }
  [[nodiscard]] double primal_trace() const override {
    double trace = aggregate_.weight();
    for (const Block& block : blocks_) trace += block.weights.sum();
    return trace;
  }
  [[nodiscard]] Index rank() const override {
    Index most = 0;
    for (const Block& block : blocks_) most = std::max(most, block.kept.cols());
    return most;
  }
  [[nodiscard]] Pace pace() const override { return {.patience = 1000, .keeps_lowest = true}; }

  void data_changed() override {
    aggregate_.measure_again();
    model_.aggregate = aggregate_.image();
    shares_ = stepsize_shares(context_.problem());
    image_ = context_.map().image(factor());
    exact_.reset();
  }

 private:
  struct Block {
    /// Orthonormal. The last solution is kept diag(weights) kept', and the aggregate with its weight.
    Factor kept;
    Vector weights;
    /// The oracle's last vectors.
    Factor followed;
    bool is_full = false;
  };

  /// Values of f in the last step.
  struct Step {
    double centre = 0;
    double predicted = 0;
    double found = 0;
    /// The part of `predicted` that comes from X's residual.
    double bias = 0;
  };

  /// The trial point. Nothing if the interior-point method is cheaper, as it is taken to be for a while after it was.
  std::optional<Vector> by_gradients(const core::Subproblem& subproblem, double accuracy) {
    const double affordable = SubspaceProblem::cost(context_.problem().rows.size(), model_.variables()) /
                              gradient_step_work(context_.map(), model_);
    expected_steps_ = std::max(kTypicalGradientSteps, 0.9 * expected_steps_);
    if (affordable < expected_steps_) return {};
    const auto is_enough = [&](double value, double excess) {
      return excess <= std::max(accuracy, kExcessShare * (subproblem.centre_value - value));
    };
    const auto most = static_cast<Index>(std::min(affordable, kMostGradientSteps));
    GradientOutcome outcome =
        solve_by_gradients(context_.map(), model_, {subproblem.centre, subproblem.stepsize * shares_, is_enough, most},
                           guess_, curvature_);
    curvature_ = outcome.curvature;
    guess_ = std::move(outcome.solution);
    if (outcome.steps == most) expected_steps_ = 4 * real(most);
    if (affordable < expected_steps_) return {};
    return std::move(outcome.trial);
  }

  /// For each block, how many of its columns are among the `limit` best.
  [[nodiscard]] std::vector<Index> best_counts(std::vector<Column> columns, Index limit) const {
    std::ranges::stable_sort(columns, std::greater<>(), &Column::value);
    std::vector<Index> counts(blocks_.size());
    for (Index k = 0; k < std::min(limit, std::ssize(columns)); ++k) ++counts[columns[k].block];
    return counts;
  }

  [[nodiscard]] Factor kept_factor() const {
    Factor factor = Factor::Zero(context_.problem().order(), rank());
    for (Index first = 0; const Block& block : blocks_) {
      factor.block(first, 0, block.kept.rows(), block.kept.cols()) =
          block.kept * block.weights.cwiseSqrt().asDiagonal();
      first += block.kept.rows();
    }
    return factor;
  }

  /// Keeps the heavy eigenvectors of V and moves the rest of the last solution into the aggregate.
  void fold() {
    if (!std::exchange(is_solved_, false)) return;
    const Reduced& problem = context_.problem();
    std::vector<dense::Eigenpairs> pairs;
    std::vector<Column> columns;
    Index width = 0;
    for (auto weights = guess_.weights.begin(); const auto& [block, basis] : model_.subspaces) {
      Vector& values = pairs.emplace_back(dense::eigenpairs(*weights++)).values;
      values = (values.array() > kCancelled * std::abs(values[0])).select(values, 0.0);
      for (Index j = 0; j < values.size() && !blocks_[block].is_full; ++j) columns.push_back({values[j], block});
      width = std::max(width, (values.array() > 0).count());
    }
    const double heaviest = columns.empty() ? 0 : std::ranges::max(columns, {}, &Column::value).value;
    std::erase_if(columns, [&](const Column& column) { return column.value <= kKeptWeight * heaviest; });
    const std::vector<Index> counts = best_counts(std::move(columns), most_kept_);
    Factor folded = Factor::Zero(problem.order(), width);
    for (auto pair = pairs.begin(); const auto& [block, basis] : model_.subspaces) {
      const auto& [values, vectors] = *pair++;
      Block& own = blocks_[block];
      const Index keep = own.is_full ? basis.cols() : counts[block];
      const Index rest = std::max<Index>(0, (values.array() > 0).count() - keep);
      own.kept = basis * vectors.leftCols(keep);
      own.weights = values.head(keep);
      folded.block(problem.block_starts[block], 0, basis.rows(), rest) =
          basis * (vectors.middleCols(keep, rest) * values.segment(keep, rest).cwiseSqrt().asDiagonal());
    }
    aggregate_.absorb(folded, guess_.aggregate_weight);
  }

  Index most_kept_ = std::clamp(context_.options.max_rank, kFullOrder, kMostKeptColumns);
  std::vector<Block> blocks_;
  Aggregate aggregate_;
  Vector shares_;
  SubspaceModel model_;
  /// The subproblem's solution, or before that the last one in terms of the new model.
  SubspaceSolution guess_;
  bool is_solved_ = false;
  std::optional<SubspaceProblem> exact_;
  double expected_steps_ = 0;
  double curvature_ = 0;
  Image image_;
  Step last_;
};

}  // namespace

const EngineKind kBundleModel{.name = "bundle model", .make = make_engine<BundleModel>, .needs_spare_columns = true};

}  // namespace specbundle::sdp
