#include "sdp/low_rank/search.hpp"

#include <array>
#include <numeric>

#include "base/stop_scope.hpp"
#include "sdp/low_rank/factor_objective.hpp"
#include "sdp/low_rank/lbfgs_kernels.hpp"

namespace specbundle::sdp {
namespace {

// Armijo's rule. A step that has been halved this often is lost in rounding errors.
constexpr int kMaxBacktracks = 12;
constexpr double kSufficientIncrease = 1e-4;
// The residual jumps from step to step, and y's error with it. A round at its limit waits for one near the lowest.
constexpr Index kExtraSteps = 30;
constexpr double kLowResidual = 1.5;
// The share of the penalty's curvature that is an element's own. The rest is its row's mean, as light columns may grow.
constexpr double kOwnCurvature = 0.9;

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
        weighs_elements_(problem_.rows.size() > problem_.unit_rows),
        weights_(weighs_elements_ ? rows_ * width_ : rows_, T{1}) {
    load(factor);
    factor = Factor();  // Its memory is needed.
    gradient_.resize(point_.size());
    for (auto& array : steps_) array.resize(point_.size());
    for (auto& array : changes_) array.resize(point_.size());
    if (has_slack_) live_.resize(point_.size());
    if (!unit_) product_.resize(point_.size());
    for (const auto& [block, space] : problem_.null_spaces) {
      for (const auto& column : space.colwise())
        null_vectors_.emplace_back(problem_.block_starts[block], column, width_);
    }
  }

  SearchOutcome run(Factor& factor) {
    SearchOutcome outcome;
    move(0, true, [&](const Tile<T>& tile, T* target) { std::copy_n(&point_[tile.offset], tile.size, target); });
    evaluate(0, true);
    outcome.curvature = precondition();
    if (has_slack_) release_slacks(outcome.curvature);
    lbfgs_.restart(evaluate(0, true).g_wg, 1);
    outcome.first_residual = outcome.lowest_residual = residual();
    const double target = std::min(request_.residual, request_.reduction * residual());
    for (Index steps = 0; steps < request_.max_steps + kExtraSteps && !outcome.stuck; ++steps) {
      if (steps >= request_.max_steps && residual() <= kLowResidual * outcome.lowest_residual) break;
      if (residual() <= target && (steps >= request_.min_steps || residual() == 0)) break;
      if (StopScope::is_due()) break;
      outcome.stuck = !step();
      outcome.lowest_residual = std::min(outcome.lowest_residual, residual());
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
  enum Sum : Index { kValue = kernels::kGradientSums, kSize, kLive, kSums };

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
      // What is left in a null space would fake convergence. Now it shows as an error of the rows.
      for (const auto& [block, space] : problem_.null_spaces) {
        auto part = factor.middleRows(problem_.block_starts[block], space.rows());
        part -= space * (space.transpose() * part).eval();
      }
    } else {
      factor *= std::sqrt(problem_.trace.value / squares.sum());
    }
  }

  Vector precondition() {
    Vector multipliers(rows_);
    for (Index i = 0; i < rows_; ++i) multipliers[i] = -multipliers_[i];
    Vector curvature = objective_.curvature(multipliers);
    Vector penalty = Vector::Zero(rows_);
    std::fill(weights_.begin(), weights_.end(), T{0});
    if (weighs_elements_) {
      kernels::Array<T> squares = has_slack_ ? live_ : point_;
      for (T& element : squares) element *= element;
      objective_.add_penalty_curvature(squares.data(), weights_.data());
      for (Index i = 0; i < rows_; ++i)
        penalty[i] = std::accumulate(&weights_[i * width_], &weights_[i * width_] + width_, 0.0) / real(rank_);
    }
    // A smaller curvature would blow up the rounding errors of the gradient.
    const double noise = std::numeric_limits<T>::epsilon() * multipliers.lpNorm<Eigen::Infinity>();
    const double mean = curvature.mean() + penalty.mean();
    const double floor = mean > 0 ? std::max(1e-3 * mean, noise) : 1;
    const Index each = weighs_elements_ ? width_ : 1;
    const T own = static_cast<T>(kOwnCurvature);
    for (Index i = 0; i < rows_; ++i) {
      const auto shared = static_cast<T>(std::max(curvature[i] + (1 - own) * penalty[i], floor));
      for (T& weight : std::span(&weights_[i * each], each)) weight = 1 / (shared + own * weight);
    }
    return (curvature + penalty).cwiseMax(floor);
  }

  /// A slack at zero has no gradient, even when a negative multiplier shows that it should grow.
  void release_slacks(const Vector& curvature) {
    move(0, true, [&](const Tile<T>& tile, T* target) {
      std::copy_n(&point_[tile.offset], tile.size, target);
      for (Index i = tile.first; i < tile.first + tile.rows; ++i) {
        if (multipliers_[i] <= 0 || (unit_ && !problem_.is_inequality(i))) continue;
        const double room = unit_ ? problem_.rhs[i] : problem_.trace.value / real(rows_);
        const auto wanted = static_cast<T>(std::sqrt(room * std::min(0.1, 0.1 * multipliers_[i] / curvature[i])));
        T& slack = target[(i - tile.first + 1) * width_ - 1];
        if (std::abs(slack) < wanted / 10) slack = wanted;
      }
    });
  }

