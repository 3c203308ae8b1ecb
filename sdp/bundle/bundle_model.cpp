// The spectral model of Helmberg and Rendl: kept columns, new Lanczos vectors and the aggregate.
#include <algorithm>

#include "sdp/engine/block_factor.hpp"
#include "sdp/engine/bundle_method.hpp"
#include "sdp/qsdp/subspace_problem.hpp"
#include "sdp/qsdp/subspace_system.hpp"

namespace specbundle::sdp {
namespace {

// The quadratic SDP costs between the fourth and the sixth power of the columns.
constexpr Index kKeptColumns = 25;
// A column lighter than this share of the heaviest goes into the aggregate, unless fewer than kNewVectors would stay.
constexpr double kKeptWeight = 1e-4;

struct Column {
  double value;
  Index block;
  Index index;
};

/// The multiplier of a unit row is about as large as its row of C, so its stepsize should be too. With inequalities the
/// loop projects, which needs one stepsize for all.
Vector stepsize_shares(const LinearMap& map) {
  const Reduced& problem = map.problem();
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
  BundleModel(const Context& context, SpectralOracle& oracle, Factor&& /*start*/) : BundleMethod(context, oracle) {
    const Reduced& problem = context.problem();
    Index variables = 0;
    for (Index block = 0; block < problem.blocks(); ++block) {
      const Index order = problem.block_order(block);
      // Blocks that the new vectors would span are modelled in full, as long as they cost less than the kept columns.
      const bool is_full = order <= kNewVectors && !problem.null_spaces.contains(block) &&
                           (variables += packed_size(order)) <= packed_size(kKeptColumns);
      is_full_.push_back(is_full);
      bases_.emplace_back(Factor::Identity(order, is_full ? order : 0));
    }
    aggregate_factor_.matrix = Factor::Zero(problem.order(), 1);
    image_.rows = Vector::Zero(problem.rows.size());
  }

  [[nodiscard]] core::BundleSettings settings(double multiple) const override {
    return {.stepsize = natural_stepsize(context_.problem()) * multiple};
  }

  Answer evaluate(const Query& query) override {
    fold();
    // Fewer products decide the step just as well, but leave vectors so rough that the model hardly improves.
    OraclePlan plan{.vectors = kNewVectors,
                    .min_products = 3 * kLeastProducts,
                    .max_products = 2000,
                    .accuracy = 0.1 * context_.standing.goal};
    if (kept_.size() > 0) plan.start = kept_ * dense::gaussian(kept_.cols(), 1, context_.random);
    return oracle_.evaluate(query.point, plan, query.null_above, query.descent_below);
  }

  void add(const Vector& /*point*/, const Answer& /*answer*/) override {
    std::vector<Column> offered;
    for (Index block = 0; block < std::ssize(bases_); ++block) {
      const Vector& values = oracle_.blocks()[block].values;
      for (Index k = 0; k < values.size() && !is_full_[block]; ++k) offered.push_back({values[k], block, k});
    }
    const std::vector<Index> counts = best_counts(std::move(offered), kNewVectors, -kInfinity);
    for (Index block = 0; block < std::ssize(bases_); ++block) {
      if (counts[block] == 0) continue;
      const Factor fresh =
          dense::orthonormal_extension(bases_[block], oracle_.blocks()[block].vectors.leftCols(counts[block]));
      bases_[block] = dense::side_by_side(bases_[block], fresh);
    }
    subproblem_.reset();
  }

  core::ProximalStep minimise(const core::Subproblem& subproblem) override {
    const Reduced& problem = context_.problem();
    if (!subproblem_) {
      std::vector<Subspace> subspaces;
      for (Index block = 0; block < problem.blocks(); ++block) {
        if (bases_[block].cols() > 0) subspaces.push_back({block, bases_[block]});
      }
      subproblem_.emplace(context_.map(), std::move(subspaces), aggregate_, shares_ = stepsize_shares(context_.map()));
    }
    const double accuracy = 1e-3 * context_.standing.goal * std::clamp(context_.standing.gap, 1.0, 1e3);
    solution_ = subproblem_->solve(subproblem.centre, subproblem.normal, subproblem.stepsize, accuracy);
    image_ = solution_->image;
    core::ProximalStep step{linearisation(image_)};
    if (!shares_.isOnes(0))
      step.trial = subproblem.centre - subproblem.stepsize * shares_.cwiseProduct(step.aggregate.slope);
    return step;
  }

  [[nodiscard]] double value(const Vector& point) const override {
    return dual_value(context_.problem(), point, subproblem_->top_eigenvalue(point));
  }

  // A larger stepsize puts more weight on the primal residual.
  [[nodiscard]] std::optional<double> preferred_stepsize(double current) const override {
    if (context_.standing.primal > context_.standing.gap) return 1.5 * current;
    return {};
  }

  [[nodiscard]] Factor factor() const override {
    BlockFactor both{};
    both.matrix = dense::side_by_side(kept_, std::sqrt(aggregate_weight_) * aggregate_factor_.matrix);
    recompress(both);
    return std::move(both.matrix);
  }
  [[nodiscard]] const Image& image() const override { return image_; }
  [[nodiscard]] double primal_trace() const override { return kept_.squaredNorm() + aggregate_weight_; }
  [[nodiscard]] Index rank() const override { return kept_.cols(); }
  [[nodiscard]] Pace pace() const override { return {.patience = 1000, .keeps_lowest = true}; }

  void data_changed() override {
    if (aggregate_) aggregate_ = context_.map().image(aggregate_factor_.matrix);
    image_ = context_.map().image(factor());
    subproblem_.reset();
  }

 private:
  /// For each block, how many of its columns are among the `limit` best, leaving out any beyond kNewVectors that are
  /// below `floor` times the best.
  [[nodiscard]] std::vector<Index> best_counts(std::vector<Column> columns, Index limit, double floor) const {
    std::ranges::stable_sort(columns, std::greater<>(), &Column::value);
    std::vector<Index> counts(bases_.size());
    for (Index k = 0; k < std::min(limit, std::ssize(columns)); ++k) {
      if (k < kNewVectors || columns[k].value > floor * columns[0].value) ++counts[columns[k].block];
    }
    return counts;
  }

  /// Drops what is negligible against the tolerance, and what exceeds the cap on the rank.
  void recompress(BlockFactor& factor) const {
    const Reduced& problem = context_.problem();
    const double negligible =
        1e-5 * context_.formulation->tolerance * factor.matrix.squaredNorm() / real(problem.order());
    factor.align(problem, context_.options.max_rank);
    Index rank = 1;
    for (Index block = 0; block < problem.blocks(); ++block) rank = std::max(rank, factor.rank(block, negligible));
    factor.resize(rank);
  }

  /// Keeps the heavy eigenvectors of V in the basis and moves the rest of the last solution into the aggregate.
  void fold() {
    if (!solution_) return;
    const Reduced& problem = context_.problem();
    const std::vector<Subspace>& subspaces = subproblem_->subspaces();
    std::vector<dense::Eigenpairs> pairs;
    std::vector<Column> columns;
    Index width = 0;
    for (std::size_t k = 0; k < subspaces.size(); ++k) {
      const Index block = subspaces[k].block;
      const Vector& weights = pairs.emplace_back(dense::eigenpairs(solution_->weights[k])).values;
      for (Index j = 0; j < weights.size() && !is_full_[block]; ++j) columns.push_back({weights[j], block, j});
      width = std::max(width, weights.size());
    }
    const std::vector<Index> counts = best_counts(std::move(columns), kKeptColumns, kKeptWeight);
    kept_ = Factor::Zero(problem.order(), width);
    Factor folded = kept_;
    for (std::size_t k = 0; k < subspaces.size(); ++k) {
      const auto& [block, basis] = subspaces[k];
      const Index keep = is_full_[block] ? basis.cols() : counts[block];
      const Factor axes = basis * pairs[k].vectors;
      const Factor scaled = axes * pairs[k].values.cwiseMax(0.0).cwiseSqrt().asDiagonal();
      kept_.block(problem.block_starts[block], 0, basis.rows(), keep) = scaled.leftCols(keep);
      folded.block(problem.block_starts[block], 0, basis.rows(), basis.cols() - keep) =
          scaled.rightCols(basis.cols() - keep);
      bases_[block] = axes.leftCols(keep);
    }
    absorb(folded, solution_->aggregate_weight);
    solution_.reset();
  }

  void absorb(const Factor& folded, double old_weight) {
    aggregate_weight_ = old_weight + folded.squaredNorm();
    if (!(aggregate_weight_ > 0)) return;
    const double share = old_weight / aggregate_weight_;
    const Index used = (folded.colwise().squaredNorm().array() > 0).count();
    const Factor added = folded.leftCols(used) / std::sqrt(aggregate_weight_);
    Image image = context_.map().image(added);
    if (aggregate_) image = {image.objective + share * aggregate_->objective, image.rows + share * aggregate_->rows};
    aggregate_ = std::move(image);
    aggregate_factor_.matrix = dense::side_by_side(std::sqrt(share) * aggregate_factor_.matrix, added);
    // Recompressing only when the width has doubled keeps its cost in proportion.
    if (aggregate_factor_.matrix.cols() > std::min(2 * compressed_width_ + kKeptColumns, context_.options.max_rank)) {
      recompress(aggregate_factor_);
      compressed_width_ = aggregate_factor_.matrix.cols();
    }
  }

  std::vector<bool> is_full_;
  Vector shares_;
  std::vector<Factor> bases_;
  std::optional<SubspaceProblem> subproblem_;
  std::optional<SubspaceSolution> solution_;
  // The last solution is kept_ kept_' + aggregate_weight_ Xbar. The image of Xbar is exact, its factor approximate.
  Factor kept_;
  double aggregate_weight_ = 0;
  std::optional<Image> aggregate_;
  BlockFactor aggregate_factor_;
  Index compressed_width_ = 0;
  Image image_;
};

}  // namespace

const EngineKind kBundleModel{.name = "bundle model", .make = make_engine<BundleModel>, .needs_spare_columns = true};

}  // namespace specbundle::sdp
