// Lu, Pang, Shen and Liang, "A decomposition algorithm for convex nondifferentiable minimization with errors",
// Algorithm 3.5. Near a kink, f is smooth along a subspace U and V-shaped across it. A proximal step finds the kink and
// U; a Newton step follows U.
#include <algorithm>
#include <cmath>

#include "base/dense.hpp"
#include "core/methods/columns.hpp"
#include "core/methods/minimisation.hpp"
#include "core/methods/noise.hpp"
#include "core/methods/small_qp.hpp"

namespace specbundle::core {
namespace {

// The paper's epsilon^0, tau and m.
constexpr double kFirstAccuracy = 1e-4;
constexpr double kAccuracyFactor = 0.1;
constexpr double kDescentShare = 0.1;
// sigma in (3.17)
constexpr double kModelShare = 0.5;
// mu as a multiple of the curvature, and at first of |g|^2 / |f|. The Newton step makes the progress, so the proximal
// step can be short, and a short one needs fewer calls.
constexpr double kStiffness = 16;
// Within this many epsilon, the model's error in (3.17) may be all noise: two values and a slope contribute to it.
constexpr double kNoisyErrors = 4;

struct Sample {
  Vector point;
  Answer answer;

  [[nodiscard]] double at(const Vector& other) const { return answer.value + answer.subgradient.dot(other - point); }
};

/// What the bundle subroutine returns.
struct TrackPoint {
  Sample sample;    ///< at p
  Vector shortest;  ///< s
  double error;     ///< e
  Matrix kinks;     ///< an orthonormal basis of V, which is at right angles to U
  Matrix hessian;   ///< of the Lagrangian, on the whole space
};

Matrix slopes_of(const std::vector<Sample>& bundle) {
  Matrix slopes(bundle.front().point.size(), std::ssize(bundle));
  for (Index k = 0; k < slopes.cols(); ++k) slopes.col(k) = bundle[k].answer.subgradient;
  return slopes;
}

/// Remark 3.3, for a bundle whose last sample is at p, and the weights of (3.15).
TrackPoint track_point(const std::vector<Sample>& bundle, const Vector& weights, double error) {
  const Matrix slopes = slopes_of(bundle);
  const Index size = slopes.rows();
  TrackPoint result{bundle.back(), combine(slopes, weights), error, {}, Matrix::Zero(size, size)};
  const Index heaviest = std::max_element(weights.begin(), weights.end()) - weights.begin();
  Factor differences = Factor::Zero(size, slopes.cols());
  for (Index k = 0; k < slopes.cols(); ++k) {
    if (weights[k] == 0) continue;
    result.hessian += weights[k] * bundle[k].answer.hessian;
    differences.col(k) = Vector(slopes.col(k) - slopes.col(heaviest)).normalized();
  }
  result.kinks = dense::orthonormal_extension({}, std::move(differences));
  return result;
}

class VuMethod {
 public:
  explicit VuMethod(Minimisation& run) : run_(run) {}

  Outcome run() {
    const Sample first = sample(run_.result.point);  // Step 0
    run_.accept(first.point, first.answer);
    TrackPoint current = track_point({first}, Vector::Ones(1), 0);
    weight_ =
        std::max(kStiffness * current.shortest.squaredNorm() / (1 + std::abs(current.sample.answer.value)), kTiny);
    while (!is_optimal(current)) {  // Step 1
      choose_weight(current);
      TrackPoint next = proximal_point(sample(newton_point(current)));  // Steps 2 to 4
      const double fall = current.sample.answer.value - next.sample.answer.value;
      // Step 5, with the larger error of the earlier value.
      if (fall < kDescentShare * next.shortest.squaredNorm() / (2 * weight_) - accuracy_ / kAccuracyFactor) {
        next = proximal_point(fall > 0 ? next.sample : sample(current.sample.point));
      }
      current = std::move(next);
      run_.accept(current.sample.point, current.sample.answer);
      achieved_accuracy_ = std::min(accuracy_, current.sample.answer.upper_bound - current.sample.answer.value);
      accuracy_ *= kAccuracyFactor;
    }
    return Outcome::optimal;
  }

