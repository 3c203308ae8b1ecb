// What a solve learns of a conic program's matrices and cones. The next program of a sweep over b and c can use it.
#pragma once

#include <map>

#include "conic/solve.hpp"
#include "modelling/conic_elements.hpp"
#include "modelling/elimination.hpp"

namespace specbundle::modelling {

struct ConicAnalysis {
  struct Form {
    std::vector<Element> elements;
    Elimination elimination;
  };

  /// Of complex_cones(), from the first solve on.
  std::optional<std::vector<bool>> is_complex;
  std::map<ConicForm, Form> forms;
  conic::Analysis native;

  const std::vector<bool>& complex_cones_of(const ConicProgram& program) {
    return is_complex ? *is_complex : is_complex.emplace(complex_cones(program));
  }
};

/// The programs that a caller solves one after another.
struct Sweep {
  /// Forgets the analysis, unless only b, c and the constant differ from the last program's.
  void go_on_with(ConicProgram next);

  ConicProgram program;
  ConicAnalysis analysis;
};

/// As the public one.
ConicResult solve_conic(const ConicProgram& program, const Options& options, ConicForm form, const Point& start,
                        ConicAnalysis& analysis);

}  // namespace specbundle::modelling
