#include "sdp/search/search.hpp"

#include <array>

#include "sdp/search/factor_objective.hpp"
#include "sdp/search/lbfgs.hpp"

namespace specbundle::sdp {
namespace {

constexpr int kMaxBacktracks = 12;
constexpr double kSufficientIncrease = 1e-4;

/// The point moves on a product of spheres: one for each row with unit rows, else one for the whole factor.
template <typename T>
class Search {
 public:
  Search(const LinearMap& map, const SearchRequest& request, Factor& factor)
      : problem_(map.problem()),
        request_(request),
        rows_(factor.rows()),
        rank_(factor.cols()),
        has_slack_(!problem_.trace.fixed),
        unit_(problem_.unit_rows > 0),
        width_(kernels::padded(rank_ + (has_slack_ ? 1 : 0))),
        objective_(map, request, width_),
        tiles_(rows_, width_, kSums, (map.nonzeros() + 16 * rows_) * width_ > 4 * kParallelWork),
        point_(rows_ * width_),
        multipliers_(rows_),
        weights_(rows_, T{1}) {
    load(factor);
    factor = Factor();  // Its memory is needed.
    gradient_.resize(point_.size());
    for (auto& array : steps_) array.resize(point_.size());
    for (auto& array : changes_) array.resize(point_.size());
    if (has_slack_) live_.resize(point_.size());
    if (!unit_) product_.resize(point_.size());
  }

  SearchOutcome run(Factor& factor) {
    SearchOutcome outcome;
    move(0, true, [](const Tile<T>& tile) { std::fill_n(tile.work, tile.size, T{0}); });
    evaluate(0, true);
    outcome.curvature = precondition();
    if (has_slack_) release_slacks(outcome.curvature);
    lbfgs_.restart(evaluate(0, true).g_wg, 1);
    outcome.first_residual = residual();
    const double target = std::min(request_.residual, request_.reduction * residual());
    for (Index steps = 0; steps < request_.max_steps && residual() > target && !outcome.stuck; ++steps) {
      if (request_.should_stop && request_.should_stop()) break;
      outcome.stuck = !step();
    }
    outcome.residual = residual();
    outcome.gradients = gradients_;
    outcome.dual = objective_.dual();
    for (Index i = 0; i < problem_.unit_rows; ++i) outcome.dual[i] = -multipliers_[i];
    outcome.level = unit_ ? 0 : -multipliers_[0];
    steps_ = {};
    changes_ = {};
    store(factor);
    return outcome;
  }

 private:
  using Rows = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  enum Sum : Index { kValue, kSize, kLive, kGG, kGWG, kSY, kYWY, kSG, kYWG = kSG + Lbfgs::kMemory, kSums = kYWG + Lbfgs::kMemory };

  auto point() { return Rows::Map(point_.data(), rows_, width_); }
  [[nodiscard]] double residual() const { return std::sqrt(gradient_squares_ / std::max(live_squares_, 1e-30)); }

  void load(const Factor& factor) {
    point().leftCols(rank_) = factor.cast<T>();
    const double shared = unit_ ? 0 : (problem_.trace.value - factor.squaredNorm()) / real(rows_);
    for (Index i = 0; i < rows_; ++i) {
      if (unit_) lengths_.push_back(static_cast<T>(std::sqrt(problem_.rhs[i])));
      if (unit_) inverse_squares_.push_back(static_cast<T>(1 / problem_.rhs[i]));
      if (!has_slack_ || (unit_ && !problem_.is_inequality(i))) continue;
      const double slack = unit_ ? problem_.rhs[i] - factor.row(i).squaredNorm() : shared;
      point()(i, width_ - 1) = static_cast<T>(std::sqrt(std::max(slack, 0.0)));
    }
  }

  /// Normalises once more in double, so that float leaves no error in the constraints.
  void store(Factor& factor) {
    factor = point().leftCols(rank_).template cast<double>();
    Vector squares(rows_);
    for (Index i = 0; i < rows_; ++i) squares[i] = point().row(i).template cast<double>().squaredNorm();
    if (unit_) {
      factor.array().colwise() *= problem_.rhs.head(rows_).cwiseQuotient(squares).cwiseSqrt().array();
    } else {
      factor *= std::sqrt(problem_.trace.value / squares.sum());
    }
  }

  Vector precondition() {
    const Vector squares = point().leftCols(rank_).rowwise().squaredNorm().template cast<double>();
    Vector multipliers(rows_);
    for (Index i = 0; i < rows_; ++i) multipliers[i] = -multipliers_[i];
    Vector curvature = objective_.curvature(multipliers, squares, real(rank_));
    curvature = curvature.cwiseMax(curvature.mean() > 0 ? 1e-3 * curvature.mean() : 1);
    for (Index i = 0; i < rows_; ++i) weights_[i] = static_cast<T>(1 / curvature[i]);
    return curvature;
  }

