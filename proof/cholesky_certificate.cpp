// The computed factors of M - Diag(shift) satisfy L D L' = M - Diag(shift) + E with |E| <= gamma |L| |D| |L'| (Higham,
// Accuracy and Stability of Numerical Algorithms, chapters 9 and 10). For any positive weights w, a symmetric E is
// below Diag(|E| w / w). If the shift covers that, M is above L D L' and has no more negative eigenvalues than D.
//
// Rank-one terms become a border: S + U W U' is psd exactly when M = [S, U; U', -1/W] has as many negative eigenvalues
// as W has positive entries. So J is never formed, and a huge multiplier on it costs no accuracy.
#include <algorithm>
#include <cmath>

#include "base/fill_sample.hpp"
#include "base/frontal_cholesky.hpp"
#include "base/stop_scope.hpp"
#include "proof/certificate.hpp"
#include "proof/crowded_terms.hpp"

namespace specbundle::proof {
namespace {

// An indefinite matrix gets this many times fewer flops. CHOLMOD has no supernodal code for it, fronts take several
// times the time and memory where separators are large, and its proofs more often need a second factorisation.
constexpr double kIndefiniteCost = 20;
constexpr double kCheapFlops = 1e6;
// From this many entries on the limits grow with the matrix, as do the solve and a proof by Lanczos.
constexpr double kLargeMatrix = 5e6;
// Covers underflow in the factorisation. Rows whose scale is near it cannot be proved.
constexpr double kUnderflowMargin = 1e-290;

}  // namespace

struct CholeskyProver::Bordered {
  Enclosure enclosure;  // with its rank-one terms moved into the sparse part
  Vector scale;         // the natural size of each diagonal entry
  Index border = 0;
  Index allowed_negatives = 0;
};

/// The symbolic analysis of a pattern, with whichever numerical code suits it.
class CholeskyProver::Analysis {
 public:
  Analysis(const Bordered& bordered, double max_flops)
      : pattern_{bordered.enclosure.sparse.starts, bordered.enclosure.sparse.rows, {}},
        border_(bordered.border),
        indefinite_(bordered.allowed_negatives > 0),
        columns_(std::make_unique<SparseCholesky>(
            bordered.enclosure.sparse, border_,
            indefinite_ ? SparseCholesky::Form::indefinite : SparseCholesky::Form::definite, max_flops)),
        flops_(columns_->flops()),
        entries_(columns_->entries()) {}

  [[nodiscard]] bool fits(const Bordered& bordered) const {
    return bordered.border == border_ && (bordered.allowed_negatives > 0) == indefinite_ &&
           bordered.enclosure.sparse.starts == pattern_.starts && bordered.enclosure.sparse.rows == pattern_.rows;
  }

  [[nodiscard]] bool has_as_many_entries(const UpperMatrix& matrix) const {
    return pattern_.rows.size() >= matrix.rows.size();
  }

  /// The rest of the analysis, which is done only within the limits.
  bool finish(const UpperMatrix& matrix, double max_flops, double max_entries) {
    if (flops_ * (indefinite_ ? kIndefiniteCost : 1) > max_flops) return false;
    std::optional<Supernodes> supernodes = columns_->supernodes();
    const double front_entries = supernodes ? FrontalCholesky::peak_entries(*supernodes) : kInfinity;
    const bool by_fronts = supernodes && (indefinite_ || front_entries < entries_);
    if (std::min(front_entries, entries_) > max_entries) return false;
    if (by_fronts) {
      columns_.reset();
      counts_ = fronts_.emplace(matrix, std::move(*supernodes)).counts();
    } else {
      counts_ = columns_->counts(matrix);
    }
    return true;
  }

  [[nodiscard]] const SparseCholesky::Counts& counts() const { return counts_; }
  /// At 30 gigaflops, with the time to write L and to form the matrix.
  [[nodiscard]] double seconds() const {
    return flops_ * (indefinite_ ? 4 : 1) / 3e10 + 1e-8 * entries_ + 1e-7 * real(std::ssize(pattern_.rows));
  }
  [[nodiscard]] bool is_cheap() const { return flops_ + 1000 * real(pattern_.order()) <= kCheapFlops; }

