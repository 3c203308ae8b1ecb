#include "interfaces/cli/run.hpp"

#include <filesystem>

#include "base/dense.hpp"
#include "certificate/file.hpp"
#include "interfaces/cli/signals.hpp"
#include "interfaces/cli/terminal.hpp"
#include "io/arrays.hpp"
#include "io/checkpoint.hpp"
#include "io/csdp_solution.hpp"
#include "io/graph/cut_file.hpp"
#include "io/limits.hpp"
#include "io/plot.hpp"
#include "io/sdpa.hpp"
#include "proof/orientation.hpp"

namespace specbundle::cli {
namespace {

bool is_same_file(const std::string& first, const std::string& second) {
  std::error_code error;
  if (first.empty() || second.empty() || first.starts_with("/dev/")) return false;
  const auto resolved = [&](const std::string& path) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path), error);
  };
  return std::filesystem::equivalent(first, second, error) ||
         (!resolved(first).empty() && resolved(first) == resolved(second));
}

void check_size(const std::string& path, double entries, std::string_view advice) {
  if (entries <= io::kMaxEntries) return;
  throw FileError(fmt::format("{}: its dense matrices would take {:.1e} lines, more than the limit of {}{}", path,
                              entries, io::kMaxEntries, advice));
}

}  // namespace

void print_warnings(const std::vector<std::string>& warnings) { std::ranges::for_each(warnings, print_error); }

Run::Run(const Arguments& arguments, double sign)
    : arguments_(arguments), sign_(sign), display_(arguments.options.tolerance) {
  std::vector<std::string> taken = {arguments.input == "-" ? "" : arguments.input};
  if (!is_same_file(arguments.resume, arguments.checkpoint)) taken.push_back(arguments.resume);
  // A search ends with a solution that is no worse, so that may replace its start.
  if (!is_same_file(arguments.start, arguments.cut) && !is_same_file(arguments.start, arguments.assignment))
    taken.push_back(arguments.start);
  for (const std::string* path : {&arguments.primal, &arguments.dual, &arguments.factor, &arguments.solution,
                                  &arguments.cut, &arguments.assignment, &arguments.exported, &arguments.log,
                                  &arguments.plot, &arguments.checkpoint, &arguments.certificate}) {
    if (path->empty()) continue;
    if (std::ranges::any_of(taken, [&](const std::string& other) { return is_same_file(*path, other); })) {
      throw FileError(*path + ": writing it would overwrite an input or another output");
    }
    io::OutputFile::check(*path);
    taken.push_back(*path);
  }
}

void Run::describe_input(const std::string& description, const std::vector<std::string>& warnings) const {
  const std::string line = arguments_.input + ": " + description;
  if (!arguments_.json) {
    fmt::print("{}\n", printable(line));
    std::fflush(stdout);
  } else if (!arguments_.quiet) {
    print_error(line);
  }
  print_warnings(warnings);
}

bool Run::needs_problem() const {
  return uses_checkpoints() || !arguments_.exported.empty() || !arguments_.solution.empty();
}

Point Run::start(const Problem& problem) {
  if (!arguments_.exported.empty() && !arguments_.exports_graph())
    check_size(arguments_.exported, io::sdpa_entries(problem), "");
  if (!arguments_.solution.empty())
    check_size(arguments_.solution, io::solution_entries(problem), "; --dual and --factor hold the same answer");
  if (!uses_checkpoints()) return {};
  fingerprint_ = io::fingerprint(problem, arguments_.triangles);
  return arguments_.resume.empty() ? Point() : io::parse_checkpoint(io::load(arguments_.resume), fingerprint_);
}

Options Run::options() {
  Options options = arguments_.options;
  options.cancel = catch_signals();
  if (!arguments_.certificate.empty()) options.proof = Proof::cholesky;
  options.time_limit = std::max(0.0, options.time_limit - stopwatch_.seconds());  // Reading counts.
  if (!arguments_.quiet || !arguments_.log.empty() || !arguments_.plot.empty()) {
    options.on_progress = [this](const Progress& progress) { observe(progress); };
  }
  if (!arguments_.checkpoint.empty()) {
    options.on_checkpoint = [this](const Point& point) {
      save_checkpoint(point);
      write_failed_ = false;  // The run goes on, and the last checkpoint may still succeed.
    };
  }
  return proof::Orientation(sign_ > 0 ? Goal::maximise : Goal::minimise, {}).standard(std::move(options));
}

Options Run::options_before_attaining() {
  Options own = options();
  if (!arguments_.certificate.empty()) own.attain = Attain::never;
  return own;
}

