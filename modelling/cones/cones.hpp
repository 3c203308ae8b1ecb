// The product of a model's cones. It carries data to the standard form, and points back.
#pragma once

#include <string_view>

#include "modelling/cones/cone.hpp"
#include "proof/validate.hpp"

namespace specbundle::modelling {

const ConeType& type_of(const Variable& variable);

/// Adds coefficient * X(row, col), and with `imaginary` that times the entry's imaginary part instead.
void add_term(int row, int col, double coefficient, bool imaginary, Linear& sum);

class Cones {
 public:
  explicit Cones(const std::vector<Variable>& variables);

  [[nodiscard]] const std::vector<Placed>& placed() const { return placed_; }
  /// Throws if the index lies outside X.
  [[nodiscard]] const Placed& holding(Index index) const;
  /// Whether the standard form has the model's own indices and rows, apart from those of X >= 0.
  [[nodiscard]] bool is_plain() const { return plain_; }
  [[nodiscard]] bool keeps_trace() const;

  /// With all that the cones declare.
  [[nodiscard]] Problem empty_problem() const;
  /// Checks the argument. `what` and `number` name it in the message.
  [[nodiscard]] SymmetricMatrix standard(Linear linear, std::string_view what, Index number = -1) const;
  /// Turns the standard form's factor into the model's, and sets the values.
  void read(ModelResult& result) const;

 private:
  template <typename Place>
  void place(const std::vector<Entry>& given, std::vector<Entry>& entries, const Place& place_one) const;
  template <typename Term>
  void place_whole(std::vector<Term>& terms) const;

  std::vector<Index> shape_;  // the variables, as Problem::blocks would state them
  proof::Validator validator_;
  std::vector<Placed> placed_;
  bool plain_ = true;
};

}  // namespace specbundle::modelling
