// The checker, on texts in memory.
#pragma once

#include <gmpxx.h>

#include "support.hpp"

namespace specbundle::test {

struct Checked {
  /// The checker's exit status.
  int status = 0;
  /// What it printed.
  std::string text;
  std::optional<mpq_class> lower = {}, upper = {};

  [[nodiscard]] bool says(const std::string& line) const { return text.find("\n" + line + "\n") != std::string::npos; }
  /// Of a problem with this optimum, or of an infeasible one. A refusal says nothing false.
  [[nodiscard]] bool is_true(const std::optional<mpq_class>& optimum) const {
    return !optimum ? !lower || !upper
                    : lower.value_or(*optimum) <= *optimum && *optimum <= upper.value_or(*optimum) &&
                          !says("infeasible") && !says("dual infeasible");
  }
  /// Relative to 1 + |upper|. Infinite unless both sides are proved.
  [[nodiscard]] double gap() const {
    return lower && upper ? mpq_class((*upper - *lower) / (1 + abs(*upper))).get_d() : kInfinity;
  }
};

/// The rule with the reason `left_out` is taken to hold.
Checked checked(const std::string& input, std::string certificate, const std::string& left_out = "");

}  // namespace specbundle::test
