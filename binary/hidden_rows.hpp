// A QUBO with huge penalties is a program with rows in disguise. In single precision the penalties drown the costs, and
// as rows they do not. This finds rows that all optimal solutions are proved to meet:
//
//   A product that costs far more than one of its variables can ever gain is 0.
//   Every solution as good as a known one has z'Z z within the gap of the relaxation. So a vector a of integers for
//   which a'z != 0 would cost more has a'z = 0. The candidates span the eigenvectors of Z's outstanding eigenvalues.
#pragma once

#include "pipeline/budget.hpp"
#include "specbundle/binary.hpp"

namespace specbundle::binary {

/// A program with the same optimum. Nothing unless the QUBO has such penalties. It enters a checkpoint's
/// fingerprint, so it depends on no option, unless Budget::ends_set_up() cuts it short.
std::optional<BinaryProgram> with_hidden_rows(const Qubo& problem, bool maximise, const Budget& budget);

}  // namespace specbundle::binary
