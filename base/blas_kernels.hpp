// Mends OpenBLAS's choice of kernels on processors that are newer than it is.
#pragma once

namespace specbundle {

/// Switches to the AVX-512 kernels where the processor has them and OpenBLAS took narrower ones, unless the user has
/// set OPENBLAS_CORETYPE. That holds for the whole process, so only a program may call it, before any other work.
void prefer_widest_blas_kernels();

}  // namespace specbundle
