#include "sdp/search/sweeps.hpp"

#include "base/hash.hpp"
#include "base/parallel.hpp"
#include "sdp/search/sweep_kernels.hpp"
#include "sdp/search/tiles.hpp"

namespace specbundle::sdp {
namespace {

using sweep_kernels::FactorView;

constexpr Index kRowsPerSweepTask = 2048;

// A null vector u is kept by the term -penalty u u' in C, and what leaks is removed from the final factor. The term
// slows the sweeps, so it starts at this times 1 / order, which moves u into the bulk of the spectrum, and grows only
// as the leak demands.
constexpr double kFirstPenalty = 1.3;

/// Calls visit(first, end, scratch) on pieces of [begin, end), and adds up its results.
template <typename Visit>
double sum_over_rows(Index begin, Index end, Index panels, Visit visit) {
  return parallel::sum_pieces(end - begin, kRowsPerSweepTask, [&](Index first, Index last) {
    [[maybe_unused]] const FlushSubnormals flush;
    kernels::Array<float> scratch(2 * sweep_kernels::kBatch * panels * SweptFactor::kPanel);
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
auto SweptFactor::with_storage(Visit visit) const {
  const FactorView view{const_cast<std::uint32_t*>(words_.data()), panels_};
  return shape_.coarse ? visit(sweep_kernels::ShortRows(), view) : visit(sweep_kernels::FloatRows(), view);
}

void SweptFactor::read(Index row, float* out) const {
  with_storage([&]<typename Rows>(Rows, FactorView view) { sweep_kernels::read_row<Rows>(view, row, out); });
}

template <typename Fill>
void SweptFactor::fill_rows(Index first_noisy, double noise, Random& random, Fill fill) {
  const std::uint64_t seed = random();
  const auto noisy = static_cast<int>(shape_.columns - first_noisy);
  const auto size = static_cast<float>(noise * std::sqrt(12.0 / std::max(noisy, 1)));
  sum_over_rows(0, matrix_->diagonal.size(), panels_, [&](Index first, Index end, float* scratch) {
    Random seeds(seed + first);
    auto row = Eigen::RowVectorXf::Map(scratch, panels_ * kPanel);
    for (Index i = first; i < end; ++i) {
      row.setZero();
      fill(i, row);
      add_noise(static_cast<std::uint32_t>(seeds()), size, noisy, scratch + first_noisy);
      if (row.isZero(1e-15F)) row[0] = 1;
      with_storage([&]<typename Rows>(Rows, FactorView view) {
        sweep_kernels::write_row<Rows>(view, i, 1 / row.norm(), scratch, 0, scratch);
      });
    }
    return 0.0;
  });
  if (matrix_->null_vector.size() == 0) return;
  leak_ = Vector::Zero(panels_ * kPanel);
  Eigen::VectorXf row(leak_.size());
  for (Index i = 0; i < matrix_->null_vector.size(); ++i) {
    read(i, row.data());
    leak_ += matrix_->null_vector[i] * row.cast<double>();
  }
}

SweptFactor::SweptFactor(const ColouredMatrix& matrix, Shape shape, double penalty)
    : matrix_(&matrix), shape_(shape), panels_((shape.columns + kPanel - 1) / kPanel), penalty_(penalty) {
  words_.resize(matrix.diagonal.size() * panels_ * with_storage([](auto rows, FactorView) { return rows.kWords; }));
}

SweptFactor::SweptFactor(const ColouredMatrix& matrix, Shape shape, const Factor& start, double noise, Random& random)
    : SweptFactor(matrix, shape, kFirstPenalty / real(matrix.diagonal.size())) {
  const Index shared = std::min(shape.columns, start.cols());
  fill_rows(0, noise, random, [&](Index i, auto& row) {
    if (shared > 0) row.head(shared) = start.row(matrix.original[i]).head(shared).normalized().template cast<float>();
  });
}

SweptFactor::SweptFactor(const SweptFactor& other, Shape shape, double noise, Random& random)
    : SweptFactor(*other.matrix_, shape, other.penalty_) {
  fill_rows(other.shape_.columns, noise, random, [&](Index i, auto& row) { other.read(i, row.data()); });
}

void SweptFactor::limit_leak(double cost) {
  if (penalty_ * leak_.squaredNorm() > cost) penalty_ *= 4;
}

double SweptFactor::sweep(double relaxation) {
  const auto factor = static_cast<float>(relaxation);
  return with_storage([&]<typename Rows>(Rows, FactorView view) {
    if (leak_.size() > 0) {
      return sum_over_rows(0, 1, panels_, [&](Index /*first*/, Index /*end*/, float* scratch) {
        return sweep_kernels::relax_held_rows<Rows>(*matrix_, factor, view, {penalty_, leak_.data()}, scratch);
      });
    }
    // With one panel the loops over a row cost more than their bodies, unless the compiler knows their length.
    const auto relax = panels_ == 1 ? sweep_kernels::relax_rows<Rows, 1> : sweep_kernels::relax_rows<Rows, 0>;
    const std::vector<Index>& starts = matrix_->colour_starts;
    double rise = 0;
    for (std::size_t colour = 0; colour + 1 < starts.size(); ++colour) {
      rise += sum_over_rows(starts[colour], starts[colour + 1], panels_, [&](Index first, Index end, float* scratch) {
        return relax(*matrix_, first, end, factor, view, scratch);
      });
    }
    return rise;
  });
}

Vector SweptFactor::multipliers() {
  Vector products(matrix_->diagonal.size());
  sum_over_rows(0, products.size(), panels_, [&](Index first, Index end, float* scratch) {
    with_storage([&]<typename Rows>(Rows, FactorView view) {
      sweep_kernels::measure_rows<Rows>(*matrix_, first, end, view, {penalty_, leak_.data()}, scratch, products.data());
    });
    return 0.0;
  });
  return matrix_->diagonal + products.cwiseQuotient(matrix_->lengths.cwiseAbs2());
}

Factor SweptFactor::factor() {
  Factor result(matrix_->diagonal.size(), shape_.columns);
  prefer_huge_pages(result.data(), result.size() * sizeof(double));
  sum_over_rows(0, result.rows(), panels_, [&](Index first, Index end, float* scratch) {
    for (Index i = first; i < end; ++i) {
      read(matrix_->place[i], scratch);
      auto row = result.row(i);
      row = Eigen::RowVectorXf::Map(scratch, shape_.columns).cast<double>();
      row *= matrix_->lengths[i] / row.norm();
    }
    return 0.0;
  });
  if (leak_.size() == 0) return result;
  // Projects on the null space and on the spheres in turn. Each round leaves about 1 / rank of the leak.
  constexpr int kRounds = 20;
  const Vector vector = Vector(matrix_->null_vector(matrix_->place)).cwiseQuotient(matrix_->lengths).normalized();
  for (int round = 0; round < kRounds; ++round) {
    const Factor leak = vector.transpose() * result;
    if (leak.norm() < 1e-9) break;
    for (Index i = 0; i < result.rows(); ++i)
      result.row(i) = matrix_->lengths[i] * (result.row(i) - vector[i] * leak).normalized();
  }
  return result;
}

}  // namespace specbundle::sdp
