#include <cstdio>
#include <cstdlib>

#include "base/abandonable.hpp"
#include "interfaces/cli/program.hpp"

int main(int argc, char** argv) {
  const int status = specbundle::cli::run_program(argc, argv);
  if (!specbundle::has_abandoned_work()) return status;
  std::fflush(nullptr);
  std::_Exit(status);
}