  /// A slack at zero has no gradient, even when a negative multiplier shows that it should grow.
  void release_slacks(const Vector& curvature) {
    move(0, true, [&](const Tile<T>& tile) {
      std::fill_n(tile.work, tile.size, T{0});
      for (Index i = tile.first; i < tile.first + tile.rows; ++i) {
        if (multipliers_[i] <= 0 || (unit_ && !problem_.is_inequality(i))) continue;
        const double room = unit_ ? problem_.rhs[i] : problem_.trace.value / real(rows_);
        const auto wanted = static_cast<T>(std::sqrt(room * std::min(0.1, 0.1 * multipliers_[i] / curvature[i])));
        const T slack = point()(i, width_ - 1);
        if (std::abs(slack) < wanted / 10) tile.work[(i - tile.first + 1) * width_ - 1] = wanted - slack;
      }
    });
  }

  /// Moves the point by what `displace` puts in tile.work, and returns it to the spheres. The step taken goes to the
  /// slot, or is added to it unless `fresh`.
  template <typename Displace>
  void move(int slot, bool fresh, Displace displace) {
    const auto commit = [&](const Tile<T>& tile, const T* target) {
      kernels::replace(target, T{1}, fresh ? T{0} : T{1}, tile.size, &point_[tile.offset], &steps_[slot][tile.offset]);
      if (!has_slack_) return;
      std::copy_n(target, tile.size, &live_[tile.offset]);
      for (Index i = tile.first; i < tile.first + tile.rows; ++i) live_[(i + 1) * width_ - 1] = 0;
    };
    const double squares = tiles_.for_each([&](const Tile<T>& tile) {
      displace(tile);
      T* const target = unit_ ? tile.work : &product_[tile.offset];
      kernels::combine(T{1}, tile.work, T{1}, &point_[tile.offset], tile.size, target);
      if (!unit_) {
        tile.sums[0] += kernels::dot(target, target, tile.size);
        return;
      }
      kernels::row_products(target, target, tile.rows, width_, tile.per_row);
      kernels::rescaling(&lengths_[tile.first], tile.rows, tile.per_row);
      kernels::scale_rows(tile.per_row, target, tile.rows, width_, target);
      commit(tile, target);
    })[0];
    if (unit_) return;
    const auto scale = static_cast<T>(std::sqrt(problem_.trace.value / squares));
    tiles_.for_each([&](const Tile<T>& tile) {
      kernels::combine(scale, &product_[tile.offset], T{0}, &product_[tile.offset], tile.size, tile.work);
      commit(tile, tile.work);
    });
  }

  /// The value and the gradient along the spheres. The gradient's fall goes to the slot as the step does in move().
  Lbfgs::Products evaluate(int slot, bool fresh) {
    ++gradients_;
    const T* const live = has_slack_ ? live_.data() : point_.data();
    const double rest = objective_.move_to(live);
    double whole_product = 0;
    if (!unit_) {
      whole_product = tiles_.for_each([&](const Tile<T>& tile) {
        objective_.product(tile, &product_[tile.offset]);
        tile.sums[0] += kernels::dot(&product_[tile.offset], &point_[tile.offset], tile.size);
      })[0];
      std::fill(multipliers_.begin(), multipliers_.end(), static_cast<T>(-whole_product / problem_.trace.value));
    }
    const auto sums = tiles_.for_each([&](const Tile<T>& tile) {
      const T* const x = &point_[tile.offset];
      if (unit_) {
        objective_.product(tile, tile.work);
        kernels::row_products(tile.work, x, tile.rows, width_, tile.per_row);
        take_multipliers(tile);
        kernels::add_rows(&multipliers_[tile.first], x, width_, tile.rows, width_, tile.work);
      } else {
        kernels::combine(T{1}, &product_[tile.offset], multipliers_[0], x, tile.size, tile.work);
      }
      if (has_slack_) tile.sums[kLive] += kernels::dot(live + tile.offset, live + tile.offset, tile.size);
      kernels::replace(tile.work, T{-1}, fresh ? T{0} : T{1}, tile.size, &gradient_[tile.offset], &changes_[slot][tile.offset]);
      take_products(tile, slot);
    });
    value_ = (rest + whole_product + sums[kValue]) / 2;
    noise_ = 4 * std::numeric_limits<T>::epsilon() * (std::abs(rest) + std::abs(whole_product) + sums[kSize] + problem_.trace.value);
    gradient_squares_ = sums[kGG];
    live_squares_ = has_slack_ ? sums[kLive] : problem_.trace.value;
    if (has_slack_) noise_ -= 4 * std::numeric_limits<T>::epsilon() * (problem_.trace.value - live_squares_);
    Lbfgs::Products products{.g_wg = sums[kGWG], .s_y = sums[kSY], .y_wy = sums[kYWY]};
    std::copy_n(&sums[kSG], Lbfgs::kMemory, products.s_g.begin());
    std::copy_n(&sums[kYWG], Lbfgs::kMemory, products.y_wg.begin());
    return products;
  }