  /// Moves the point to where aim(tile, target) says, and from there to the spheres. The step taken goes to the slot,
  /// or is added to it unless `fresh`.
  template <typename Aim>
  void move(int slot, bool fresh, Aim aim) {
    const auto commit = [&](const Tile<T>& tile, const T* target) {
      kernels::take_point(tile.per_row, target, fresh ? T{0} : T{1}, tile.rows, width_, &point_[tile.offset],
                          &steps_[slot][tile.offset]);
      if (!has_slack_) return;
      std::copy_n(&point_[tile.offset], tile.size, &live_[tile.offset]);
      for (Index i = tile.first; i < tile.first + tile.rows; ++i) live_[(i + 1) * width_ - 1] = 0;
    };
    if (unit_) {
      tiles_.for_each([&](const Tile<T>& tile) {
        aim(tile, tile.work);
        kernels::row_products(tile.work, tile.work, tile.rows, width_, tile.per_row);
        kernels::rescaling(&lengths_[tile.first], tile.rows, tile.per_row);
        commit(tile, tile.work);
      });
      return;
    }
    const double squares = tiles_.for_each([&](const Tile<T>& tile) {
      aim(tile, &product_[tile.offset]);
      tile.sums[0] += kernels::dot(&product_[tile.offset], &product_[tile.offset], tile.size);
    })[0];
    const auto scale = static_cast<T>(std::sqrt(problem_.trace.value / (squares - measure_null_residual())));
    tiles_.for_each([&](const Tile<T>& tile) {
      remove_null_residual(tile);
      std::fill_n(tile.per_row, tile.rows, scale);
      commit(tile, &product_[tile.offset]);
    });
  }

  /// The slots in rotation, starting with `first`.
  kernels::History<T> history(const Tile<T>& tile, int first) {
    kernels::History<T> result{&weights_[weighs_elements_ ? tile.offset : tile.first],
                               &gradient_[tile.offset],
                               {},
                               {},
                               tile.rows,
                               width_,
                               weighs_elements_};
    for (int k = 0; k < Lbfgs::kMemory; ++k) {
      result.steps[k] = &steps_[(first + k) % Lbfgs::kMemory][tile.offset];
      result.changes[k] = &changes_[(first + k) % Lbfgs::kMemory][tile.offset];
    }
    return result;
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
      measure_null_residual();
      std::fill(multipliers_.begin(), multipliers_.end(), static_cast<T>(-whole_product / problem_.trace.value));
    }
    const auto sums = tiles_.for_each([&](const Tile<T>& tile) {
      const T* const x = &point_[tile.offset];
      if (unit_) {
        objective_.product(tile, tile.work);
        kernels::row_products(tile.work, x, tile.rows, width_, tile.per_row);
        take_multipliers(tile);
      } else {
        remove_null_residual(tile);
      }
      if (has_slack_) tile.sums[kLive] += kernels::dot(live + tile.offset, live + tile.offset, tile.size);
      kernels::take_gradient(history(tile, slot), unit_ ? tile.work : &product_[tile.offset], &multipliers_[tile.first],
                             x, fresh ? T{0} : T{1}, tile.sums);
    });
    value_ = (rest + whole_product + sums[kValue]) / 2;
    noise_ = 4 * std::numeric_limits<T>::epsilon() *
             (std::abs(rest) + std::abs(whole_product) + sums[kSize] + problem_.trace.value);
    gradient_squares_ = sums[kernels::kGG];
    live_squares_ = has_slack_ ? sums[kLive] : problem_.trace.value;
    if (has_slack_) noise_ -= 4 * std::numeric_limits<T>::epsilon() * (problem_.trace.value - live_squares_);
    Lbfgs::Products products{.g_wg = sums[kernels::kGWG], .s_y = sums[kernels::kSY], .y_wy = sums[kernels::kYWY]};
    for (int k = 0; k < Lbfgs::kMemory; ++k) {
      products.s_g[(slot + k) % Lbfgs::kMemory] = sums[kernels::kSG + k];
      products.y_wg[(slot + k) % Lbfgs::kMemory] = sums[kernels::kYWG + k];
    }
    return products;
  }

  /// The squared length of what product_ has in the null spaces. Any that stayed would fake convergence.
  double measure_null_residual() {
    double squares = 0;
    for (OuterProduct<T>& vector : null_vectors_) {
      squares += vector.measure(product_.data(), rank_);
      vector.set_weight(-1);
    }
    return squares;
  }

  void remove_null_residual(const Tile<T>& tile) {
    for (const OuterProduct<T>& vector : null_vectors_) vector.add_to(tile, &product_[tile.offset]);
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

  /// One L-BFGS step with backtracking. False if rounding errors allow no more progress.
  bool step() {
    const double before = value_;
    const Lbfgs::Direction direction = lbfgs_.direction();
    const int slot = lbfgs_.next_slot();
    const bool had_history = !lbfgs_.slots().empty();
    move(slot, true, [&](const Tile<T>& tile, T* target) {
      kernels::follow_direction(history(tile, 0), direction, &point_[tile.offset], target);
    });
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
      move(slot, false, [&](const Tile<T>& tile, T* target) {
        kernels::combine(T{1}, &point_[tile.offset], static_cast<T>(kept - 1), &steps_[slot][tile.offset], tile.size,
                         target);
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
  std::vector<OuterProduct<T>> null_vectors_;
  kernels::Array<T> point_, gradient_;
  kernels::Array<T> live_;     // the point without its slack column
  kernels::Array<T> product_;  // for the one sphere, which needs a sum over all rows between two passes
  std::array<kernels::Array<T>, Lbfgs::kMemory> steps_, changes_;
  std::vector<T> multipliers_;  // negated
  bool weighs_elements_;
  kernels::Array<T> weights_;
  std::vector<T> lengths_, inverse_squares_;
  double value_ = 0, noise_ = 0, gradient_squares_ = 0, live_squares_ = 0;
  Index gradients_ = 0;
};

}  // namespace

SearchOutcome search(const LinearMap& map, const SearchRequest& request, Factor& factor) {
  if (request.single_precision) return Search<float>(map, request, factor).run(factor);
  return Search<double>(map, request, factor).run(factor);
}

}  // namespace specbundle::sdp
