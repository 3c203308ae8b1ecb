// Equalities and inequalities.
#include "conic/cones/cone.hpp"

namespace specbundle::conic {
namespace {

class ZeroCone final : public Cone {
 public:
  using Cone::Cone;

  void centre(Vector& point) const override { part(point).setZero(); }
  void project(Vector& point, double /*step*/, Leeway /*leeway*/) override { part(point).setZero(); }
  bool scale(const Iterate& /*at*/) override { return true; }
  void aim(const Iterate& /*at*/, double /*mu*/, const Iterate* /*affine*/, Vector& d) const override {
    part(d).setZero();
  }
  [[nodiscard]] double longest_step(const Iterate& /*at*/, const Iterate& /*step*/, double limit) const override {
    return limit;
  }
  void multiply(const Vector& /*in*/, Vector& out) const override { part(out).setZero(); }
};

class Orthant final : public Cone {
 public:
  Orthant(Index first, Vector weights) : Cone(first, weights.size()), weights_(std::move(weights)) {}

  void centre(Vector& point) const override { part(point).setOnes(); }
  void project(Vector& point, double step, Leeway /*leeway*/) override {
    for (Index k = 0; double& value : part(point)) value = barrier_root(value, step * weights_[k++]);
  }
  [[nodiscard]] double logarithms(const Vector& s) const override {
    double sum = 0;
    for (Index k = 0; k < size(); ++k) sum += weights_[k] > 0 ? weights_[k] * std::log(part(s)[k]) : 0;
    return sum;
  }
  [[nodiscard]] double gap(const Vector& s, const Vector& z) const override {
    return (part(s).cwiseProduct(part(z)) - weights_).lpNorm<1>();
  }

  bool scale(const Iterate& at) override {
    ratios_ = part(at.s).cwiseQuotient(part(at.z));
    return (ratios_.array() > 0).all();
  }
  void aim(const Iterate& at, double mu, const Iterate* affine, Vector& d) const override {
    Vector target = weights_.array() + mu;
    if (affine != nullptr) target -= part(affine->s).cwiseProduct(part(affine->z));
    part(d) = part(at.s) - target.cwiseQuotient(part(at.z));
  }
  [[nodiscard]] double longest_step(const Iterate& at, const Iterate& step, double limit) const override {
    const double fastest =
        std::min(part(step.s).cwiseQuotient(part(at.s)).minCoeff(), part(step.z).cwiseQuotient(part(at.z)).minCoeff());
    return 1 / std::max(1 / limit, -fastest);
  }

  void multiply(const Vector& in, Vector& out) const override { part(out) = ratios_.cwiseProduct(part(in)); }
  void append_scaling(int corner, int& /*order*/, std::vector<Entry>& entries) const override {
    for (int k = 0; k < size(); ++k) entries.push_back({corner + k, corner + k, -ratios_[k]});
  }

 private:
  Vector weights_, ratios_;
};

}  // namespace

std::unique_ptr<Cone> zero_cone(Index first, Index size) { return std::make_unique<ZeroCone>(first, size); }

std::unique_ptr<Cone> orthant(Index first, Vector weights) {
  return std::make_unique<Orthant>(first, std::move(weights));
}

}  // namespace specbundle::conic
