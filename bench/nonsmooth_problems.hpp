// Classical convex test functions, each the maximum of a few smooth pieces, and Lu et al.'s noise model.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <random>
#include <string>
#include <vector>

#include "specbundle/nonsmooth.hpp"

namespace specbundle::bench {

using Piece = std::function<Answer(const Vector&)>;

struct TestFunction {
  std::string name;
  std::vector<Piece> pieces;
  Vector start;
  double optimum;

  [[nodiscard]] Answer at(const Vector& point) const {
    Answer best{.value = -kInfinity};
    for (const Piece& piece : pieces) {
      if (Answer answer = piece(point); answer.value > best.value) best = std::move(answer);
    }
    best.upper_bound = best.value;
    return best;
  }
  [[nodiscard]] Oracle exact() const {
    return [this](const Query& query) { return at(query.point); };
  }
};

/// x'Hx / 2 + linear'x + constant
inline Piece quadratic(const Matrix& hessian, const Vector& linear, double constant) {
  return [=](const Vector& x) {
    return Answer{
        .value = x.dot(hessian * x / 2 + linear) + constant, .subgradient = hessian * x + linear, .hessian = hessian};
  };
}

inline Piece separable(const Vector& diagonal, const Vector& linear, double constant) {
  return quadratic(diagonal.asDiagonal(), linear, constant);
}

inline TestFunction f3d(int dimension, std::array<double, 4> shifts, const Vector& start, double optimum) {
  const Vector flat = Vector::Zero(3);
  return {"F3d-U" + std::to_string(dimension),
          {separable(Vector{{1, 1, 0.1}}, Vector{{0, -1, -1}}, -shifts[0]),
           separable(Vector{{2, 0, 0}}, Vector{{-3, 0, 0}}, -shifts[1]), separable(flat, Vector{{0, 1, 0}}, -shifts[2]),
           separable(flat, Vector{{0, 1, 0}}, -shifts[3])},
          start,
          optimum};
}

/// Lemarechal's five quadratics in ten variables.
inline TestFunction maxquad() {
  constexpr int kSize = 10;
  TestFunction function{"MAXQUAD", {}, Vector::Ones(kSize), -0.8414083346};
  for (int piece = 1; piece <= 5; ++piece) {
    const double k = piece;
    Matrix matrix = Matrix::Zero(kSize, kSize);
    Vector linear(kSize);
    for (int row = 0; row < kSize; ++row) {
      const double i = row + 1;
      for (int col = row + 1; col < kSize; ++col)
        matrix(row, col) = matrix(col, row) = std::exp(i / (col + 1)) * std::cos(i * (col + 1)) * std::sin(k);
      matrix(row, row) = i / 10 * std::abs(std::sin(k)) + matrix.row(row).cwiseAbs().sum();
      linear[row] = -std::exp(i / k) * std::sin(i * k);
    }
    function.pieces.push_back(quadratic(2 * matrix, linear, 0));
  }
  return function;
}

/// Charalambous and Bandler's second problem.
inline TestFunction cb2() {
  const Piece quartic = [](const Vector& x) {
    return Answer{.value = x[0] * x[0] + std::pow(x[1], 4),
                  .subgradient = Vector{{2 * x[0], 4 * std::pow(x[1], 3)}},
                  .hessian = Matrix{{2, 0}, {0, 12 * x[1] * x[1]}}};
  };
  const Piece exponential = [](const Vector& x) {
    const double value = 2 * std::exp(x[1] - x[0]);
    return Answer{
        .value = value, .subgradient = Vector{{-value, value}}, .hessian = Matrix{{value, -value}, {-value, value}}};
  };
  return {"CB2",
          {quartic, separable(Vector{{2.0, 2.0}}, Vector{{-4.0, -4.0}}, 8), exponential},
          Vector{{1, -0.1}},
          1.9522244939};
}

/// The first five are those of Lu et al.'s Table 2.
inline std::vector<TestFunction> test_functions() {
  return {
      {"F2d",
       {separable(Vector{{1.0, 1.0}}, Vector{{0.0, -1.0}}, 0), separable(Vector{{0.0, 0.0}}, Vector{{0.0, 1.0}}, 0)},
       Vector{{0.9, 1.9}},
       0},
      f3d(3, {-5.5, 10, 11, 20}, Vector{{100, 34, -90}}, 0),
      f3d(2, {-5, 10, 0, 10}, Vector{{100, 33, -90}}, 0),
      f3d(1, {0, 10, 0, 0}, Vector{{100, 33, -100}}, 2 - std::sqrt(14.0)),
      f3d(0, {0.5, -2, 0, 0}, Vector{{101, 33, -100}}, -0.25),
      maxquad(),
      cb2()};
}

/// The value is drawn from [f - accuracy, f]. The subgradient is mixed at random with one from a point nearby whose
/// linearisation error is at most the accuracy; the distance to that point adapts so that the error is not far below.
inline Oracle noisy(const TestFunction& function, std::uint64_t seed) {
  return [&function, random = std::mt19937_64(seed), radius = 1.0](const Query& query) mutable {
    std::uniform_real_distribution<double> uniform;
    Answer answer = function.at(query.point);
    answer.upper_bound = kInfinity;
    while (query.accuracy > 0) {
      const Vector direction =
          Vector::NullaryExpr(query.point.size(), [&] { return std::normal_distribution<double>()(random); });
      const Vector shift = direction.normalized() * radius * uniform(random);
      const Answer nearby = function.at(query.point + shift);
      const double error = answer.value - nearby.value + nearby.subgradient.dot(shift);
      radius = std::min(1.0, radius * (error > query.accuracy ? 0.5 : error < 0.1 * query.accuracy ? 1.5 : 1));
      if (error > query.accuracy) continue;
      answer.subgradient += uniform(random) * (nearby.subgradient - answer.subgradient);
      answer.value -= uniform(random) * query.accuracy;
      break;
    }
    return answer;
  };
}

}  // namespace specbundle::bench
