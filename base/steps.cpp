#include "base/steps.hpp"

#include <fmt/format.h>

namespace specbundle {

std::string describe(std::span<const Result::Step> steps) {
  std::string line;
  for (const auto& [name, seconds] : steps)
    line += fmt::format("{}{} {:.3f} s", line.empty() ? "" : ", ", name, seconds);
  return line;
}

}  // namespace specbundle
