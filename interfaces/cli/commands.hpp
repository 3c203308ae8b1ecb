// The subcommands. Each returns its exit status, and all but csdp throw on bad input.
#pragma once

#include <span>

#include "interfaces/cli/arguments.hpp"

namespace specbundle::cli {

int run_solve(const Arguments& arguments);
/// maxcut, bisect, theta, stable and cluster.
int run_graph(const Arguments& arguments);
int run_qubo(const Arguments& arguments);
int run_bqp(const Arguments& arguments);
int run_verify(const Arguments& arguments);
/// `words` are those after the program's or the command's name.
int run_csdp(std::span<const char* const> words);

}  // namespace specbundle::cli
