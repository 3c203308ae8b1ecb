#include "sdp/sweeps/coloured_matrix.hpp"

#include "base/colouring.hpp"
#include "base/parallel.hpp"

namespace specbundle::sdp {

ColouredMatrix::ColouredMatrix(const LinearMap& map)
    : diagonal(Vector::Zero(map.problem().order())), lengths(map.problem().rhs.cwiseSqrt()) {
  const auto matrix = map.sparse_rows(map.objective_values().data(), 0, diagonal.size());
  const auto neighbours = [&](Index row) {
    return std::span(matrix.columns + matrix.starts[row], matrix.columns + matrix.starts[row + 1]);
  };
  Colouring colouring = colour_greedily(matrix.count, neighbours);
  original = std::move(colouring.vertices);
  place = std::move(colouring.place);
  colour_starts = std::move(colouring.starts);
  starts.reserve(matrix.count + 1 + kPadding);
  // Every row has a diagonal entry, because a row of the problem fixes it.
  for (const int row : original) starts.push_back(starts.back() + std::ssize(neighbours(row)) - 1);
  columns.resize(starts.back() + kPadding);
  values.resize(starts.back() + kPadding);
  parallel::for_pieces(matrix.count, parallel::kPiece, [&](Index first, Index end) {
    for (auto next = starts[first]; const int row : std::span(original).subspan(first, end - first)) {
      for (auto k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
        const int col = matrix.columns[k];
        if (col == row) {
          diagonal[row] = matrix.values[k];
        } else {
          columns[next] = place[col];
          values[next++] = static_cast<float>(matrix.values[k] * lengths[row] * lengths[col]);
        }
      }
    }
  });
  for (const auto& [block, space] : map.problem().null_spaces) {
    null_vector = Vector(space.col(0).cwiseProduct(lengths))(original).normalized() * std::sqrt(real(lengths.size()));
  }
}

Vector ColouredMatrix::pulls_at(const Vector& dual) const {
  return Vector((dual - diagonal).cwiseProduct(lengths.cwiseAbs2()))(original);
}

std::vector<float> ColouredMatrix::momentum_steps(const Vector& dual) const {
  // Momentum m is stable while the steps times Z stay below 2 + 2 m. Gershgorin's discs bound Z, and y may yet grow a
  // little.
  constexpr double kStepTimesDisc = 3.4;
  const Vector pulls = pulls_at(dual);
  std::vector<float> steps(pulls.size());
  for (Index i = 0; i < pulls.size(); ++i) {
    const double radius = Eigen::VectorXf::Map(values.data() + starts[i], starts[i + 1] - starts[i]).lpNorm<1>();
    steps[i] = static_cast<float>(kStepTimesDisc / (radius + std::abs(pulls[i]) + 1e-30));
  }
  return steps;
}

Vector ColouredMatrix::cover_edges(const Vector& dual) const {
  const Vector pulls = pulls_at(dual);
  Vector result = dual;
  parallel::for_pieces(pulls.size(), parallel::kPiece, [&](Index first, Index end) {
    for (Index row = first; row < end; ++row) {
      double lack = 0;
      for (auto k = starts[row]; k < starts[row + 1]; ++k) {
        const double other = pulls[columns[k]];
        const double square = double{values[k]} * values[k];
        if (pulls[row] * other >= square) continue;
        // The lower eigenvalue of the 2 by 2 part. Both of its rows rise by as much.
        const double half_difference = (pulls[row] - other) / 2;
        lack = std::max(lack, std::sqrt(half_difference * half_difference + square) - (pulls[row] + other) / 2);
      }
      result[original[row]] += lack / (lengths[original[row]] * lengths[original[row]]);
    }
  });
  return result;
}

}  // namespace specbundle::sdp
