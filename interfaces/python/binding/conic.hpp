// Conic programs, as CVXPY states them.
#pragma once

#include "interfaces/python/binding/arrays.hpp"

namespace specbundle::python {

void bind_conic(py::module_& module);

}  // namespace specbundle::python
