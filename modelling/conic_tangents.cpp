#include "modelling/conic_tangents.hpp"

#include "conic/errors.hpp"
#include "modelling/conic_forms.hpp"
#include "pipeline/budget.hpp"
#include "pipeline/finish.hpp"
#include "proof/dual_cones.hpp"

namespace specbundle::modelling {
namespace {

using Triple = Eigen::Vector3d;

// The tangents of a cone differ by the logarithm r of a ratio. It starts with those of these.
constexpr std::array kFirstLogarithms = {-6.0, -2.0, 0.0, 2.0, 6.0};
constexpr double kLargestLogarithm = 20;
// One round adds no two that are closer.
constexpr double kLeastDistance = 0.5;
// A plane leaves when its slack is this share of its terms. It would only spoil the scaling.
constexpr double kFarSlack = 0.1;
constexpr int kMostTangentRounds = 30;
// A round's tolerance is this share of the last one's error.
constexpr double kShareOfError = 0.03;
// Below this order, all the projections of a native solve take under a second.
constexpr Index kLeastTangentOrder = 200;

/// Of the exponential cone where the exponent is 0. It lies a little inside the dual cone.
Triple normal_at(double exponent, double r, double side) {
  if (exponent == 0) return {-1, r - 1 + 8 * kCancelled * (1 + std::abs(r)), std::exp(-r)};
  return {exponent * std::exp((exponent - 1) * r), (1 - exponent) * std::exp(exponent * r),
          -std::copysign(1 - 8 * kCancelled * (1 + std::abs(r)), side)};
}

/// Of the points of the boundary that differ from s in one entry.
std::vector<double> logarithms_near(double exponent, const Triple& s) {
  const Triple logs = (exponent == 0 ? s : Triple(s[0], s[1], std::abs(s[2]))).cwiseMax(kUnderflow).array().log();
  if (exponent == 0) return {logs[2] - logs[1], s[0] / std::max(s[1], kUnderflow)};
  return {(logs[2] - logs[1]) / exponent, (logs[0] - logs[2]) / (1 - exponent), logs[0] - logs[1]};
}

/// The program with a new variable for each row of those cones, and with the tangents as rows of these variables.
class Tangents {
 public:
  explicit Tangents(const ConicProgram& program) : program_(program), exponents_(program.exponential) {
    exponents_.insert(exponents_.end(), program.power.begin(), program.power.end());
    for (int cone = 0; cone < std::ssize(exponents_); ++cone) {
      const double exponent = exponents_[cone];
      add(cone, Triple::UnitY());
      add(cone, exponent == 0 ? Triple::UnitZ() : Triple::UnitX());
      for (const double r : kFirstLogarithms) {
        add(cone, normal_at(exponent, r, 1));
        if (exponent > 0) add(cone, normal_at(exponent, r, -1));
      }
    }
  }

  /// The new rows follow the equalities.
  [[nodiscard]] ConicProgram relaxed() const {
    const int variables = static_cast<int>(program_.cost.size()), corner = static_cast<int>(program_.equalities);
    const auto planes = static_cast<int>(planes_.size());
    ConicProgram relaxed = program_;
    relaxed.exponential = 0;
    relaxed.power.clear();
    relaxed.equalities += ties();
    relaxed.inequalities += planes;
    relaxed.cost.conservativeResizeLike(Vector::Zero(variables + ties()));
    relaxed.rhs.setZero(program_.rhs.size() + planes);
    for (int row = 0; row < program_.rhs.size(); ++row) relaxed.rhs[place_of(row)] = program_.rhs[row];
    for (Entry& entry : relaxed.matrix) entry.row = place_of(entry.row);
    for (int k = 0; k < ties(); ++k) relaxed.matrix.push_back({corner + k, variables + k, 1});
    for (int row = corner + ties(); const auto& [cone, normal] : planes_) {
      for (int k = 0; k < 3; ++k) relaxed.matrix.push_back({row, variables + 3 * cone + k, -normal[k]});
      ++row;
    }
    return relaxed;
  }

