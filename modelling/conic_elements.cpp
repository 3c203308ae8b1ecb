#include "modelling/conic_elements.hpp"

#include <algorithm>

#include "base/hash.hpp"
#include "proof/conic_layout.hpp"

namespace specbundle::modelling {
namespace {

/// Of an entry's twin, which lies half the order further in both indices.
double twin_sign(Index row, Index col, Index order) { return (2 * row < order) == (2 * col < order) ? 1 : -1; }

Element complex_element(int row, int col, int order, int first, Index corner) {
  const int half = order / 2;
  const auto unknown = [&](int one, int other) {
    return Unknown{first + std::min(one, other), first + std::max(one, other)};
  };
  const int i = row % half, j = col % half;
  const bool is_real = twin_sign(row, col, order) > 0;
  // The imaginary part is antisymmetric, and has its sign as in the lower left block.
  const double sign = is_real ? 1 : i == j ? 0 : (i > j) == (col < half) ? 1 : -1;
  return {unknown(row, col),
          corner + Index{std::min(i, j)} * order + std::max(i, j) + (is_real ? 0 : half),
          col < half ? sign : 0,
          sign / 2,
          unknown((row + half) % order, (col + half) % order),
          is_real ? 1.0 : -1.0};
}

}  // namespace

std::vector<bool> complex_cones(const ConicProgram& program) {
  std::vector<bool> is_complex;
  std::vector<std::vector<std::pair<int, double>>> rows;
  const auto are_twins = [&](Index one, Index other, double sign) {
    return program.rhs[one] == sign * program.rhs[other] &&
           std::ranges::equal(rows[one], rows[other], [&](const auto& a, const auto& b) {
             return a.first == b.first && a.second == sign * b.second;
           });
  };
  std::vector<std::uint32_t> patterns(program.rhs.size());
  for (const Entry& entry : program.matrix) patterns[entry.row] += hashed(1, entry.col);
  for (const proof::ConeRows& cone : proof::cones_of(program)) {
    const Index order = cone.order, half = order / 2;
    if (order == 0) continue;
    const auto holds_for_all = [&](auto test) {
      for (Index col = 0; col < half; ++col) {
        for (Index row = 0; row < order; ++row) {
          if (!test(cone.first + col * order + row, cone.first + (col + half) * order + (row + half) % order,
                    twin_sign(row, col, order)))
            return false;
        }
      }
      return true;
    };
    const bool may_be = order % 2 == 0 && order > 2 && program.relative_error == 0 &&
                        holds_for_all([&](Index one, Index other, double) { return patterns[one] == patterns[other]; });
    if (may_be && rows.empty()) {
      rows.resize(program.rhs.size());
      for (const auto& [row, col, value] : program.matrix) rows[row].emplace_back(col, value);
      std::ranges::for_each(rows, std::ranges::sort);
    }
    is_complex.push_back(may_be && holds_for_all(are_twins));
  }
  return is_complex;
}

void append_cones(const ConicProgram& program, const std::vector<bool>& is_complex, int first, System& system,
                  std::vector<Element>& elements) {
  for (const Index size : program.second_order) {
    system.variables.push_back({Cone::second_order, size});
    for (const Index end = first + size; first < end; ++first)
      elements.push_back({{first, first}, std::ssize(elements)});
  }
  for (Index k = 0; const Index order : program.semidefinite) {
    system.variables.push_back({Cone::semidefinite, order});
    const Index corner = std::ssize(elements);
    for (int col = 0; col < order; ++col) {
      for (int row = 0; row < order; ++row) {
        const auto [low, high] = std::minmax(row, col);
        elements.push_back(is_complex[k] ? complex_element(row, col, static_cast<int>(order), first, corner)
                                         : Element{{first + low, first + high}, corner + low * order + high});
      }
    }
    first += static_cast<int>(order);
    ++k;
  }
}

}  // namespace specbundle::modelling
