// The settings in CSDP's param.csdp that mean something to us.
#pragma once

#include "io/source.hpp"

namespace specbundle::io {

struct CsdpParameters {
  double primal_tolerance = 1e-8;  ///< axtol
  double dual_tolerance = 1e-8;    ///< atytol
  double gap_tolerance = 1e-8;     ///< objtol
  int print_level = 1;
};

/// Lines are "name=value", in any order and case. Other names steer CSDP's own algorithm and are passed over.
CsdpParameters parse_csdp_parameters(Source source);

}  // namespace specbundle::io
