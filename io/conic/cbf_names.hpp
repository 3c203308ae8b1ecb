// What CBF calls its cones and sections.
#pragma once

#include <array>
#include <string_view>

namespace specbundle::io {

/// In the order of StatedCone::Kind. Matrices have sections of their own, and a power cone is written "@k:POW".
inline constexpr std::array<std::string_view, 10> kCbfCones = {"F",  "L=", "L+",  "L-",   "Q",
                                                               "QR", "",   "EXP", "EXP*", "POW"};

/// The sections of data, in their order. For the row and for the column, a letter says whether a line names none, a
/// scalar or a matrix.
inline constexpr std::array<std::pair<std::string_view, std::string_view>, 8> kCbfSections = {{{"OBJFCOORD", "-m"},
                                                                                               {"OBJACOORD", "-s"},
                                                                                               {"OBJBCOORD", "--"},
                                                                                               {"FCOORD", "sm"},
                                                                                               {"ACOORD", "ss"},
                                                                                               {"BCOORD", "s-"},
                                                                                               {"HCOORD", "ms"},
                                                                                               {"DCOORD", "m-"}}};

}  // namespace specbundle::io
