// Writes each cone as semidefinite blocks. No coefficient is rounded on the way.
//
//   free           x = p - q, with two scalars side by side
//   Hermitian      X = Y11 + Y22 + i (Y21 - Y12), with a real Y of twice the order
//   second order   a block [T_k, x_k / 2; x_k / 2, u_k] for each element, with all T_k = t / 2 = sum u_k
#pragma once

#include <string_view>

#include "proof/validate.hpp"
#include "specbundle/model.hpp"

namespace specbundle::modelling {

inline bool is_matrix(Cone cone) {
  return cone == Cone::semidefinite || cone == Cone::doubly_nonnegative || cone == Cone::hermitian;
}

/// Adds coefficient * X(row, col), and with `imaginary` that times the entry's imaginary part instead.
void add_term(int row, int col, double coefficient, bool imaginary, Linear& sum);

class Cones {
 public:
  /// A variable, with its first index in the model and in the standard form.
  struct Placed : Variable {
    int first = 0;
    int standard = 0;
  };

  explicit Cones(const std::vector<Variable>& variables);

  [[nodiscard]] const std::vector<Placed>& placed() const { return placed_; }
  /// Throws if the index lies outside X.
  [[nodiscard]] const Placed& holding(Index index) const;
  /// Whether the standard form has the model's own indices and rows.
  [[nodiscard]] bool is_plain() const { return plain_; }
  [[nodiscard]] bool keeps_trace() const;

  /// The blocks, and the rows that tie those of a second-order cone together.
  [[nodiscard]] Problem empty_problem() const;
  /// Checks the argument. `what` and `number` name it in the message.
  [[nodiscard]] SymmetricMatrix standard(Linear linear, std::string_view what, Index number = -1) const;
  /// Turns the standard form's factor into the model's, and sets the values.
  void read(ModelResult& result) const;

 private:
  void place(const Entry& entry, bool is_error, std::vector<Entry>& entries) const;
  template <typename Term>
  void place_whole(std::vector<Term>& terms) const;

  std::vector<Index> shape_;  // the variables, as Problem::blocks would state them
  proof::Validator validator_;
  std::vector<Placed> placed_;
  bool plain_ = true;
};

}  // namespace specbundle::modelling
