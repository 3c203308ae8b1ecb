// The command line, parsed.
#pragma once

#include <string>
#include <variant>

#include "interfaces/cli/program.hpp"
#include "specbundle/io.hpp"

namespace specbundle::cli {

inline constexpr int kFinished = 0;
inline constexpr int kStoppedShort = 1;
inline constexpr int kBadInput = 2;

/// An empty path means that the flag was not given.
struct Arguments {
  /// Whether the bound comes from the nodes of a search, if only from its root.
  [[nodiscard]] bool is_search() const {
    return exact || command == "bqp" || command == "stable" || command == "cluster" ||
           (command == "maxcut" && parts != 2);
  }
  /// For a graph command, in place of its relaxation.
  [[nodiscard]] bool exports_graph() const { return is_search() || exported.ends_with(".rudy"); }

  std::string command;
  std::string input;
  Options options;
  bool json = false;
  bool quiet = false;

  std::string primal, dual, factor, solution, cut, assignment, exported, log, plot, checkpoint, resume, start,
      certificate;

  Duplicates duplicates = Duplicates::refuse;
  GraphFileOptions graph_file;
  bool triangles = false;
  bool complement = false;
  int parts = 2;
  int size = 0;
  ProgramFormat program_format = ProgramFormat::automatic;
  QuboFormat qubo_format = QuboFormat::automatic;
  bool maximise = false;
  bool exact = false;
  double improve_seconds = 0;
  /// Of an exact search, in place of threads.
  search::Workers* workers = nullptr;
  /// verify was given --tol.
  bool verify_tolerance = false;
};

/// The arguments, or the exit status if --help, --version or an error has been printed.
std::variant<Arguments, int> parse_arguments(int argc, const char* const* argv);

/// The cores that this process may use, or OMP_NUM_THREADS.
int default_threads();

}  // namespace specbundle::cli
