#include <malloc.h>

#include <cstdio>
#include <filesystem>

#include "base/thread_scope.hpp"
#include "cli/commands.hpp"
#include "sdp/validate.hpp"

namespace specbundle::cli {
namespace {

int dispatch(int argc, const char* const* argv) {
  const ThreadScope threads(1);  // Only a solve starts more, as --threads allows.
  const std::span words(argv, argc);
  if (argc > 0 && std::filesystem::path(words[0]).filename() == "csdp") return run_csdp(words.subspan(1));
  if (argc > 1 && std::string_view(words[1]) == "csdp") return run_csdp(words.subspan(2));
  const auto parsed = parse_arguments(argc, argv);
  if (const int* status = std::get_if<int>(&parsed)) return *status;
  const auto& arguments = std::get<Arguments>(parsed);
  sdp::validate(arguments.options);
  const int status = arguments.command == "solve"    ? run_solve(arguments)
                     : arguments.command == "verify" ? run_verify(arguments)
                                                     : run_graph(arguments);
  if (std::fflush(stdout) != 0) throw FileError("standard output: cannot write it");
  return status;
}

}  // namespace
}  // namespace specbundle::cli

int main(int argc, char** argv) {
#ifdef __GLIBC__
  // Each round frees and takes the same arrays. Handing them back to the system costs a page fault for every 4 kB.
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  mallopt(M_ARENA_MAX, 1);  // so that one thread can reuse what another has freed
#endif
  try {
    return specbundle::cli::dispatch(argc, argv);
  } catch (const specbundle::FileError& error) {
    std::fprintf(stderr, "%s\n", error.what());
  } catch (const std::bad_alloc&) {
    std::fputs("specbundle: out of memory; --model thin or --max-rank needs less\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "specbundle: %s\n", error.what());
  }
  return specbundle::cli::kBadInput;
}
