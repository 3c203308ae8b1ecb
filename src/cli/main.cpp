#include <cstdio>
#include <filesystem>

#include "base/thread_scope.hpp"
#include "cli/commands.hpp"
#include "cli/heap.hpp"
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
  reserve_huge_pages(arguments.input);
  const int status = arguments.command == "solve"    ? run_solve(arguments)
                     : arguments.command == "verify" ? run_verify(arguments)
                                                     : run_graph(arguments);
  if (std::fflush(stdout) != 0) throw FileError("standard output: cannot write it");
  return status;
}

}  // namespace
}  // namespace specbundle::cli

int main(int argc, char** argv) {
  specbundle::cli::keep_freed_memory();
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
