#include "interfaces/cli/program.hpp"

int main(int argc, char** argv) { return specbundle::cli::run_program(argc, argv); }
