// The statement "bound" of a certificate: the multiples that were added to a node's objective, and then Z's diagonal.
#pragma once

#include "base/statement.hpp"
#include "graph/node/inequality.hpp"
#include "specbundle/result.hpp"

namespace specbundle::graph {

/// The weights are those of functions of X. The checker's facts are functions of d = (1 - X) (K - 1) / K.
class BoundStatement {
 public:
  /// `factor` is a power of two by which everything is multiplied. With `is_ray`, the objective has no part.
  BoundStatement(const NodeSdp& sdp, double factor, bool is_ray, std::string& text);

  /// Of the sum of b(i) b(j) X(i,j) over the pairs of members. With a factor above 1, the multiplier is rounded to a
  /// whole number, which the checker adds faster.
  template <typename Members>
  void add_clique(double weight, const Members& members) {
    const double multiplier = factor_ * stretch_ * weight;
    (Statement(text_, "clique") << (factor_ > 1 ? std::round(multiplier) : multiplier)).list(members);
  }
  void add_row(double weight, const NodeRow& row);
  /// A row of triangle_separator().
  void add_cut(double weight, const Row& cut);
  /// a'X h, for the null vector with this number.
  void add_null(Index number, const Vector& h);

  /// These end it, in this order.
  void add_diagonal(const Vector& of_slack);
  /// The same for a y of `problem` and `cuts`, with the order in which Z is best factored. The rows of X's diagonal
  /// come first, and then those of the null vectors.
  void finish(const Problem& problem, std::span<const Row> cuts, const Vector& dual);

 private:
  void name_null(Index number, Statement& statement) const;

  const NodeSdp& sdp_;
  double factor_, stretch_;
  bool is_ray_;
  std::string& text_;
};

}  // namespace specbundle::graph
