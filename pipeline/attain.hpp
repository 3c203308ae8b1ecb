// From an answer that nearly meets its rows to a point that is proved to meet them exactly.
#pragma once

#include <functional>
#include <span>

#include "proof/inner_point.hpp"

namespace specbundle::pipeline {

/// The work that the options allow for this after that solve, as in base/work.hpp.
double work_to_attain(const Options& options, const Result& result);
/// For the further solves that Attain::always may take. They get a few times the seconds of the first.
Options options_to_attain(const Options& options, const Result& result);

using Solve = Result (*)(Point, Problem, const Options&);

/// The point is one of the problem and the result's cuts as write_sdpa() states them, with slacks as the last indices.
/// Without `solve`, Attain::always stops short of the steps that cost as much as a large problem's own solve.
std::optional<proof::InnerPoint> find_inner_point(const Problem& problem, const Result& result, const Options& options,
                                                  Solve solve);

/// Sets Result::attained, if the options ask for it and it can be proved.
void attain(const Problem& problem, const Options& options, Solve solve, Result& result);

}  // namespace specbundle::pipeline
