// A free variable is written as the difference of two scalars with opposite data. Their entries of Z are opposite too,
// so both must be exactly 0: the dual has an equality  B y = c,  which no vector of doubles need satisfy.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "base/rounded.hpp"
#include "specbundle/problem.hpp"

namespace specbundle::proof {

class FreeVariables {
 public:
  explicit FreeVariables(const Problem& problem);

  /// Each two indices whose data are opposite as given, for those who solve. No proof rests on it.
  [[nodiscard]] const std::vector<std::array<int, 2>>& halves() const { return halves_; }
  /// Of the scalars that are known to belong to a free variable.
  [[nodiscard]] const std::vector<int>& indices() const { return indices_; }

  /// Whether all of halves() are among them.
  [[nodiscard]] bool are_all_known() const;

  /// For a ray, in which C has no part.
  void drop_costs() { costs_.assign(costs_.size(), {}); }

  /// A point near `dual` that meets the equalities up to rounding. Nothing is proved of it.
  [[nodiscard]] Vector corrected(Vector dual) const;
  /// Proves that a point within these distances of the multipliers meets the equalities exactly.
  [[nodiscard]] std::optional<Vector> radii(const Vector& dual) const;

 private:
  struct Coefficient {
    int equality;
    Rounded number;
  };

  [[nodiscard]] std::vector<Rounded> residuals(const Vector& dual) const;
  /// B Diag(weights) B', with the errors of its products. An equality without a weighted row gets a 1.
  [[nodiscard]] SymmetricMatrix gram(const Vector& weights) const;
  /// How readily each multiplier moves. One that must keep its sign moves in proportion to its size.
  [[nodiscard]] Vector mobility(const Vector& dual) const;

  std::vector<std::array<int, 2>> halves_;
  std::vector<int> indices_;
  std::vector<Rounded> costs_;                  // c
  std::vector<std::vector<Coefficient>> rows_;  // the columns of B
  std::vector<bool> is_signed_;                 // an inequality, or a row with another scalar
};

}  // namespace specbundle::proof
