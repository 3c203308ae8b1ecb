#include "conic/logarithms.hpp"

#include "base/dense.hpp"

namespace specbundle::conic {
namespace {

/// It stands in for an argument that is not positive.
constexpr double kTinyArgument = 1e-30;

/// The lower Cholesky factor, or a tiny multiple of the identity.
Matrix lower_root(Matrix matrix) {
  if (!matrix.allFinite() || !dense::cholesky(matrix))
    return std::sqrt(kTinyArgument) * Matrix::Identity(matrix.rows(), matrix.cols());
  return matrix.triangularView<Eigen::Lower>();
}

}  // namespace

Logarithms::Logarithms(const ConicProgram& program, const SparseRows& matrix)
    : program_(program), matrix_(matrix), is_taken_(matrix.rows()), is_removed_(matrix.cols()) {
  if (program.exponential == 0) return;
  std::vector<Index> uses(matrix.cols());
  for (const int col : std::span(matrix.innerIndexPtr(), matrix.nonZeros())) ++uses[col];
  for (const Entry& term : program.quadratic) uses[term.row] = uses[term.col] = -1;
  const std::vector<proof::ConeRows> cones = proof::cones_of(program);
  for (const proof::ConeRows& cone : cones) {
    if (cone.kind != proof::ConeRows::Kind::exponential || matrix.row(cone.first).nonZeros() != 1 ||
        !is_constant(cone.first + 1, 1))
      continue;
    const SparseRows::InnerIterator entry(matrix, cone.first);
    const double weight = program.cost[entry.col()] / entry.value();
    if (uses[entry.col()] != 1 || !(weight >= 0 && weight < kInfinity)) continue;
    scalars_.push_back({cone.first + 2, entry.index(), entry.value(), weight});
    is_taken_[cone.first] = is_removed_[entry.col()] = true;
    constant_ += weight * program.rhs[cone.first];
    total_weight_ += weight;
  }
  std::vector<const Scalar*> log_of(matrix.cols());
  for (const Scalar& term : scalars_) {
    if (variable_of(term.row) >= 0) log_of[variable_of(term.row)] = &term;
  }
  for (const proof::ConeRows& cone : cones) {
    std::optional<Determinant> found = match(cone, uses, log_of);
    if (!found) continue;
    for (const int variable : found->triangle) is_removed_[variable] = true;
    determinants_.push_back(std::move(*found));
  }
  std::erase_if(scalars_,
                [&](const Scalar& term) { return variable_of(term.row) >= 0 && is_removed_[variable_of(term.row)]; });
}

int Logarithms::variable_of(Index row) const {
  const SparseRows::InnerIterator entry(matrix_, row);
  return matrix_.row(row).nonZeros() == 1 && entry.value() == -1 && program_.rhs[row] == 0 ? entry.index() : -1;
}

bool Logarithms::is_constant(Index row, double value) const {
  return matrix_.row(row).nonZeros() == 0 && program_.rhs[row] == value;
}

std::optional<Logarithms::Determinant> Logarithms::match(const proof::ConeRows& cone, const std::vector<Index>& uses,
                                                         const std::vector<const Scalar*>& log_of) const {
  if (cone.kind != proof::ConeRows::Kind::semidefinite || cone.order % 2 == 1) return {};
  Determinant found{cone.first, cone.order / 2};
  const auto at = [&](Index row, Index col) { return cone.first + col * cone.order + row; };
  for (Index col = 0; col < found.order; ++col) {
    for (Index row = 0; row < found.order; ++row) {
      const Index upper = at(row, found.order + col), mirror = at(found.order + col, row);
      if (row != col && !is_constant(at(row, col), 0)) return {};
      if (row > col && !(is_constant(upper, 0) && is_constant(mirror, 0))) return {};
      if (row > col) continue;
      const int variable = variable_of(upper);
      if (variable < 0 || variable_of(mirror) != variable || program_.cost[variable] != 0 ||
          uses[variable] != (row == col ? 4 : 2))
        return {};
      found.triangle.push_back(variable);
    }
    const Scalar* const term = log_of[found.triangle.back()];
    if (term == nullptr || variable_of(at(col, col)) != found.triangle.back() || term->weight == 0) return {};
    found.diagonal.push_back(*term);
    if (term->weight != found.diagonal[0].weight) return {};
  }
  return found;
}

const Logarithms::Determinant* Logarithms::determinant_at(Index first) const {
  const auto found = std::ranges::lower_bound(determinants_, first, {}, &Determinant::first);
  return found != determinants_.end() && found->first == first ? &*found : nullptr;
}

void Logarithms::complete(const Scalar& term, double argument, double margin, Vector& x, Vector& z) const {
  x[term.variable] = (program_.rhs[term.row - 2] - std::log(std::max(argument, kTinyArgument))) / term.slope;
  z[term.row - 2] = -term.weight;
  z[term.row - 1] = term.weight > 0 ? term.weight * (std::log(term.weight / std::max(z[term.row], kTinyArgument)) - 1) +
                                          margin * term.weight
                                    : margin * kHalfDigits;
}

// With S = L L', U is Diag(L) L'. With S's multiplier G G' for an upper triangular G, the whole one is the Gram matrix
// of the rows of -Diag(G) and G.
void Logarithms::complete(const Determinant& term, const Vector& s, double margin, Vector& x, Vector& z) const {
  const Index order = term.order;
  const Matrix argument = Matrix::Map(&s[term.first], 2 * order, 2 * order).bottomRightCorner(order, order);
  const Matrix lower = lower_root((argument + argument.transpose()) / 2);
  auto multiplier = Matrix::Map(&z[term.first], 2 * order, 2 * order);
  const Matrix upper = lower_root(multiplier.bottomRightCorner(order, order).reverse()).reverse();
  multiplier.bottomLeftCorner(order, order) = -upper * upper.diagonal().asDiagonal();
  multiplier.topRightCorner(order, order) = multiplier.bottomLeftCorner(order, order).transpose();
  for (Index col = 0, k = 0; col < order; ++col) {
    for (Index row = 0; row <= col; ++row) x[term.triangle[k++]] = lower(row, row) * lower(col, row);
    const double square = upper(col, col) * upper(col, col);
    multiplier(col, col) = square * (1 + margin);
    z[term.diagonal[col].row] = 2 * square - multiplier(col, col);
    complete(term.diagonal[col], lower(col, col) * lower(col, col), margin, x, z);
  }
}

void Logarithms::complete(Vector& x, Vector& z, double loss) const {
  if (scalars_.empty() && determinants_.empty()) return;
  const Vector s = program_.rhs - matrix_ * x;
  const double margin = std::min(loss / (2 * total_weight_), std::sqrt(kHalfDigits));
  for (const Scalar& term : scalars_) complete(term, s[term.row], margin, x, z);
  for (const Determinant& term : determinants_) complete(term, s, margin, x, z);
}

}  // namespace specbundle::conic
