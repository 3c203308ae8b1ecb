#include "interfaces/cli/program.hpp"

#include <cstdio>
#include <filesystem>

#include "base/blas_buffers.hpp"
#include "base/blas_kernels.hpp"
#include "base/heap.hpp"
#include "base/serial_blas.hpp"
#include "base/thread_scope.hpp"
#include "graph/exact/whole_program.hpp"
#include "interfaces/cli/commands.hpp"
#include "interfaces/cli/terminal.hpp"
#include "proof/validate.hpp"
#include "search/bytes.hpp"

namespace specbundle::cli {
namespace {

// The loader calls what is in this section first of all.
[[gnu::used, gnu::section(".preinit_array")]] constexpr auto kBeforeLibraries = &check_room_for_blas;

int run_command(const Arguments& arguments) try {
  return arguments.command == "solve"    ? run_solve(arguments)
         : arguments.command == "verify" ? run_verify(arguments)
         : arguments.command == "qubo"   ? run_qubo(arguments)
         : arguments.command == "bqp"    ? run_bqp(arguments)
                                         : run_graph(arguments);
} catch (const search::BadCheckpoint& error) {
  throw FileError(arguments.resume + ": " + error.what());
} catch (const graph::BadStart& error) {
  throw FileError(arguments.start + ": " + error.what());
} catch (const std::invalid_argument& error) {  // The options have been checked, so the cause is in the input.
  throw FileError((arguments.input == "-" ? "standard input" : arguments.input) + ": " + error.what());
}

int dispatch(int argc, const char* const* argv, search::Workers* workers) {
  const std::span words(argv, argc);
  if (argc > 0 && std::filesystem::path(words[0]).filename() == "csdp") return run_csdp(words.subspan(1));
  if (argc > 1 && std::string_view(words[1]) == "csdp") return run_csdp(words.subspan(2));
  auto parsed = parse_arguments(argc, argv);
  if (const int* status = std::get_if<int>(&parsed)) return *status;
  auto& arguments = std::get<Arguments>(parsed);
  if (workers != nullptr && !arguments.exact) throw std::invalid_argument("only a search with --exact runs on MPI");
  arguments.workers = workers;
  const ThreadScope threads(1);  // Only a solve starts more, as --threads allows.
  proof::validate(arguments.options);
  reserve_huge_pages(arguments.input);
  const int status = run_command(arguments);
  if (std::fflush(stdout) != 0) throw FileError("standard output: cannot write it");
  return status;
}

}  // namespace

int run_program(int argc, const char* const* argv, search::Workers* workers) {
  reserve_standard_streams();
  keep_freed_memory();
  prefer_widest_blas_kernels();
  const SerialBlas blas;
  try {
    return dispatch(argc, argv, workers);
  } catch (const FileError& error) {
    print_error(error.what());
  } catch (const std::bad_alloc&) {
    std::fputs("specbundle: out of memory; --model low-rank or --max-rank needs less\n", stderr);
  } catch (const std::exception& error) {
    print_error(std::string("specbundle: ") + error.what());
  }
  return kBadInput;
}

}  // namespace specbundle::cli
