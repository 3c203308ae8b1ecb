#include "sdp/search/sweeps.hpp"

#include <algorithm>
#include <numeric>

#include "sdp/search/tiles.hpp"

namespace specbundle::sdp {
namespace {

using Floats = kernels::Simd<float>;
using Rows = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

constexpr Index kRowsPerSweepTask = 1024;
// Entries ahead whose rows of R are fetched early. It hides the latency of memory on graphs without locality.
constexpr Index kLookAhead = 16;

// A null vector u is kept by the term -penalty u u' in C, and what leaks is removed from the final factor. The term
// slows the sweeps, so it starts at this times 1 / order, which moves u into the bulk of the spectrum, and grows only
// as the leak demands.
constexpr double kFirstPenalty = 1.3;

/// pull = (C R)_row, on top of what is there if `Penalised`. Returns its squared length and its product with the row.
template <bool Penalised>
[[gnu::always_inline]] inline std::pair<float, float> gather(const ColouredMatrix& matrix, Index row,
                                                             const float* factor, Index width, float* pull) {
  const int* const columns = matrix.columns.data();
  const float* const values = matrix.values.data();
  const std::int64_t begin = matrix.starts[row];
  const std::int64_t end = matrix.starts[row + 1];
  Floats::Pack squares = {};
  Floats::Pack products = {};
  for (Index c = 0; c < width; c += SweptFactor::kPanel) {
    Floats::Pack low = {};
    Floats::Pack high = {};
    if constexpr (Penalised) {
      low = Floats::at(pull + c);
      high = Floats::at(pull + c + kernels::kLanes);
    }
    for (auto k = begin; k < end; ++k) {
      __builtin_prefetch(factor + columns[k + kLookAhead] * width + c);
      const float* const source = factor + columns[k] * width + c;
      low += values[k] * Floats::at(source);
      high += values[k] * Floats::at(source + kernels::kLanes);
    }
    Floats::at(pull + c) = low;
    Floats::at(pull + c + kernels::kLanes) = high;
    squares += low * low + high * high;
    products +=
        low * Floats::at(factor + row * width + c) + high * Floats::at(factor + row * width + c + kernels::kLanes);
  }
  return {Floats::total(squares), Floats::total(products)};
}

/// `leak` is null without a null vector. With one, every row depends on the last, so only one thread may call this.
template <bool Penalised>
SPECBUNDLE_KERNEL double relax_rows(const ColouredMatrix& matrix, Index first, Index end, float relaxation,
                                    float* factor, Index width, float* pull, double penalty, double* leak) {
  double rise = 0;
  for (Index row = first; row < end; ++row) {
    float* const own = factor + row * width;
    const double weight = Penalised ? matrix.null_vector[row] : 0;
    for (Index c = 0; Penalised && c < width; ++c)
      pull[c] = static_cast<float>(-penalty * weight * (leak[c] -= weight * own[c]));
    const auto [squares, product] = gather<Penalised>(matrix, row, factor, width, pull);
    if (squares > 1e-30F) {
      const float inverse = 1 / std::sqrt(squares);
      const float back = 1 - relaxation;
      const float scale = 1 / std::sqrt(relaxation * relaxation + 2 * relaxation * back * product * inverse +
                                        back * back * Floats::dot(own, own, width));
      const float along = scale * relaxation * inverse;
      for (Index c = 0; c < width; c += kernels::kLanes)
        Floats::at(own + c) = along * Floats::at(pull + c) + (scale * back) * Floats::at(own + c);
      rise += 2 * (along * squares + (scale * back - 1) * product);
    }
    for (Index c = 0; Penalised && c < width; ++c) leak[c] += weight * own[c];
  }
  return rise;
}

SPECBUNDLE_KERNEL void measure_rows(const ColouredMatrix& matrix, Index first, Index end, const float* factor,
                                    Index width, float* pull, double penalty, const Vector& leak, double* out) {
  for (Index row = first; row < end; ++row) {
    for (Index c = 0; c < width; ++c)
      pull[c] = leak.size() > 0 ? static_cast<float>(-penalty * matrix.null_vector[row] * leak[c]) : 0;
    out[matrix.original[row]] = gather<true>(matrix, row, factor, width, pull).second;
  }
}

/// Calls visit(first, end, scratch) on pieces of [begin, end), and adds up its results in a fixed order.
template <typename Visit>
double in_pieces(Index begin, Index end, Index width, Visit visit) {
  std::vector<double> sums((end - begin + kRowsPerSweepTask - 1) / kRowsPerSweepTask);
#pragma omp parallel if (sums.size() > 1)
  {
    [[maybe_unused]] const FlushSubnormals flush;
    kernels::Array<float> scratch(width);
#pragma omp for schedule(static)
    for (Index piece = 0; piece < std::ssize(sums); ++piece) {
      const Index first = begin + piece * kRowsPerSweepTask;
      sums[piece] = visit(first, std::min(first + kRowsPerSweepTask, end), scratch.data());
    }
  }
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

std::vector<int> greedy_colours(const kernels::SparseRows<double>& matrix) {
  std::vector<int> colours(matrix.count);
  std::vector<Index> taken_by(matrix.count + 1, -1);
  for (Index row = 0; row < matrix.count; ++row) {
    for (auto k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
      if (matrix.columns[k] < row) taken_by[colours[matrix.columns[k]]] = row;
    }
    while (taken_by[colours[row]] == row) ++colours[row];
  }
  return colours;
}

Index panels_for(Index columns) {
  return (columns + SweptFactor::kPanel - 1) / SweptFactor::kPanel * SweptFactor::kPanel;
}

}  // namespace

ColouredMatrix::ColouredMatrix(const LinearMap& map)
    : original(map.problem().order()),
      diagonal(Vector::Zero(map.problem().order())),
      lengths(map.problem().rhs.cwiseSqrt()) {
  const auto matrix = map.sparse_rows(map.objective_values().data(), 0, diagonal.size());
  std::vector<int> place = greedy_colours(matrix);
  colour_starts.resize(std::ranges::max(place) + 3);
  for (const int colour : place) ++colour_starts[colour + 2];
  std::partial_sum(colour_starts.begin(), colour_starts.end(), colour_starts.begin());
  for (int row = 0; row < matrix.count; ++row) {
    place[row] = static_cast<int>(colour_starts[place[row] + 1]++);
    original[place[row]] = row;
  }
  colour_starts.pop_back();
  columns.reserve(map.nonzeros() + kLookAhead);
  values.reserve(map.nonzeros());
  for (const int row : original) {
    for (auto k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
      const int col = matrix.columns[k];
      if (col == row) {
        diagonal[row] = matrix.values[k];
      } else {
        columns.push_back(place[col]);
        values.push_back(static_cast<float>(matrix.values[k] * lengths[row] * lengths[col]));
      }
    }
    starts.push_back(std::ssize(columns));
  }
  columns.resize(columns.size() + kLookAhead);
  for (const auto& [block, space] : map.problem().null_spaces) {
    null_vector =
        Vector(space.basis.col(0).cwiseProduct(lengths))(original).normalized() * std::sqrt(real(lengths.size()));
  }
}

template <typename Fill>
void SweptFactor::fill_rows(Index first_noisy, double noise, Random& random, Fill fill) {
  const std::uint64_t seed = random();
  const auto size = static_cast<float>(noise * std::sqrt(12 / real(std::max<Index>(columns_ - first_noisy, 1))));
  in_pieces(0, matrix_->diagonal.size(), width_, [&](Index first, Index end, float* /*scratch*/) {
    std::minstd_rand uniform(Random(seed + first)() % std::minstd_rand::modulus);
    for (Index i = first; i < end; ++i) {
      auto row = Eigen::RowVectorXf::Map(&rows_[i * width_], columns_);
      fill(i, row);
      for (Index c = first_noisy; c < columns_; ++c) row[c] += size * (static_cast<float>(uniform()) * 0x1p-31F - 0.5F);
      if (row.isZero(1e-15F)) row[0] = 1;
      row.normalize();
    }
    return 0.0;
  });
  if (matrix_->null_vector.size() > 0) leak_ = Vector::Zero(width_);
  for (Index i = 0; i < matrix_->null_vector.size(); ++i)
    leak_ += matrix_->null_vector[i] * Eigen::VectorXf::Map(&rows_[i * width_], width_).cast<double>();
}

SweptFactor::SweptFactor(const ColouredMatrix& matrix, Index columns, const Factor& start, double noise, Random& random)
    : matrix_(&matrix),
      columns_(columns),
      width_(panels_for(columns)),
      rows_(matrix.diagonal.size() * width_),
      penalty_(kFirstPenalty / real(matrix.diagonal.size())) {
  const Index shared = std::min(columns, start.cols());
  fill_rows(0, noise, random, [&](Index i, auto& row) {
    if (shared > 0) row.head(shared) = start.row(matrix.original[i]).head(shared).normalized().template cast<float>();
  });
}

SweptFactor::SweptFactor(const SweptFactor& other, Index columns, double noise, Random& random)
    : matrix_(other.matrix_),
      columns_(columns),
      width_(panels_for(columns)),
      rows_(matrix_->diagonal.size() * width_),
      penalty_(other.penalty_) {
  const Index shared = std::min(columns, other.columns_);
  fill_rows(shared, noise, random,
            [&](Index i, auto& row) { std::copy_n(&other.rows_[i * other.width_], shared, row.data()); });
}

void SweptFactor::limit_leak(double cost) {
  if (penalty_ * leak_.squaredNorm() > cost) penalty_ *= 4;
}

double SweptFactor::sweep(double relaxation) {
  if (leak_.size() > 0) {
    [[maybe_unused]] const FlushSubnormals flush;
    kernels::Array<float> pull(width_);
    return relax_rows<true>(*matrix_, 0, matrix_->diagonal.size(), static_cast<float>(relaxation), rows_.data(), width_,
                            pull.data(), penalty_, leak_.data());
  }
  double rise = 0;
  for (std::size_t colour = 0; colour + 1 < matrix_->colour_starts.size(); ++colour) {
    rise += in_pieces(matrix_->colour_starts[colour], matrix_->colour_starts[colour + 1], width_,
                      [&](Index first, Index end, float* pull) {
                        return relax_rows<false>(*matrix_, first, end, static_cast<float>(relaxation), rows_.data(),
                                                 width_, pull, 0, nullptr);
                      });
  }
  return rise;
}

Vector SweptFactor::multipliers() const {
  Vector products(matrix_->diagonal.size());
  in_pieces(0, products.size(), width_, [&](Index first, Index end, float* pull) {
    measure_rows(*matrix_, first, end, rows_.data(), width_, pull, penalty_, leak_, products.data());
    return 0.0;
  });
  return matrix_->diagonal + products.cwiseQuotient(matrix_->lengths.cwiseAbs2());
}

Factor SweptFactor::factor() const {
  Factor result(matrix_->diagonal.size(), columns_);
  const auto rows = Rows::Map(rows_.data(), result.rows(), width_);
  in_pieces(0, result.rows(), width_, [&](Index first, Index end, float* /*scratch*/) {
    for (Index i = first; i < end; ++i) {
      auto row = result.row(matrix_->original[i]);
      row = rows.row(i).head(columns_).cast<double>();
      row *= matrix_->lengths[matrix_->original[i]] / row.norm();
    }
    return 0.0;
  });
  if (leak_.size() == 0) return result;
  // Projects on the null space and on the spheres in turn. Each round leaves about 1 / rank of the leak.
  constexpr int kRounds = 20;
  Vector vector(result.rows());
  vector(matrix_->original) = matrix_->null_vector;
  vector = vector.cwiseQuotient(matrix_->lengths).normalized();
  for (int round = 0; round < kRounds; ++round) {
    const Factor leak = vector.transpose() * result;
    if (leak.norm() < 1e-9) break;
    for (Index i = 0; i < result.rows(); ++i)
      result.row(i) = matrix_->lengths[i] * (result.row(i) - vector[i] * leak).normalized();
  }
  return result;
}

}  // namespace specbundle::sdp
