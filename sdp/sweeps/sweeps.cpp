#include "sdp/sweeps/sweeps.hpp"

#include "base/hash.hpp"
#include "base/parallel.hpp"
#include "sdp/sweeps/sweep_kernels.hpp"

namespace specbundle::sdp {
namespace {

// A row takes several times the work for which a piece is meant.
constexpr Index kRowsPerSweepTask = parallel::kPiece / 4;

// A null vector u is kept by the term -penalty u u' in C, and what is left along it is removed from the final factor.
// The term slows the sweeps, so it starts at this times 1 / order, which moves u into the bulk of the spectrum, and
// grows only as the null residual demands.
constexpr double kFirstPenalty = 1.3;

/// Calls visit(first, end, scratch) on pieces of [begin, end), and adds up its results.
template <typename Visit>
double sum_over_rows(Index begin, Index end, Index width, Visit visit) {
  return parallel::sum_pieces(end - begin, kRowsPerSweepTask, [&](Index first, Index last) {
    [[maybe_unused]] const FlushSubnormals flush;
    kernels::Array<float> scratch(sweep_kernels::kLargestBatch * width);
    return visit(begin + first, begin + last, scratch.data());
  });
}

/// Adds numbers that are uniform in [-size / 2, size / 2). They come from a hash, whose loop vectorises.
SPECBUNDLE_KERNEL void add_noise(std::uint32_t seed, float size, int count, float* out) {
#pragma omp simd
  for (int c = 0; c < count; ++c) {
    const std::uint32_t bits = hashed(seed, static_cast<std::uint32_t>(c));
    out[c] += size * 0x1p-32F * static_cast<float>(static_cast<std::int32_t>(bits));
  }
}

}  // namespace

template <typename Visit>
auto SweepFactor::with_storage(Visit visit) const {
  const auto with_entries = [&]<typename Entry>(Entry /*kind*/) {
    auto* const entries = reinterpret_cast<Entry*>(const_cast<std::byte*>(bytes_.data()));
    return kernels::run_on(shape_.instructions, [&](auto set) SPECBUNDLE_INLINED {
      return visit(sweep_kernels::Rows<Entry, kernels::floats_in_register(set)>{entries, width_}, set);
    });
  };
  return shape_.coarse ? with_entries(std::int16_t{0}) : with_entries(0.0F);
}

void SweepFactor::read(Index row, float* out) const {
  with_storage([&](auto rows, auto /*set*/) { rows.read(row, out); });
}

template <typename Fill>
void SweepFactor::fill_rows(Index first_noisy, double noise, Random& random, Fill fill) {
  const std::uint64_t seed = random();
  const auto noisy = static_cast<int>(shape_.columns - first_noisy);
  const auto size = static_cast<float>(noise * std::sqrt(12.0 / std::max(noisy, 1)));
  sum_over_rows(0, matrix_->diagonal.size(), width_, [&](Index first, Index end, float* scratch) {
    Random seeds(seed + first);
    auto row = Eigen::RowVectorXf::Map(scratch, width_);
    for (Index i = first; i < end; ++i) {
      row.setZero();
      fill(i, row);
      add_noise(static_cast<std::uint32_t>(seeds()), size, noisy, scratch + first_noisy);
      if (row.isZero(1e-15F)) row[0] = 1;
      const float scale = 1 / row.norm();
      with_storage([&](auto rows, auto /*set*/) { rows.write(i, scale, scratch, 0, scratch); });
    }
    return 0.0;
  });
  if (matrix_->null_vector.size() == 0) return;
  null_residual_ = Vector::Zero(width_);
  Eigen::VectorXf row(null_residual_.size());
  for (Index i = 0; i < matrix_->null_vector.size(); ++i) {
    read(i, row.data());
    null_residual_ += matrix_->null_vector[i] * row.cast<double>();
  }
}

SweepFactor::SweepFactor(const ColouredMatrix& matrix, Shape shape, double penalty)
    : matrix_(&matrix),
      shape_(shape),
      width_((shape.columns + kPanel - 1) / kPanel * kPanel),
      bytes_((matrix.diagonal.size() * width_ + sweep_kernels::kEntriesAhead) *
             (shape.coarse ? sizeof(std::int16_t) : sizeof(float))),
      penalty_(penalty) {}

SweepFactor::SweepFactor(const ColouredMatrix& matrix, Shape shape, const Factor& start, double noise, Random& random)
    : SweepFactor(matrix, shape, kFirstPenalty / real(matrix.diagonal.size())) {
  const Index shared = std::min(shape.columns, start.cols());
  fill_rows(0, noise, random, [&](Index i, auto& row) {
    if (shared > 0) row.head(shared) = start.row(matrix.original[i]).head(shared).normalized().template cast<float>();
  });
}

SweepFactor::SweepFactor(const SweepFactor& other, Shape shape, double noise, Random& random)
    : SweepFactor(*other.matrix_, shape, other.penalty_) {
  fill_rows(other.shape_.columns, noise, random, [&](Index i, auto& row) { other.read(i, row.data()); });
}

void SweepFactor::limit_null_residual(double cost) {
  if (penalty_ * null_residual_.squaredNorm() > cost) penalty_ *= 4;
}

template <typename Rule>
double SweepFactor::move_rows(Index begin, Index end, Rule rule) const {
  const sweep_kernels::MatrixView matrix(*matrix_);
  return sum_over_rows(begin, end, width_, [&](Index first, Index last, float* scratch) {
    return with_storage([&](auto rows, auto set) SPECBUNDLE_INLINED {
      // With one or two panels the loops over a row cost more than their bodies, unless the compiler knows their
      // length.
      if constexpr (set != kernels::InstructionSet::baseline) {
        if (width_ == kPanel) return sweep_kernels::move_rows<kPanel>(matrix, first, last, rule, rows, scratch);
        if (width_ == 2 * kPanel) return sweep_kernels::move_rows<2 * kPanel>(matrix, first, last, rule, rows, scratch);
      }
      return sweep_kernels::move_rows<0>(matrix, first, last, rule, rows, scratch);
    });
  });
}

double SweepFactor::sweep(double relaxation) {
  const auto factor = static_cast<float>(relaxation);
  if (null_residual_.size() > 0) {
    return sum_over_rows(0, 1, width_, [&](Index /*first*/, Index /*end*/, float* scratch) {
      return with_storage([&](auto rows, auto /*set*/) SPECBUNDLE_INLINED {
        return sweep_kernels::relax_held_rows(*matrix_, factor, rows, {penalty_, null_residual_.data()}, scratch);
      });
    });
  }
  const std::vector<Index>& starts = matrix_->colour_starts;
  double rise = 0;
  for (std::size_t colour = 0; colour + 1 < starts.size(); ++colour)
    rise += move_rows(starts[colour], starts[colour + 1], sweep_kernels::Relax{factor});
  return rise;
}

double SweepFactor::momentum_step(double momentum) {
  if (momentum_steps_.empty()) momentum_steps_ = matrix_->momentum_steps(multipliers());
  const bool is_first = previous_.empty();
  if (is_first) previous_ = bytes_;
  const sweep_kernels::Momentum rule{momentum_steps_.data(), static_cast<float>(momentum), previous_.data()};
  const double objective = move_rows(0, matrix_->diagonal.size(), rule);
  bytes_.swap(previous_);
  const double before = std::exchange(last_objective_, objective);
  return is_first ? 0 : objective - before;
}

double SweepFactor::calm() {
  momentum_steps_.clear();
  if (!previous_.empty()) {
    bytes_.swap(previous_);
    sweep(1);
    bytes_.swap(previous_);
  }
  return sweep(1);
}

Vector SweepFactor::multipliers() {
  Vector products(matrix_->diagonal.size());
  sum_over_rows(0, products.size(), width_, [&](Index first, Index end, float* scratch) {
    with_storage([&](auto rows, auto /*set*/) SPECBUNDLE_INLINED {
      sweep_kernels::measure_rows(*matrix_, first, end, rows, {penalty_, null_residual_.data()}, scratch,
                                  products.data());
    });
    return 0.0;
  });
  return matrix_->diagonal + products.cwiseQuotient(matrix_->lengths.cwiseAbs2());
}

Factor SweepFactor::factor() const {
  Factor result(matrix_->diagonal.size(), shape_.columns);
  prefer_huge_pages(result.data(), result.size() * sizeof(double));
  sum_over_rows(0, result.rows(), width_, [&](Index first, Index end, float* scratch) {
    for (Index i = first; i < end; ++i) {
      read(matrix_->place[i], scratch);
      auto row = result.row(i);
      row = Eigen::RowVectorXf::Map(scratch, shape_.columns).cast<double>();
      row *= matrix_->lengths[i] / row.norm();
    }
    return 0.0;
  });
  if (null_residual_.size() == 0) return result;
  // Projects on the null space and on the spheres in turn. Each round leaves about 1 / rank of the null residual.
  constexpr int kRounds = 20;
  const Vector vector = Vector(matrix_->null_vector(matrix_->place)).cwiseQuotient(matrix_->lengths).normalized();
  for (int round = 0; round < kRounds; ++round) {
    const Factor null_residual = vector.transpose() * result;
    if (null_residual.norm() < 1e-9) break;
    for (Index i = 0; i < result.rows(); ++i)
      result.row(i) = matrix_->lengths[i] * (result.row(i) - vector[i] * null_residual).normalized();
  }
  return result;
}

}  // namespace specbundle::sdp
