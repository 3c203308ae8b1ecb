// Each way to form a block's share of the Schur matrix, against <A_i, X A_j Z^-1> in dense arithmetic.
#include "base/entries.hpp"
#include "base/thread_scope.hpp"
#include "sdp/interior_point/cone_schur.hpp"
#include "sdp/interior_point/schur_matrix.hpp"
#include "support.hpp"

namespace specbundle::test {
namespace {

using Rows = sdp::ConeSchur::Rows;

std::vector<Entry> entries_of(const Matrix& symmetric) {
  std::vector<Entry> entries;
  append_entries(symmetric, 0, entries);
  return entries;
}

Vector sparse_vector(int order, int most, Random& random) {
  Vector vector = Vector::Zero(order);
  for (int count = pick(1, most, random); count > 0; --count)
    vector[pick(0, order - 1, random)] = uniform(-2, 2, random);
  return vector;
}

/// Of rank one, of rank two, or scattered.
Matrix random_row(int order, Random& random) {
  const Vector one = sparse_vector(order, pick(0, 1, random) == 0 ? 3 : order, random);
  const Vector other = sparse_vector(order, 2, random);
  const int kind = pick(0, 3, random);
  if (kind == 0) return uniform(-1, 1, random) * one * one.transpose();
  if (kind == 1) return one * other.transpose() + other * one.transpose();
  if (kind == 2) return one.asDiagonal();
  Matrix half = Matrix::Zero(order, order);
  for (int count = pick(1, 3 * order, random); count > 0; --count)
    half(pick(0, order - 1, random), pick(0, order - 1, random)) = uniform(1, 2, random);
  return half + half.transpose();
}

void expect_schur_matrix(int order, const Rows& rows, Random& random) {
  const Matrix primal = random_symmetric(order, random);
  const Matrix inverse = random_symmetric(order, random);
  const Index count = std::ssize(rows);
  Matrix flat(order * order, count), scaled(order * order, count);
  for (const auto& [row, entries] : rows) {
    const Matrix matrix = to_dense({entries}, order);
    flat.col(row) = matrix.reshaped();
    scaled.col(row) = Matrix(primal * matrix * inverse).reshaped();
  }
  const Matrix wanted = flat.transpose() * scaled;
  const sdp::ConeSchur schur = sdp::ConeSchur::of(order, rows);
  for (const bool has_two_triangles : {false, true}) {
    const ThreadScope threads(has_two_triangles ? 2 : 1);
    Matrix found = Matrix::Zero(count, count);
    schur.add(primal, inverse, {found, schur.rows().data(), 1, has_two_triangles});
    dense::add_triangles(found);
    EXPECT_LE((found - wanted).norm(), 1e-13 * wanted.norm()) << order << " by " << count;
  }
}

TEST(SchurMatrix, RowsOfEveryShapeGiveThePlainProducts) {
  Random random(1);
  for (int trial = 0; trial < 40; ++trial) {
    const int order = pick(2, 40, random);
    Rows rows;
    for (int row = pick(0, 70, random); row >= 0; --row) rows[row] = entries_of(random_row(order, random));
    expect_schur_matrix(order, rows, random);
  }
}

TEST(SchurMatrix, TheAntidiagonalsOfALocalisingMatrixAreItsClasses) {
  Random random(2);
  for (const int order : {3, 12, 30}) {
    const Vector units = Vector::NullaryExpr(order, [&] { return uniform(1, 9, random); });
    Rows rows;
    for (int i = 0; i < order; ++i) {
      for (int j = i; j < order; ++j) {
        for (const auto& [degree, weight] : {std::pair(0, 1.0), {1, 0.25}, {order, -2.0}})
          rows[i + j + degree].push_back({i, j, weight * units[i] * units[j]});
      }
    }
    EXPECT_EQ(std::ssize(sdp::few_classes(order, rows).value_or(sdp::EntryClasses()).matrices), 2 * order - 1);
    expect_schur_matrix(order, rows, random);
  }
}

TEST(SchurMatrix, ARowIsASquareOnlyUpToRounding) {
  const Vector vector{{0, 0.1, -3, 0, 7}};
  std::vector<Entry> entries = entries_of(-vector * vector.transpose() / 3);
  sdp::OuterProducts products(5);
  EXPECT_EQ(products.count(entries), 1);
  entries[1].value *= 1 + 1e-9;
  EXPECT_EQ(products.count(entries), 3);
}

// The matrix is D (ridge I + J) D, with a D beyond the range of floats. It maps 1 / D to (ridge + order) D.
TEST(SchurMatrix, ALargeOneIsFactoredInSinglePrecisionUnlessThatFails) {
  constexpr int kRows = 1100;
  const Vector scales = (60 * Vector::LinSpaced(kRows, -1, 1)).array().exp();
  std::vector<int> rows(kRows);
  std::iota(rows.begin(), rows.end(), 0);
  const auto write = [&](Index /*clique*/, const ElementTarget& target) {
    for (Index j = 0; j < kRows; ++j) target.add_column(j, Vector(scales[j] * scales).data(), 1);
  };
  for (const double ridge : {1e3, 1e-9}) {
    const ThreadScope threads(2);
    sdp::SchurMatrix matrix(kRows, {rows});
    const auto error = [&] { return std::abs(scales.dot(matrix.solve((ridge + kRows) * scales)) / kRows - 1); };
    ASSERT_TRUE(matrix.factor(ridge * scales.cwiseAbs2(), write));
    EXPECT_EQ(matrix.is_single(), ridge > 1);
    EXPECT_LT(error(), 1e-4);
    if (!matrix.is_single()) continue;
    ASSERT_TRUE(matrix.factor_in_double());
    EXPECT_LT(error(), 1e-12);
  }
}

}  // namespace
}  // namespace specbundle::test