 private:
  Sample sample(const Vector& point) { return {point, run_.ask({.point = point, .accuracy = accuracy_})}; }

  [[nodiscard]] bool is_optimal(const TrackPoint& track) const {
    const double gain = std::max(track.shortest.squaredNorm() / weight_,
                                 track.shortest.dot(track.sample.point - newton_point(track)) / 2);
    return gain + std::max(track.error, 0.0) + achieved_accuracy_ <= run_.allowed_error();
  }

  /// mu follows the curvature along s. Without any it falls, so that the steps grow.
  void choose_weight(const TrackPoint& track) {
    const Vector direction = track.shortest.normalized();
    const double curvature = direction.dot(combine(track.hessian, direction));
    weight_ = std::max(std::clamp(kStiffness * curvature, weight_ / 2, 10 * weight_), kTiny);
  }

  /// (3.33), with mu in place of any curvature that the Hessian lacks, or that may be only the error in U.
  [[nodiscard]] Vector newton_point(const TrackPoint& track) const {
    const Index size = track.shortest.size();
    if (track.kinks.cols() == size) return track.sample.point;
    const Matrix onto_u = Matrix::Identity(size, size) - gram_of(track.kinks.transpose());
    const dense::Eigenpairs spectrum = dense::eigenpairs(dense::product(onto_u, dense::product(track.hessian, onto_u)));
    Vector step = products(spectrum.vectors, combine(onto_u, track.shortest));
    for (Index k = 0; k < size; ++k) step[k] /= spectrum.values[k] > kQpError * weight_ ? spectrum.values[k] : weight_;
    return track.sample.point - combine(onto_u, combine(spectrum.vectors, step));
  }

  /// Section 3.2.
  TrackPoint proximal_point(const Sample& centre) {
    std::vector<Sample> bundle = {centre};
    Matrix slopes = slopes_of(bundle);
    Vector weights = Vector::Ones(1);
    Matrix gram = gram_of(slopes);
    while (true) {
      Vector errors(slopes.cols());
      for (Index k = 0; k < errors.size(); ++k) errors[k] = centre.answer.value - bundle[k].at(centre.point);
      weights = solve_small_qp(gram, weight_ * errors, Vector::Ones(errors.size()), {weights}).weights;  // (3.10)
      const Vector aggregate = combine(slopes, weights);
      const double model_value = centre.answer.value - errors.dot(weights) - aggregate.squaredNorm() / weight_;
      std::erase_if(bundle, [&](const Sample& old) { return weights[&old - bundle.data()] == 0; });  // (3.13)
      weights.conservativeResize(std::remove(weights.begin(), weights.end(), 0.0) - weights.begin());
      bundle.push_back(sample(centre.point - aggregate / weight_));
      slopes = slopes_of(bundle);
      gram = gram_of(slopes);
      const Vector shortest_weights =
          solve_small_qp(gram, Vector::Zero(gram.rows()), Vector::Ones(gram.rows()), {weights}).weights;  // (3.15)
      const double error = bundle.back().answer.value - model_value;
      const double noise = std::max(kNoisyErrors * accuracy_, kNegligibleError * run_.allowed_error());
      if (error <= kModelShare * combine(slopes, shortest_weights).squaredNorm() / weight_ + noise)  // (3.17)
        return track_point(bundle, shortest_weights, error);
    }
  }

  Minimisation& run_;
  double accuracy_ = kFirstAccuracy;  // epsilon
  double achieved_accuracy_ = kInfinity;
  double weight_ = 1;  // mu
};

}  // namespace

Outcome run_vu(Minimisation& run) { return VuMethod(run).run(); }

}  // namespace specbundle::core
