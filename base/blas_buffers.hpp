// OpenBLAS maps a large buffer for each thread that is inside it, and keeps those. Where a limit on the address space,
// such as that of ulimit -v, refuses one, it tries again for ever. So under a limit the buffers are taken beforehand.
#pragma once

namespace specbundle {

/// How many of `wanted` threads may call BLAS at once. Throws std::bad_alloc if not even one may.
int threads_with_blas_buffers(int wanted);

/// OpenBLAS also takes a buffer for each processor as it is loaded. Where the limit is too low for that, this starts
/// the program anew with one thread, or ends it with a message. It must run before any library's constructor.
void check_room_for_blas(int argc, char** argv, char** environment);

}  // namespace specbundle
