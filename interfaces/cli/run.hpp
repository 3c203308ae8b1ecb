// What solve and the graph commands share: progress, signals, checkpoints, output files and the summary.
#pragma once

#include <fstream>
#include <span>

#include "base/stopwatch.hpp"
#include "interfaces/cli/arguments.hpp"
#include "interfaces/cli/progress_display.hpp"
#include "interfaces/cli/summary.hpp"
#include "io/output_file.hpp"
#include "specbundle/certificate.hpp"

namespace specbundle::cli {

void print_warnings(const std::vector<std::string>& warnings);

class Run {
 public:
  /// Checks that every output can be written, and touches none. `sign` is -1 where the command minimises.
  Run(const Arguments& arguments, double sign);

  /// For a result, where only the file tells the sense.
  void set_sign(double sign) { sign_ = sign; }

  /// The first line of the output.
  void describe_input(const std::string& description, const std::vector<std::string>& warnings) const;

  /// Whether start() has anything to do.
  [[nodiscard]] bool needs_problem() const;
  /// Refuses outputs that would be too large, and ties checkpoints to the problem. Returns the point to resume from, or
  /// an empty one.
  Point start(const Problem& problem);

  /// Catches signals, so call it when the input has been read.
  Options options();
  /// The same, for a solve whose certificate would seek the feasible point itself.
  Options options_before_attaining();
  /// Begins the certificate, and reads the checkpoint to resume from and the start. That has a value from `lowest` to
  /// `highest` for each of `count` names, which may be empty.
  SearchOptions search_options(std::span<const std::string> names, int count, int lowest = 0, int highest = 1);

  /// Does nothing for an empty path. A failure is reported and remembered, so that the other outputs are still written.
  void write(const std::string& path, const std::function<void(io::OutputFile&)>& contents);
  /// The same, for a writer that takes the path.
  void save(const std::string& path, const std::function<void(const std::string&)>& writer);
  /// Writes the certificate of a relaxation, if one is asked for. `sections` gets the options of the solve.
  void certify(const std::function<std::string(const Options&)>& sections);
  /// Warns if the checker will need the file of --export, and none is asked for.
  void warn_unless_checker_reads(bool is_readable) const;

  /// Writes the outputs that need only the result, prints the summary with `extra`, and returns the exit status.
  int finish(const Result& result, const Json& extra);
  /// `sign` is -1 for a lower bound.
  int finish(const SearchResult& result, double sign, const Json& extra);

 private:
  [[nodiscard]] bool uses_checkpoints() const { return !arguments_.checkpoint.empty() || !arguments_.resume.empty(); }
  void open_log();
  void observe(const Progress& progress);
  void observe(const SearchProgress& progress);
  [[nodiscard]] std::string title() const;
  int conclude(Json summary, const Json& extra, double sign, bool finished);
  void save_checkpoint(const Point& point);

  const Arguments& arguments_;
  double sign_;
  Stopwatch stopwatch_;
  std::uint64_t fingerprint_ = 0;
  ProgressDisplay display_;
  std::ofstream log_;
  std::vector<Progress> history_;
  std::vector<SearchProgress> search_history_;
  std::optional<SearchCertificate> certificate_;
  bool write_failed_ = false;
};

}  // namespace specbundle::cli