  void take_multipliers(const Tile<T>& tile) {
    T sum = 0;
    T size = 0;
#pragma omp simd reduction(+ : sum, size)
    for (Index i = 0; i < tile.rows; ++i) {
      sum += tile.per_row[i];
      size += std::abs(tile.per_row[i]);
      multipliers_[tile.first + i] = -tile.per_row[i] * inverse_squares_[tile.first + i];
    }
    tile.sums[kValue] += sum;
    tile.sums[kSize] += size;
  }

  /// tile.work holds the gradient.
  void take_products(const Tile<T>& tile, int slot) const {
    const T* const change = &changes_[slot][tile.offset];
    kernels::scale_rows(&weights_[tile.first], change, tile.rows, width_, tile.spare);
    tile.sums[kYWY] += kernels::dot(change, tile.spare, tile.size);
    tile.sums[kSY] += kernels::dot(change, &steps_[slot][tile.offset], tile.size);
    kernels::scale_rows(&weights_[tile.first], tile.work, tile.rows, width_, tile.spare);
    tile.sums[kGG] += kernels::dot(tile.work, tile.work, tile.size);
    tile.sums[kGWG] += kernels::dot(tile.work, tile.spare, tile.size);
    for (int k = 0; k < Lbfgs::kMemory; ++k) {
      tile.sums[kSG + k] += kernels::dot(&steps_[k][tile.offset], tile.work, tile.size);
      tile.sums[kYWG + k] += kernels::dot(&changes_[k][tile.offset], tile.spare, tile.size);
    }
  }

  void form_direction(const Lbfgs::Direction& direction, const Tile<T>& tile) const {
    const T* const gradient = &gradient_[tile.offset];
    kernels::combine(static_cast<T>(direction.gradient), gradient, T{0}, gradient, tile.size, tile.work);
    for (const int k : lbfgs_.slots()) {
      kernels::combine(T{1}, tile.work, static_cast<T>(direction.y[k]), &changes_[k][tile.offset], tile.size, tile.work);
    }
    kernels::scale_rows(&weights_[tile.first], tile.work, tile.rows, width_, tile.work);
    for (const int k : lbfgs_.slots()) {
      kernels::combine(T{1}, tile.work, static_cast<T>(direction.s[k]), &steps_[k][tile.offset], tile.size, tile.work);
    }
  }

  /// One L-BFGS step with backtracking. False if rounding errors allow no more progress.
  bool step() {
    const double before = value_;
    const Lbfgs::Direction direction = lbfgs_.direction();
    const int slot = lbfgs_.next_slot();
    const bool had_history = !lbfgs_.slots().empty();
    move(slot, true, [&](const Tile<T>& tile) { form_direction(direction, tile); });
    Lbfgs::Products products = evaluate(slot, true);
    for (int backtracks = 0; backtracks < kMaxBacktracks; ++backtracks) {
      const double slope = products.s_g[slot] + products.s_y;
      // Where the values are mostly rounding error, the mean of the two slopes tells the gain.
      const double gain = std::abs(value_ - before) > noise_ ? value_ - before : slope - products.s_y / 2;
      if (slope > 0 && gain >= kSufficientIncrease * slope) {
        lbfgs_.accept(products);
        return true;
      }
      if (slope <= 0 && gain >= -noise_) break;
      const double kept = slope > 0 ? std::clamp(slope / (2 * (slope - gain)), 0.1, 0.5) : 0.1;
      move(slot, false, [&](const Tile<T>& tile) {
        const T* const taken = &steps_[slot][tile.offset];
        kernels::combine(static_cast<T>(kept - 1), taken, T{0}, taken, tile.size, tile.work);
      });
      products = evaluate(slot, false);
    }
    lbfgs_.restart(products.g_wg, 0.1);
    return had_history;
  }

  const Reduced& problem_;
  const SearchRequest& request_;
  Index rows_, rank_;
  bool has_slack_, unit_;
  Index width_;
  FactorObjective<T> objective_;
  Tiles<T> tiles_;
  Lbfgs lbfgs_;
  kernels::Array<T> point_, gradient_;
  kernels::Array<T> live_;     // the point without its slack column
  kernels::Array<T> product_;  // for the one sphere, which needs a sum over all rows between two passes
  std::array<kernels::Array<T>, Lbfgs::kMemory> steps_, changes_;
  std::vector<T> multipliers_;  // negated
  std::vector<T> weights_, lengths_, inverse_squares_;
  double value_ = 0, noise_ = 0, gradient_squares_ = 0, live_squares_ = 0;
  Index gradients_ = 0;
};

}  // namespace

SearchOutcome search(const LinearMap& map, const SearchRequest& request, Factor& factor) {
  if (request.single_precision) return Search<float>(map, request, factor).run(factor);
  return Search<double>(map, request, factor).run(factor);
}

}  // namespace specbundle::sdp
