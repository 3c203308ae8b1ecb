// SeDuMi's arguments (Sturm, 1999): minimise c'x subject to A x = b, with x in the cones that K lists.
#pragma once

#include <array>
#include <map>
#include <string>

#include "base/stated_program.hpp"

namespace specbundle::io {

/// Of K. The last four mark complex data.
inline constexpr std::array kSedumiFields = {"f", "l", "q", "r", "s", "xcomplex", "scomplex", "ycomplex", "z"};

struct SedumiArray {
  Index rows = 0, cols = 0;
  /// Those that are not 0.
  std::vector<StatedProgram::Term> entries = {};
};

/// A may be transposed, and b and c may be rows. Throws std::invalid_argument with the cause.
StatedProgram sedumi_program(const SedumiArray& a, const SedumiArray& b, const SedumiArray& c,
                             const std::map<std::string, SedumiArray>& cones);

}  // namespace specbundle::io
