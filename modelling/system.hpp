// A model as sparse equations, in which free variables can be substituted with a bound on each rounding error.
#pragma once

#include <compare>

#include "base/rounded.hpp"
#include "specbundle/model.hpp"

namespace specbundle::modelling {

/// X(row, col) with row <= col, or with a row of kFree the free variable number `col`.
struct Unknown {
  static constexpr int kFree = -1;

  int row = 0;
  int col = 0;

  [[nodiscard]] bool is_free() const { return row == kFree; }
  bool operator==(const Unknown&) const = default;
  std::strong_ordering operator<=>(const Unknown&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

struct Term {
  Unknown unknown;
  Rounded coefficient;
};

struct Equation {
  std::vector<Term> terms = {};
  Rounded rhs = {};
  bool at_most = false;
};

struct System {
  /// None of them is free.
  std::vector<Variable> variables = {};
  Index free = 0;
  Goal goal = Goal::minimise;
  /// Its terms minus its right-hand side.
  Equation objective = {};
  std::vector<Equation> rows = {};
};

struct SystemResult {
  Vector free;
  Vector dual;
  /// Of the model that was left after elimination. Its objectives and its bound are the system's.
  ModelResult reduced = {};
  Index rows = 0;

  [[nodiscard]] double value(Unknown unknown) const;
};

/// A start that does not fit is passed over. So is a trace bound, unless only matrices are left after elimination.
SystemResult solve_system(System system, const Options& options, Point start);

}  // namespace specbundle::modelling
