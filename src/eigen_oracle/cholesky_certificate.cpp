// The computed factors of M - Diag(shift) satisfy L D L' = M - Diag(shift) + E with |E| <= gamma |L| |D| |L'| (Higham,
// Accuracy and Stability of Numerical Algorithms, chapters 9 and 10). For any positive weights w, a symmetric E is
// below Diag(|E| w / w). If the shift covers that, M is above L D L' and has no more negative eigenvalues than D.
//
// Rank-one terms become a border: S + U W U' is psd exactly when M = [S, U; U', -1/W] has as many negative eigenvalues
// as W has positive entries. So J is never formed, and a huge multiplier on it costs no accuracy.
#include <algorithm>
#include <cmath>

#include "base/thread_scope.hpp"
#include "eigen_oracle/certificate.hpp"
#include "eigen_oracle/fill_sample.hpp"
#include "eigen_oracle/frontal_cholesky.hpp"

namespace specbundle::eigen_oracle {
namespace {

// An indefinite matrix gets this many times fewer flops. CHOLMOD has no supernodal code for it, fronts take several
// times the time and memory where separators are large, and its proofs more often need a second factorisation.
constexpr double kIndefiniteCost = 20;
constexpr double kCheapFlops = 1e6;
// Covers underflow in the factorisation. Rows whose scale is near it cannot be proved.
constexpr double kUnderflowMargin = 1e-290;

}  // namespace

struct CholeskyProver::Bordered {
  UpperMatrix matrix;
  std::vector<double> errors;
  Vector scale;  // the natural size of each diagonal entry
  Index border = 0;
  Index allowed_negatives = 0;

  [[nodiscard]] Vector forming_margin(const Vector& weights) const;
};

/// The symbolic analysis of a pattern, with whichever numerical code suits it.
class CholeskyProver::Analysis {
 public:
  explicit Analysis(const Bordered& bordered)
      : pattern_{bordered.matrix.starts, bordered.matrix.rows, {}},
        border_(bordered.border),
        indefinite_(bordered.allowed_negatives > 0),
        columns_(std::make_unique<SparseCholesky>(bordered.matrix, border_, indefinite_)),
        flops_(columns_->flops()),
        entries_(columns_->entries()) {}

  [[nodiscard]] bool fits(const Bordered& bordered) const {
    return bordered.border == border_ && (bordered.allowed_negatives > 0) == indefinite_ &&
           bordered.matrix.starts == pattern_.starts && bordered.matrix.rows == pattern_.rows;
  }

  [[nodiscard]] bool has_as_many_entries(const UpperMatrix& matrix) const {
    return pattern_.rows.size() >= matrix.rows.size();
  }

  /// The rest of the analysis, which is done only within the limits.
  bool finish(const UpperMatrix& matrix, double max_flops, double max_entries) {
    if (flops_ * (indefinite_ ? kIndefiniteCost : 1) > max_flops || entries_ > max_entries) return false;
    std::optional<Supernodes> supernodes = columns_->supernodes();
    if (supernodes && (indefinite_ || FrontalCholesky::peak_entries(*supernodes) < entries_)) {
      columns_.reset();
      counts_ = fronts_.emplace(matrix, std::move(*supernodes)).counts();
    } else {
      counts_ = columns_->counts(matrix);
    }
    return true;
  }

  [[nodiscard]] const SparseCholesky::Counts& counts() const { return counts_; }
  [[nodiscard]] bool is_cheap() const { return flops_ + 1000 * real(pattern_.order()) <= kCheapFlops; }

