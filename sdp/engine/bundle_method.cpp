#include "sdp/engine/bundle_method.hpp"

namespace specbundle::sdp {
namespace {

Domain domain_of(const Reduced& problem) {
  if (problem.rhs.size() == 0 || problem.lower_bounds.maxCoeff() < 0) return {};
  return Domain::box(problem.lower_bounds, Vector::Constant(problem.rhs.size(), kInfinity));
}

}  // namespace

void BundleMethod::start(Vector centre, double stepsize) {
  const auto ask = [this](const Query& query) {
    Answer answer = evaluate(query);
    if (loop_) context_.observe(query.point);  // The start has no X to be measured with.
    return answer;
  };
  loop_ =
      std::make_unique<core::ProximalBundle>(ask, static_cast<core::Model&>(*this), domain_of(context_.problem()),
                                             first_centre(std::move(centre)), settings(stepsize > 0 ? stepsize : 1));
}

bool BundleMethod::step() {
  const auto follow_trace = [this](const core::Proposal& /*proposal*/) {
    if (const double growth = context_.raise_trace(); growth > 1) {
      // Only the eigenvalue's part of the centre's value depends on the trace.
      const double linear = context_.problem().rhs.dot(centre());
      relocate(centre(), linear + growth * std::max(0.0, loop_->centre_value() - linear));
    }
    return false;  // The judge needs the oracle's answer too, so it decides after the step.
  };
  return loop_->iterate(follow_trace) == core::Step::descent;
}

void BundleMethod::resume(Vector centre) {
  data_changed();
  relocate(std::move(centre), loop_->centre_value());
}

void BundleMethod::relocate(Vector centre, double value) {
  loop_->relocate(domain_of(context_.problem()), std::move(centre), value);
}

}  // namespace specbundle::sdp