  /// Turns an answer to that program into one to the caller's. Returns whether it has got a new tangent.
  bool learn(ConicResult& result) {
    const Vector elements = result.values.tail(ties()), dual = result.dual;
    result.values.conservativeResize(program_.cost.size());
    result.dual.setZero(program_.rhs.size());
    const Index first_tie = program_.rhs.size() - ties();
    for (int row = 0; row < first_tie; ++row) result.dual[row] = dual[place_of(row)];
    for (Index row = program_.equalities + ties(); const auto& [cone, normal] : planes_)
      result.dual.segment<3>(first_tie + 3 * Index{cone}) += dual[row++] * normal;
    std::erase_if(planes_, [&](const auto& plane) {
      const Triple terms = plane.second.cwiseProduct(elements.segment<3>(3 * Index{plane.first}));
      return terms.sum() > kFarSlack * terms.lpNorm<1>();
    });
    const std::size_t before = planes_.size();
    for (int cone = 0; cone < std::ssize(exponents_); ++cone) separate(cone, elements.segment<3>(3 * Index{cone}));
    return planes_.size() > before;
  }

 private:
  [[nodiscard]] int ties() const { return 3 * static_cast<int>(exponents_.size()); }

  [[nodiscard]] int place_of(int row) const {
    const int from_end = static_cast<int>(program_.rhs.size()) - row;
    if (from_end <= ties()) return static_cast<int>(program_.equalities) + ties() - from_end;
    return row < program_.equalities ? row : row + ties() + static_cast<int>(planes_.size());
  }

  void add(int cone, const Triple& normal) {
    ConicProgram alone{.exponential = exponents_[cone] == 0 ? 1 : 0, .relative_error = program_.relative_error};
    if (exponents_[cone] > 0) alone.power = {exponents_[cone]};
    if (proof::lies_in_dual_cones(alone, normal, Triple::Zero())) planes_.emplace_back(cone, normal);
  }

  void separate(int cone, const Triple& s) {
    std::vector<double> added;
    for (double r : logarithms_near(exponents_[cone], s)) {
      r = std::clamp(r, -kLargestLogarithm, kLargestLogarithm);
      const Triple normal = normal_at(exponents_[cone], r, s[2]);
      const auto is_close = [&](double other) { return std::abs(other - r) < kLeastDistance; };
      if (!(normal.dot(s) < 0) || std::ranges::any_of(added, is_close)) continue;
      add(cone, normal);
      added.push_back(r);
    }
  }

  const ConicProgram& program_;
  std::vector<double> exponents_;
  std::vector<std::pair<int, Triple>> planes_;
};

}  // namespace

bool suits_tangents(const ConicProgram& program) {
  const Index order = program.semidefinite.empty() ? 0 : std::ranges::max(program.semidefinite);
  const Index planes = (program.exponential + std::ssize(program.power)) * std::ssize(kFirstLogarithms);
  if (order < kLeastTangentOrder || planes > order) return false;
  const ConicProgram relaxed = Tangents(program).relaxed();
  ConicAnalysis analysis;
  return has_model(relaxed) && suits_model(relaxed, ConicForm::primal, analysis) &&
         affordable_forms(relaxed, analysis) == std::vector{ConicForm::primal};
}

ConicResult solve_by_tangents(const ConicProgram& program, const Options& options) {
  Budget budget(options);
  Tangents tangents(program);
  conic::TightestBound tightest;
  ConicResult result;
  Options own = options;
  own.tolerance = std::max(pipeline::kFarFromOptimal, options.tolerance);
  for (int round = 0; round < kMostTangentRounds && !(round > 0 && budget.due()); ++round) {
    result = budget.run(own, [&](const Options& limited) {
      ConicAnalysis analysis;
      return solve_in_forms(tangents.relaxed(), limited, {ConicForm::primal}, {.factor = result.start.factor},
                            analysis);
    });
    const bool is_solved = result.status == Status::optimal, has_more = tangents.learn(result);
    if (result.status == Status::primal_infeasible) break;
    conic::measure(program, result);
    result.status = is_solved && conic::may_claim_optimum(program, result, options) ? Status::optimal : Status::stalled;
    tightest.exchange(result);
    pipeline::finish(result, {program.rhs.norm(), Goal::minimise}, options);
    const double finer =
        std::clamp(kShareOfError * pipeline::largest(result.errors), options.tolerance / 2, own.tolerance);
    if (result.status != Status::stalled || !is_solved || (!has_more && finer == own.tolerance)) break;
    own.tolerance = finer;
  }
  if (result.status == Status::stalled) result.status = budget.due().value_or(Status::stalled);
  result.start = {};
  budget.account(result);
  return result;
}

}  // namespace specbundle::modelling
