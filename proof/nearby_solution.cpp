#include "proof/nearby_solution.hpp"

#include "base/work.hpp"
#include "proof/certificate.hpp"

namespace specbundle::proof {
namespace {

constexpr double kWorkOfProduct = 3;
// Of an entry of B'B, which is sorted, ordered and copied for each factorisation.
constexpr double kWorkOfGramEntry = 100;

/// A power of two, by which a product is exact.
double inverse_size(double size) { return size > 0 ? std::ldexp(1.0, -std::ilogb(size)) : 0; }

/// A lower bound on the least singular value, or 0. Empty columns do not count. A sharp one takes a few more
/// factorisations.
double least_singular_value(const Eigen::SparseMatrix<double, Eigen::RowMajor>& matrix, const UpperMatrix& gram,
                            double most_work, bool is_sharp) {
  // The error of the product is below gamma |B|'|B|, whose norm is at most that of the largest column times row.
  const Vector columns = Vector::Ones(matrix.rows()).transpose() * matrix.cwiseAbs();
  const Vector rows = matrix.cwiseAbs() * Vector::Ones(matrix.cols());
  const double error =
      inflated(rounding_gamma(real(matrix.rows() + 2)) * columns.maxCoeff() * rows.maxCoeff()) + kLengthLostToUnderflow;
  CholeskyProver prover = most_work < kInfinity ? CholeskyProver(kFlopsPerWork * most_work / 4) : CholeskyProver();
  const auto exceeds = [&](int power) {  // Whether the least singular value is above 2^-power.
    Enclosure lowered{gram, std::vector<double>(gram.values.size())};
    const double floor = inflated(std::ldexp(1.0, -2 * power) + error);
    for (Index k = 0; k < gram.order(); ++k)
      lowered.sparse.diagonal(k) = columns[k] == 0 ? 1 : Rounded{gram.diagonal(k), floor}.lower();
    return prover.prove(std::move(lowered)) == Verdict::proved;
  };
  int failed = 1;
  for (int power : {2, 6, 11, 17, 22}) {
    if (!exceeds(power)) {
      failed = power;
      continue;
    }
    while (is_sharp && power - failed > 1) {
      const int middle = (power + failed) / 2;
      (exceeds(middle) ? power : failed) = middle;
    }
    return std::ldexp(1.0, -power);
  }
  return 0;
}

/// At least the size of each equation's residual.
Vector misses_of(const Equations& equations, const Vector& unknowns) {
  std::vector<Sum> sums(equations.constants.size());
  Vector misses = Vector::Zero(std::ssize(sums));
  equations.for_each([&](int unknown, int equation, Rounded value) {
    sums[equation].add_product(value, {unknowns[unknown]});
    misses[equation] += equations.allowance * std::abs(value.value * unknowns[unknown]);
  });
  for (Index k = 0; k < misses.size(); ++k) {
    sums[k].add(equations.constants[k]);
    const Rounded total = sums[k].total();
    misses[k] = inflated(misses[k] + std::abs(total.value) + total.error);
  }
  return misses;
}

}  // namespace

// Only the unknowns move that are in at most `longer` times as many equations as the least of some equation's. That
// keeps B'B sparse. With B scaled by powers of two, the shortest correction is at most |r| / sigma_min(B).
std::optional<NearbySolution::Reach> NearbySolution::find_reach(const Equations& equations, double longer) const {
  const Index count = std::ssize(equations.constants), unknowns = std::ssize(is_pinned_);
  const auto for_each_usable = [&](auto visit) {
    equations.for_each([&](int unknown, int equation, Rounded value) {
      if (!is_pinned_[unknown] && is_kept_[equation] && (value.value != 0 || value.error != 0))
        visit(unknown, equation, value);
    });
  };
  Vector lengths = Vector::Zero(unknowns), shortest = Vector::Constant(count, kInfinity);
  for_each_usable([&](int unknown, int, Rounded) { ++lengths[unknown]; });
  for_each_usable(
      [&](int unknown, int equation, Rounded) { shortest[equation] = std::min(shortest[equation], lengths[unknown]); });
  Reach reach{Vector::Zero(count), Vector::Zero(unknowns)};
  Vector &weights = reach.weights, &scales = reach.scales;
  for_each_usable([&](int unknown, int equation, Rounded value) {
    if (lengths[unknown] > longer * shortest[equation]) return;
    scales[unknown] =
        equations.scales.size() > 0 ? 1 / equations.scales[unknown] : std::max(scales[unknown], std::abs(value.value));
  });
  const double products = (scales.array() > 0).select(lengths, 0).squaredNorm();
  const double work = kWorkOfProduct * products + kWorkOfGramEntry * std::min(products, real(count * count)) / 2;
  if (products > kMostGramProducts || work > equations.most_work) return {};
  scales = scales.unaryExpr(&inverse_size);
  for_each_usable([&](int unknown, int equation, Rounded value) {
    weights[equation] = std::hypot(weights[equation], scales[unknown] * value.value);
  });
  weights = weights.unaryExpr(&inverse_size);
  if (!std::isfinite(scales.sum() * weights.sum())) return {};

  std::vector<Eigen::Triplet<double>> entries;
  Vector errors = Vector::Zero(count);
  bool is_hidden = false;  // An equation that is left alone has an error on an unknown that moves.
  for_each_usable([&](int unknown, int equation, Rounded value) {
    const double factor = scales[unknown] * weights[equation];
    is_hidden = is_hidden || (factor == 0 && scales[unknown] != 0);
    if (factor == 0) return;
    entries.emplace_back(unknown, equation, factor * value.value);
    // The second term is for adding up repeats.
    errors[equation] += factor * (value.error + rounding_gamma(lengths[unknown]) * std::abs(value.value)) + kUnderflow;
  });
  Sparse& scaled = reach.scaled = Sparse(unknowns, count);
  scaled.setFromTriplets(entries.begin(), entries.end());
  const Vector sizes = Vector::Ones(unknowns).transpose() * scaled.cwiseAbs();
  if (is_hidden || ((sizes.array() == 0) != (weights.array() == 0)).any()) return {};
  reach.gram = gram_matrix(scaled.transpose(), 0);
  reach.least_singular_value =
      Rounded{least_singular_value(scaled, reach.gram, equations.most_work, equations.scales.size() > 0),
              inflated(errors.norm()) + kLengthLostToUnderflow}
          .lower();
  return reach.least_singular_value > 0 ? std::optional(std::move(reach)) : std::nullopt;
}

bool NearbySolution::leave_out(const std::vector<Dependency>& dependencies) {
  for (const Dependency& dependency : dependencies) is_kept_[dependencies_.emplace_back(dependency)[0].first] = false;
  return !dependencies.empty();
}

bool NearbySolution::reach_with(const Equations& equations, std::initializer_list<double> ratios) {
  for (const double longer : ratios) {
    if (!(reach_ = find_reach(equations, longer))) continue;
    UpperMatrix& gram = reach_->gram;
    for (Index k = 0; k < gram.order(); ++k) gram.diagonal(k) += gram.diagonal(k) == 0 ? 1 : 0;
    gram_factor_ = std::make_unique<SparseCholesky>(gram);
    if (gram_factor_->factor(gram)) return true;
  }
  reach_.reset();
  return false;
}

// With scales, all unknowns move if that is affordable, since the shortest correction is then wanted.
bool NearbySolution::prepare(const Equations& equations, const std::vector<bool>& is_pinned) {
  if (reach_ && is_pinned == is_pinned_) return true;
  is_pinned_ = is_pinned;
  is_kept_.assign(equations.constants.size(), true);
  dependencies_.clear();
  const bool has_scales = equations.scales.size() > 0;
  if (has_scales ? reach_with(equations, {kInfinity, 1}) : reach_with(equations, {1, 4})) return true;
  const bool has_repeats = leave_out(repeated_equations(equations));
  if (has_scales ? has_repeats && reach_with(equations, {kInfinity, 1}) : reach_with(equations, {32, kInfinity}))
    return true;
  return equations.most_work == kInfinity && leave_out(implied_equations(equations, is_kept_)) &&
         reach_with(equations, {kInfinity, 1});
}

void NearbySolution::constants_changed() {
  if (!dependencies_.empty()) reach_.reset();
}

std::optional<Vector> NearbySolution::radii(const Equations& equations, Vector& unknowns,
                                            const std::vector<bool>& is_pinned) {
  Vector residuals(equations.constants.size());
  std::ranges::transform(equations.constants, residuals.begin(), &Rounded::value);
  equations.for_each(
      [&](int unknown, int equation, Rounded value) { residuals[equation] += value.value * unknowns[unknown]; });
  is_singular_ = false;
  if (residuals.isZero(0) && misses_of(equations, unknowns).isZero(0)) return Vector::Zero(unknowns.size());
  if ((is_singular_ = !prepare(equations, is_pinned))) return {};
  const Reach& reach = reach_.value();
  unknowns -= reach.scales.cwiseProduct(reach.scaled * gram_factor_->solve(reach.weights.cwiseProduct(residuals)));
  const Vector misses = misses_of(equations, unknowns);
  for (Index k = 0; k < misses.size(); ++k) {
    if (is_kept_[k] && reach.weights[k] == 0 && misses[k] != 0) return {};  // Nothing in it can move.
  }
  const double length =
      inflated((reach.weights.cwiseProduct(misses).norm() + kLengthLostToUnderflow) / reach.least_singular_value);
  if (!std::isfinite(length)) return {};
  return reach.scales.unaryExpr([&](double scale) { return scale > 0 ? scale * length + kUnderflow : 0; });
}

}  // namespace specbundle::proof
