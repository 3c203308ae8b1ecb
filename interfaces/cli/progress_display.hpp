// Progress on standard error: one line that is redrawn on a terminal, plain lines otherwise.
#pragma once

#include "specbundle/options.hpp"

namespace specbundle::cli {

class ProgressDisplay {
 public:
  explicit ProgressDisplay(double tolerance);
  ~ProgressDisplay() { clear(); }
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;

  void show(const Progress& progress);
  /// Makes room for other output.
  void clear();

 private:
  double tolerance_;
  bool terminal_;
  bool drawn_ = false;
  double next_time_ = 0;
};

}  // namespace specbundle::cli
