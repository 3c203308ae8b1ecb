// Lu, Pang, Shen and Liang, "A decomposition algorithm for convex nondifferentiable minimization with errors",
// Algorithm 3.5. Near a kink, f is smooth along a subspace U and V-shaped across it. A proximal step finds the kink and
// U; a Newton step follows U.
#include <Eigen/Eigenvalues>
#include <Eigen/QR>
#include <algorithm>
#include <cmath>

#include "core/methods/minimisation.hpp"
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
  Matrix basis;     ///< U
  Matrix hessian;   ///< of the Lagrangian, on the whole space
};

Matrix slopes_of(const std::vector<Sample>& bundle) {
  Matrix slopes(bundle.front().point.size(), std::ssize(bundle));
  for (Index k = 0; k < slopes.cols(); ++k) slopes.col(k) = bundle[k].answer.subgradient;
  return slopes;
}

/// (3.15) and Remark 3.3, for a bundle whose last sample is at p.
TrackPoint track_point(const std::vector<Sample>& bundle, double error) {
  const Matrix slopes = slopes_of(bundle);
  const Index size = slopes.rows();
  const Vector weights =
      solve_small_qp(slopes.transpose() * slopes, Vector::Zero(slopes.cols()), Vector::Ones(slopes.cols())).weights;
  TrackPoint result{bundle.back(), slopes * weights, error, {}, Matrix::Zero(size, size)};
  Eigen::MatrixXd differences = Eigen::MatrixXd::Zero(size, slopes.cols());
  for (Index k = 0; k < slopes.cols(); ++k) {
    result.hessian += weights[k] * bundle[k].answer.hessian;
    if (weights[k] > 0) differences.col(k) = slopes.col(k) - result.shortest;
  }
  Eigen::ColPivHouseholderQR<Eigen::MatrixXd> qr(differences);
  qr.setThreshold(1e-8);
  const Index kinks = std::min<Index>(qr.rank(), (weights.array() > 0).count() - 1);
  result.basis = Eigen::MatrixXd(qr.householderQ()).rightCols(size - kinks);
  return result;
}

class VuMethod {
 public:
  explicit VuMethod(Minimisation& run) : run_(run) {}

  Outcome run() {
    TrackPoint current = track_point({sample(run_.result.point)}, 0);  // Step 0
    run_.accept(current.sample.point, current.sample.answer);
    weight_ =
        std::max(kStiffness * current.shortest.squaredNorm() / (1 + std::abs(current.sample.answer.value)), 1e-100);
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
    const double curvature = direction.dot(track.hessian * direction);
    weight_ = std::max(std::clamp(kStiffness * curvature, weight_ / 2, 10 * weight_), 1e-100);
  }

  /// (3.33), with mu in place of any curvature that the Hessian lacks.
  [[nodiscard]] Vector newton_point(const TrackPoint& track) const {
    if (track.basis.cols() == 0) return track.sample.point;
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> spectrum(track.basis.transpose() * track.hessian *
                                                                  track.basis);
    const Vector curvatures = (spectrum.eigenvalues().array() > 1e-8 * weight_).select(spectrum.eigenvalues(), weight_);
    const Matrix axes = track.basis * spectrum.eigenvectors();
    return track.sample.point - axes * (axes.transpose() * track.shortest).cwiseQuotient(curvatures);
  }

  /// Section 3.2.
  TrackPoint proximal_point(const Sample& centre) {
    std::vector<Sample> bundle = {centre};
    while (true) {
      const Matrix slopes = slopes_of(bundle);
      const Vector errors =
          Vector::NullaryExpr(slopes.cols(), [&](Index k) { return centre.answer.value - bundle[k].at(centre.point); });
      const Vector weights =
          solve_small_qp(slopes.transpose() * slopes, weight_ * errors, Vector::Ones(slopes.cols())).weights;  // (3.10)
      const Vector aggregate = slopes * weights;
      const double model_value = centre.answer.value - errors.dot(weights) - aggregate.squaredNorm() / weight_;
      std::vector<Sample> active;  // (3.13)
      for (Index k = 0; k < weights.size(); ++k) {
        if (weights[k] > 0) active.push_back(std::move(bundle[k]));
      }
      bundle = std::move(active);
      bundle.push_back(sample(centre.point - aggregate / weight_));
      TrackPoint track = track_point(bundle, bundle.back().answer.value - model_value);
      const double noise = std::max(kNoisyErrors * accuracy_, 0.1 * run_.allowed_error());
      if (track.error <= kModelShare * track.shortest.squaredNorm() / weight_ + noise) return track;  // (3.17)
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
