// X >= 0 in the doubly nonnegative variables: a row for each entry while X itself fits in memory, and cuts beyond.
#pragma once

#include "modelling/cones.hpp"

namespace specbundle::modelling {

enum class Handling { by_rows, by_cuts };

/// For the variables that are handled in this way.
void append_nonnegative_rows(const Cones& cones, Handling handling, std::vector<Row>& rows);

/// Finds the entries below minus `tolerance` times the mean diagonal entry. Empty if no variable is handled by cuts.
Separator nonnegative_separator(const Cones& cones, double tolerance);

}  // namespace specbundle::modelling
