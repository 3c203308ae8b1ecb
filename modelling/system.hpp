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

/// The left side of a row.
struct Equation {
  std::vector<Term> terms = {};
  bool at_most = false;
};

struct System {
  /// None of them is free.
  std::vector<Variable> variables = {};
  Index free = 0;
  Goal goal = Goal::minimise;
  std::vector<Equation> rows = {};
  /// For each free variable, whether no objective will have it. Empty if any may.
  std::vector<bool> is_costless = {};
};

/// The rest of its data, on which the elimination does not depend.
struct Sides {
  std::vector<Rounded> rhs;
  std::vector<Term> objective = {};
  Rounded constant = {};
};

struct SystemResult {
  Vector free;
  Vector dual;
  /// Of the model that was left after elimination. Its objectives and its bound are the system's.
  ModelResult reduced = {};
  Index rows = 0;

  [[nodiscard]] double value(Unknown unknown) const {
    if (unknown.is_free()) return free[unknown.col];
    if (reduced.values.size() == 0) return 0;
    return unknown.row == unknown.col ? reduced.values[unknown.row]
                                      : reduced.factor.row(unknown.row).dot(reduced.factor.row(unknown.col));
  }
};

}  // namespace specbundle::modelling
