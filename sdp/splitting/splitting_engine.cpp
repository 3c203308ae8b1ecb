// An engine whose steps need only projections on the cone, whatever the number of rows.
#include "base/entries.hpp"
#include "sdp/engine/engine.hpp"
#include "sdp/splitting/splitting.hpp"

namespace specbundle::sdp {
namespace {

// Judging a round costs about half of one projection.
constexpr Index kProjectionsInRound = 8;
// In rounds. The error can stay level for long, while X or Z drifts, and then fall at once.
constexpr Index kPlateauRounds = 400;

double projection_work(const Reduced& problem) {
  double work = 5000 + 30 * real(problem.rows.size());
  for (Index block = 0; block < problem.blocks(); ++block) {
    const double n = real(problem.block_order(block));
    work += n > 1 ? 4000 + n * n * (40 + n / 9) : 30;
  }
  return work;
}

/// A A' has an entry for each two rows that share a place. Cuts would change it in every round.
double splitting_work(const Reduced& problem, const Options& options, double /*rivals*/) {
  constexpr double kTypicalProjections = 400;
  constexpr double kBytesInBlock = 200;  // for each of its entries
  double bytes = 0;
  for (Index block = 0; block < problem.blocks(); ++block)
    bytes += kBytesInBlock * std::pow(problem.block_order(block), 2);
  if (bytes > kSpareBytes || problem.has_only_unit_rows() || options.separator) return kInfinity;
  const Places places = number_places(problem.rows.entries, problem.order());
  Vector users = Vector::Constant(places.count, real(std::ssize(problem.terms)));
  for (const int place : places.of_entry) ++users[place];
  double products = users.squaredNorm();
  for (const ImplicitTerm& term : problem.terms) {
    bytes += 20 * std::pow(term.size, 2);
    products += std::pow(term.size, 2) * real(std::ssize(problem.terms));
  }
  const double gram_entries = std::min(products, std::pow(problem.rows.size(), 2));
  if (bytes + 40 * gram_entries > kSpareBytes) return kInfinity;
  return 3 * products +
         kTypicalProjections * (projection_work(problem) + gram_entries + 4 * real(std::ssize(places.of_entry)));
}

class SplittingEngine final : public Engine {
 public:
  SplittingEngine(const Context& context, SpectralOracle& oracle, Factor start) : context_(context), oracle_(oracle) {
    if (start.size() == 0) start = Factor::Zero(context.problem().order(), 1);
    image_ = context.map().image(start);
    roots_ = {start};
  }

  void start(Vector centre, double /*stepsize*/) override { dual_ = std::move(centre); }

  bool step() override {
    const Reduced& problem = context_.problem();
    if (!splitting_) splitting_.emplace(problem, primal_trace() == 0 ? Factor() : factor(), dual_, balance_);
    const auto may_go_on = [&] { return splitting_->can_step() && !StopScope::is_due(); };
    const double step_work = projection_work(problem) + splitting_->solve_work();
    for (Index k = 0; k < kProjectionsInRound && may_go_on(); ++k) {
      splitting_->step(k + 1 == kProjectionsInRound);
      context_.effort.work += step_work;
    }
    const PackedProblem& packed = splitting_->packed();
    if (may_go_on()) {
      balance_ = splitting_->balance();
      roots_ = splitting_->roots();
      Vector matrix = splitting_->primal();
      matrix.tail(matrix.size() - packed.matrix_size()).setZero();
      image_ = {packed.cost.dot(matrix), packed.rows * matrix};
      dual_ = splitting_->dual().cwiseMax(problem.lower_bounds);
    }
    context_.raise_trace();
    oracle_.accept(dual_, packed.top_eigenvalue(packed.cost - packed.rows.transpose() * dual_));
    context_.observe(dual_);
    return true;
  }

  void resume(Vector centre) override {
    splitting_.reset();
    dual_ = std::move(centre);
    image_ = context_.map().image(factor());
  }

  [[nodiscard]] Pace pace() const override {
    return {.patience = splitting_ && !splitting_->can_step() ? 0 : kPlateauRounds,
            .ready_gap = kLateGoalShare,
            .keeps_lowest = true};
  }
  [[nodiscard]] const Vector& centre() const override { return dual_; }
  [[nodiscard]] Factor factor() const override {
    Factor whole = Factor::Zero(context_.problem().order(), rank());
    for (Index first = 0; const Matrix& root : roots_) {
      whole.block(first, 0, root.rows(), root.cols()) = root;
      first += root.rows();
    }
    return whole;
  }
  [[nodiscard]] const Image& image() const override { return image_; }
  [[nodiscard]] double primal_trace() const override {
    double trace = 0;
    for (const Matrix& root : roots_) trace += root.squaredNorm();
    return trace;
  }
  [[nodiscard]] Index rank() const override {
    return std::max<Index>(std::ranges::max_element(roots_, {}, &Matrix::cols)->cols(), 1);
  }

 private:
  const Context& context_;
  SpectralOracle& oracle_;
  std::optional<Splitting> splitting_;
  std::vector<Matrix> roots_;  // the bands of R, each with as many columns as it needs
  Vector dual_;
  Image image_;
  double balance_ = 0;
};

}  // namespace

// A plateau would mislead an early forecast. From a point far from the optimum, its balance can swing for ever.
const EngineKind kSplitting{.name = "splitting",
                            .make = make_engine<SplittingEngine>,
                            .work = splitting_work,
                            .shortest_trial = 0.6,
                            .needs_near_start = true};

}  // namespace specbundle::sdp