  /// |L| |D| |L'| weights, or nothing if the factorisation fails or shows too many negative eigenvalues.
  std::optional<Vector> growth(const Bordered& bordered, const Vector& weights) {
    if (fronts_) return fronts_->growth(bordered.enclosure.sparse, weights, bordered.allowed_negatives);
    if (!columns_->factor(bordered.enclosure.sparse) ||
        (columns_->pivots().array() < 0).count() > bordered.allowed_negatives)
      return {};
    return columns_->growth(weights);
  }

 private:
  UpperMatrix pattern_;
  Index border_;
  bool indefinite_;
  std::unique_ptr<SparseCholesky> columns_;
  double flops_;
  double entries_;
  std::optional<FrontalCholesky> fronts_;
  SparseCholesky::Counts counts_;
};

CholeskyProver::Bordered CholeskyProver::add_border(Enclosure enclosure) {
  const Index order = enclosure.sparse.order();
  std::erase_if(enclosure.rank_ones, [](const Weighted<RankOne>& term) { return term.weight == 0; });
  const auto terms = std::exchange(enclosure.rank_ones, {});
  Bordered result{std::move(enclosure), Vector::Zero(order + std::ssize(terms)), std::ssize(terms)};
  UpperMatrix& matrix = result.enclosure.sparse;
  Vector row_size = Vector::Zero(order);
  matrix.for_each([&](Index row, Index col, Index k) {
    const double size = std::abs(matrix.values[k]) + result.enclosure.errors[k];
    for (const Index i : {row, col}) row_size[i] = std::max(row_size[i], size);
  });
  Vector bordered_size = Vector::Zero(order);
  for (const auto& [weight, term, radius] : terms) {
    bordered_size.segment(term->first, term->vector.size()) += std::abs(weight) * term->vector.cwiseAbs2();
    for (Index k = 0; k < term->vector.size(); ++k) bordered_size[term->first + k] += term->vector[k] != 0 ? 1e-300 : 0;
  }
  for (Index i = 0; i < order; ++i) {
    if (row_size[i] == 0 && bordered_size[i] == 0) matrix.diagonal(i) = 1;  // An exactly zero row does no harm.
    result.scale[i] = std::abs(matrix.diagonal(i));
    // Beside a positive term the sparse part may have any diagonal.
    if (bordered_size[i] > 0) result.scale[i] = std::max(result.scale[i], 1e-2 * row_size[i]);
    if (result.scale[i] == 0) result.scale[i] = 1e-8 * bordered_size[i];
  }
  for (const auto& [weight, term, radius] : terms) {
    const Index col = matrix.order();
    result.scale[col] = 1 / std::abs(weight);
    for (Index k = 0; k < term->vector.size(); ++k) {
      if (term->vector[k] == 0) continue;
      matrix.rows.push_back(term->first + k);
      matrix.values.push_back(term->vector[k]);
      result.scale[col] += term->vector[k] * term->vector[k] / result.scale[term->first + k];
    }
    matrix.rows.push_back(col);
    matrix.values.push_back(std::nextafter(-1 / weight, -kInfinity));  // rounded towards a smaller weight
    matrix.starts.push_back(std::ssize(matrix.rows));
    result.allowed_negatives += weight > 0 ? 1 : 0;
  }
  result.enclosure.errors.resize(matrix.values.size());
  return result;
}

CholeskyProver::CholeskyProver(double max_flops, double max_entries)
    : max_flops_(max_flops), max_entries_(max_entries) {}
CholeskyProver::~CholeskyProver() = default;

bool CholeskyProver::analyse(const Bordered& bordered) {
  const UpperMatrix& matrix = bordered.enclosure.sparse;
  if (!bordered.enclosure.operators.empty() || matrix.rows.size() >= refused_entries_) {
    analysis_.reset();
  } else if (!analysis_ || !analysis_->fits(bordered)) {
    const bool grew = !analysis_ || !analysis_->has_as_many_entries(matrix);
    analysis_.reset();
    const double size = std::max(1.0, real(std::ssize(matrix.rows)) / kLargeMatrix);
    const double max_flops = size * max_flops_;
    if (!grew || !sample_exceeds(matrix, bordered.border, max_flops))
      analysis_ = std::make_unique<Analysis>(bordered, max_flops);
    if (analysis_ && !analysis_->finish(matrix, max_flops, size * max_entries_)) analysis_.reset();
    if (!analysis_) refused_entries_ = matrix.rows.size();
  }
  seconds_ = analysis_ ? analysis_->seconds() : kInfinity;
  return analysis_ != nullptr;
}

void CholeskyProver::give_up() {
  analysis_.reset();
  refused_entries_ = 0;
  seconds_ = kInfinity;
}

void CholeskyProver::prepare(Enclosure matrix) try {
  analyse(add_border(with_crowded_terms_formed(matrix).value_or(std::move(matrix))));
} catch (const Stopped&) {
  give_up();
}

Verdict CholeskyProver::prove(Enclosure matrix, double max_seconds, bool is_faint) try {
  std::optional<Enclosure> formed = with_crowded_terms_formed(matrix);
  if (!formed) return prove_with_border(std::move(matrix), max_seconds, is_faint);
  const Verdict verdict = prove_with_border(std::move(*formed), max_seconds, is_faint);
  if (verdict != Verdict::not_proved) return verdict;
  // A huge weight swamps the sum, but not a border. This prover keeps the analysis that usually serves.
  const Verdict second =
      CholeskyProver(max_flops_, max_entries_).prove_with_border(std::move(matrix), max_seconds, is_faint);
  return second == Verdict::proved ? second : verdict;
} catch (const Stopped&) {
  give_up();
  return Verdict::too_dear;
}

Verdict CholeskyProver::prove_with_border(Enclosure matrix, double max_seconds, bool is_faint) {
  if (!matrix.is_finite()) return Verdict::not_proved;
  Bordered bordered = add_border(std::move(matrix));
  UpperMatrix& shifted = bordered.enclosure.sparse;
  const Index order = shifted.order();
  const bool has_scale = (bordered.scale.array() > 0).all() && bordered.scale.allFinite();
  if (!has_scale && bordered.enclosure.operators.empty()) return Verdict::not_proved;
  if (!analyse(bordered) || seconds_ > max_seconds) return Verdict::too_dear;

  // This covers the errors of the enclosure, and those made in shifting it.
  const Vector weights = bordered.scale.cwiseSqrt().cwiseInverse();
  const Vector forming =
      (bordered.enclosure.error_margin(weights) + 2 * kUnitRoundoff * bordered.scale).array() + kUnderflowMargin;
  const Vector diagonal = Vector::NullaryExpr(order, [&](Index i) { return shifted.diagonal(i); });

  // Four extra roundings allow for the division or root, a reciprocal in BLAS, and the product with D.
  const SparseCholesky::Counts& counts = analysis_->counts();
  const Vector gammas = counts.row.unaryExpr([](double length) { return rounding_gamma(length + 4); });
  // The margin is known only after factoring. For LL' this first shift is always enough. Where it proves too large, the
  // next factorisation may start from the least that could do.
  Vector shift = 2 * (forming + gammas.cwiseProduct(counts.row + counts.column).cwiseProduct(bordered.scale));
  for (int attempt = 0; attempt < 4; ++attempt) {
    for (Index i = 0; i < order; ++i) shifted.diagonal(i) = diagonal[i] - shift[i];
    const std::optional<Vector> growth = analysis_->growth(bordered, weights);
    if (!growth) {
      if (attempt > 0 || !(is_faint || analysis_->is_cheap())) return Verdict::not_proved;
      shift = 2 * forming;
      continue;
    }
    // The factor covers the rounding of these sums of positive numbers, and of the shift.
    const Vector needed = 1.001 * (forming + gammas.cwiseProduct(*growth).cwiseQuotient(weights));
    if (!needed.allFinite()) return Verdict::not_proved;
    if ((needed.array() <= shift.array()).all()) return Verdict::proved;
    shift = shift.cwiseMax(2 * needed);
  }
  return Verdict::not_proved;
}

}  // namespace specbundle::proof
