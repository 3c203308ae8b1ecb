// The whole program, for the main functions of specbundle and specbundle-mpi.
#pragma once

namespace specbundle::search {
class Workers;
}

namespace specbundle::cli {

/// Returns the exit status. Given `workers`, it runs only exact searches, and runs them there.
int run_program(int argc, const char* const* argv, search::Workers* workers = nullptr);

}  // namespace specbundle::cli
