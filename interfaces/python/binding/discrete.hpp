// Graphs, QUBOs and binary programs.
#pragma once

#include "interfaces/python/binding/arrays.hpp"

namespace specbundle::python {

void bind_discrete(py::module_& module);

}  // namespace specbundle::python
