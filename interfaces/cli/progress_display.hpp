// Progress on standard error: one line that is redrawn on a terminal, plain lines otherwise.
#pragma once

#include "specbundle/exact.hpp"

namespace specbundle::cli {

class ProgressDisplay {
 public:
  explicit ProgressDisplay(double tolerance);
  ~ProgressDisplay() { clear(); }
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;

  void show(const Progress& progress);
  void show(const SearchProgress& progress);
  /// Makes room for other output.
  void clear();

 private:
  /// If so, the next line is not due for a while.
  bool is_due(double seconds);
  void redraw(std::string line);

  double tolerance_;
  bool terminal_;
  bool drawn_ = false;
  double next_time_ = 0;
};

}  // namespace specbundle::cli