  /// |L| |D| |L'| weights, or nothing if the factorisation fails or shows too many negative eigenvalues.
  std::optional<Vector> growth(const Bordered& bordered, const Vector& weights) {
    if (fronts_) return fronts_->growth(bordered.matrix, weights, bordered.allowed_negatives);
    const ThreadScope threads(1);  // CHOLMOD starts four threads for every small loop, which is slower than one.
    if (!columns_->factor(bordered.matrix) || (columns_->pivots().array() < 0).count() > bordered.allowed_negatives)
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
  Bordered result{std::move(enclosure.sparse), std::move(enclosure.errors),
                  Vector::Zero(order + std::ssize(enclosure.rank_ones)), std::ssize(enclosure.rank_ones)};
  UpperMatrix& matrix = result.matrix;
  Vector row_size = Vector::Zero(order);
  matrix.for_each([&](Index row, Index col, Index k) {
    const double size = std::abs(matrix.values[k]) + result.errors[k];
    for (const Index i : {row, col}) row_size[i] = std::max(row_size[i], size);
  });
  Vector bordered_size = Vector::Zero(order);
  for (const auto& [weight, term] : enclosure.rank_ones) {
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
  for (const auto& [weight, term] : enclosure.rank_ones) {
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
  result.errors.resize(matrix.values.size());
  return result;
}

/// The diagonal matrix that covers the errors made in forming and in shifting the matrix.
Vector CholeskyProver::Bordered::forming_margin(const Vector& weights) const {
  Vector margin = Vector::Zero(matrix.order());
  matrix.for_each([&](Index row, Index col, Index k) {
    margin[row] += errors[k] * weights[col];
    if (row != col) margin[col] += errors[k] * weights[row];
  });
  return (margin.cwiseQuotient(weights) + 2 * kUnitRoundoff * scale).array() + kUnderflowMargin;
}

CholeskyProver::CholeskyProver(double max_flops, double max_entries)
    : max_flops_(max_flops), max_entries_(max_entries) {}
CholeskyProver::~CholeskyProver() = default;

bool CholeskyProver::analyse(const Bordered& bordered) {
  if (analysis_ && analysis_->fits(bordered)) return true;
  analysis_.reset();
  auto analysis = std::make_unique<Analysis>(bordered);
  if (analysis->finish(bordered.matrix, max_flops_, max_entries_)) analysis_ = std::move(analysis);
  return analysis_ != nullptr;
}

bool CholeskyProver::can_afford(Enclosure matrix) {
  return passes_sample(matrix) && (matrix.sparse.order() == 0 || analyse(add_border(std::move(matrix))));
}

bool CholeskyProver::passes_sample(const Enclosure& matrix) const {
  return matrix.operators.empty() &&
         ((analysis_ && analysis_->has_as_many_entries(matrix.sparse)) || !sample_exceeds(matrix.sparse, max_flops_));
}

Verdict CholeskyProver::prove(Enclosure matrix) {
  if (!passes_sample(matrix)) return Verdict::too_dear;
  if (matrix.sparse.order() == 0) return Verdict::proved;
  Bordered bordered = add_border(std::move(matrix));
  const Index order = bordered.matrix.order();
  if (!(bordered.scale.array() > 0).all() || !bordered.scale.allFinite()) return Verdict::not_proved;
  if (!analyse(bordered)) return Verdict::too_dear;

  const Vector weights = bordered.scale.cwiseSqrt().cwiseInverse();
  const Vector forming = bordered.forming_margin(weights);
  Vector diagonal(order);
  for (Index i = 0; i < order; ++i) diagonal[i] = bordered.matrix.diagonal(i);

  // Four extra roundings allow for the division or root, a reciprocal in BLAS, and the product with D.
  const SparseCholesky::Counts& counts = analysis_->counts();
  const Vector gammas = counts.row.unaryExpr([](double length) { return rounding_gamma(length + 4); });
  // The margin is known only after factoring. For LL' this first shift is always enough. Where it proves too large and
  // a factorisation is cheap, the next one starts from the least that could do.
  Vector shift = 2 * (forming + gammas.cwiseProduct(counts.row + counts.column).cwiseProduct(bordered.scale));
  for (int attempt = 0; attempt < 4; ++attempt) {
    for (Index i = 0; i < order; ++i) bordered.matrix.diagonal(i) = diagonal[i] - shift[i];
    const std::optional<Vector> growth = analysis_->growth(bordered, weights);
    if (!growth) {
      if (attempt > 0 || !analysis_->is_cheap()) return Verdict::not_proved;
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

}  // namespace specbundle::eigen_oracle
