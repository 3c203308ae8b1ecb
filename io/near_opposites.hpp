// A program that writes a free variable as the difference of two scalars may round the two differently. As written, the
// problem is then unbounded, or its dual has next to no room, and neither was meant.
#pragma once

#include <optional>
#include <string>

#include "specbundle/problem.hpp"

namespace specbundle::io {

/// Makes the data of such scalars opposite, and records each change as an error, so that any proof still holds for the
/// file. Returns what to warn of, if any scalars may differ by their last digits alone.
std::optional<std::string> join_near_opposites(Problem& problem);

}  // namespace specbundle::io
