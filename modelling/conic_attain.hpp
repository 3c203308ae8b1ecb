// From an x that nearly meets a conic program's cones to one that is proved to lie in them.
#pragma once

#include "proof/inner_point.hpp"

namespace specbundle::modelling {

/// Within the work that the options allow.
std::optional<proof::InnerConicPoint> find_inner_point(const ConicProgram& program, const ConicResult& result,
                                                       const Options& options);

}  // namespace specbundle::modelling
