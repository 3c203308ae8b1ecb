#include "interfaces/cli/progress_display.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "interfaces/cli/terminal.hpp"

namespace specbundle::cli {

ProgressDisplay::ProgressDisplay(double tolerance) : tolerance_(tolerance), terminal_(isatty(STDERR_FILENO) != 0) {}

bool ProgressDisplay::is_due(double seconds) {
  if (seconds < next_time_) return false;
  next_time_ = seconds + (terminal_ ? 0.1 : std::min(10.0, 0.2 + seconds / 10));
  return true;
}

void ProgressDisplay::show(const SearchProgress& progress) {
  if (!is_due(progress.seconds)) return;
  const double left = progress.seconds_left;
  const std::string estimate = !std::isfinite(left) ? ""
                               : left < 600         ? fmt::format(", about {:.0f} s left", std::ceil(left))
                               : left < 36000       ? fmt::format(", about {:.0f} min left", left / 60)
                               : left < 3.6e7       ? fmt::format(", about {:.0f} h left", left / 3600)
                                                    : ", years left";
  const std::string best = std::isfinite(progress.value) ? fmt::format("{:.12g}", progress.value) : "none";
  const std::string line = fmt::format("best {}  bound {:.12g}  {} nodes, {} open  {:.1f} s{}", best, progress.bound,
                                       progress.nodes, progress.open_nodes, progress.seconds, estimate);
  if (terminal_) return redraw(line);
  print_error(line);
}

void ProgressDisplay::show(const Progress& progress) {
  if (!is_due(progress.seconds)) return;
  const double error = std::max(progress.errors.primal, progress.errors.dual);
  std::string line = fmt::format("bound ~{:<14.9g} gap {:.1e}  error {:.1e}  rank {}  {:.1f} s", progress.dual_estimate,
                                 progress.errors.gap, error, progress.rank, progress.seconds);
  if (progress.cuts > 0) line += fmt::format("  {} cuts", progress.cuts);
  if (!terminal_) {
    print_error(fmt::format("iteration {:<5} {}", progress.iteration, line));
    return;
  }
  // The bar counts the digits gained, out of those asked for.
  constexpr int kWidth = 12;
  const double share = std::log(std::max({error, progress.errors.gap, tolerance_})) / std::log(tolerance_);
  const int filled = share > 0 ? static_cast<int>(kWidth * share) : 0;
  redraw(fmt::format("[{:<{}}] {}", std::string(filled, '#'), kWidth, line));
}

void ProgressDisplay::redraw(std::string line) {
  if (winsize size{}; ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1)
    line.resize(std::min<std::size_t>(line.size(), size.ws_col - 1));
  write_error("\r" + line + "\x1b[K");
  drawn_ = true;
}

void ProgressDisplay::clear() {
  if (drawn_) write_error("\r\x1b[K");
  drawn_ = false;
}

}  // namespace specbundle::cli