SearchOptions Run::search_options(std::span<const std::string> names, int count, int lowest, int highest) {
  SearchOptions search{.improve_seconds = arguments_.improve_seconds};
  if (!arguments_.start.empty()) search.start = io::read_cut(io::load(arguments_.start), names, count, lowest, highest);
  if (!arguments_.quiet || !arguments_.log.empty() || !arguments_.plot.empty())
    search.on_progress = [this](const SearchProgress& progress) { observe(progress); };
  if (!arguments_.checkpoint.empty()) {
    search.on_checkpoint = [this](const std::string& bytes) {
      write_failed_ = false;  // Only the last one counts.
      write(arguments_.checkpoint, [&](io::OutputFile& file) { file.write(bytes); });
    };
  }
  if (!arguments_.resume.empty()) {
    const io::Source source = io::load(arguments_.resume);
    if (source.bytes.empty()) source.fail(0, "the checkpoint is empty");
    search.resume = source.bytes;
  }
  if (!arguments_.certificate.empty()) certificate_.emplace(arguments_.certificate, search);
  return search;
}

// It is written in place, so that it can be followed and outlasts a kill. A refused problem leaves it untouched.
void Run::open_log() {
  if (!arguments_.log.empty() && !log_.is_open() && log_)
    log_.open(arguments_.log, arguments_.resume.empty() ? std::ios::trunc : std::ios::app);
}

void Run::observe(const Progress& progress) {
  if (!arguments_.quiet) display_.show(progress);
  open_log();
  if (!arguments_.log.empty()) log_ << dump(log_line(progress)) << std::endl;
  if (!arguments_.plot.empty()) history_.push_back(progress);
}

void Run::observe(const SearchProgress& progress) {
  if (!arguments_.quiet) display_.show(progress);
  open_log();
  if (!arguments_.log.empty()) log_ << dump(log_line(progress)) << std::endl;
  if (arguments_.plot.empty()) return;
  // The last point is replaced until it is far enough from the one before, so a search of any length leaves few.
  const std::size_t size = search_history_.size();
  if (size > 2 && search_history_[size - 1].seconds < 1.01 * search_history_[size - 2].seconds)
    search_history_.pop_back();
  search_history_.push_back(progress);
}

std::string Run::title() const {
  return arguments_.command + " " + std::filesystem::path(arguments_.input).filename().string();
}

void Run::save_checkpoint(const Point& point) {
  write(arguments_.checkpoint, [&](io::OutputFile& file) { io::write_checkpoint(file, fingerprint_, point); });
}

void Run::save(const std::string& path, const std::function<void(const std::string&)>& writer) try {
  if (!path.empty()) writer(path);
} catch (const FileError& error) {
  display_.clear();
  print_error(error.what());
  write_failed_ = true;
}

void Run::write(const std::string& path, const std::function<void(io::OutputFile&)>& contents) {
  save(path, [&](const std::string&) {
    io::OutputFile file(path);
    contents(file);
    file.commit();
  });
}

void Run::certify(const std::function<std::string(const Options&)>& sections) {
  Options options = arguments_.options;
  options.cancel = catch_signals();
  save(arguments_.certificate, [&](const std::string& path) {
    certificate::save(path, [&] {
      try {
        return sections(options);
      } catch (const std::invalid_argument& error) {  // The answer is still to be printed.
        throw certificate::Uncertified(error.what());
      }
    });
  });
}

void Run::warn_unless_checker_reads(bool is_readable) const {
  if (!is_readable && !arguments_.certificate.empty() && arguments_.exported.empty())
    print_error(arguments_.input +
                ": warning: specbundle-check may not read this file; --export writes one that it does");
}

int Run::finish(const Result& result, const Json& extra) {
  display_.clear();
  const bool is_ray = result.status == Status::primal_infeasible || result.status == Status::dual_infeasible;
  if (!is_ray) save_checkpoint(result);
  write(arguments_.dual, [&](io::OutputFile& file) { io::write_dual(file, result.dual); });
  write(arguments_.factor, [&](io::OutputFile& file) { io::write_factor(file, result.factor); });
  write(arguments_.plot, [&](io::OutputFile& file) {
    io::write_plot(file, title(), history_, dense::principal_axes(result.factor).weights, arguments_.options.tolerance);
  });
  return conclude(summary_of(result, arguments_.options, sign_), extra, sign_,
                  is_ray || result.status == Status::optimal || result.status == Status::cutoff);
}

int Run::finish(const SearchResult& result, double sign, const Json& extra) {
  display_.clear();
  save(arguments_.certificate, [&](const std::string&) { certificate_.value().commit(); });
  write(arguments_.plot, [&](io::OutputFile& file) {
    if (arguments_.is_search()) return io::write_search_plot(file, title(), search_history_);
    io::write_plot(file, title(), history_, {}, arguments_.options.tolerance);
  });
  return conclude(summary_of(result, arguments_.options, arguments_.exact), extra, sign,
                  result.status == Status::optimal || result.status == Status::cutoff ||
                      result.status == Status::bounded || result.status == Status::primal_infeasible);
}

int Run::conclude(Json summary, const Json& extra, double sign, bool finished) {
  open_log();
  if (!arguments_.log.empty() && !log_) {
    print_error(arguments_.log + ": cannot write it");
    write_failed_ = true;
  }
  summary.update(extra);
  if (arguments_.json) {
    fmt::print("{}\n", dump(summary));
  } else {
    print_summary(summary, sign, arguments_.is_search());
  }
  if (write_failed_) return kBadInput;
  return finished ? kFinished : kStoppedShort;
}

}  // namespace specbundle::cli
