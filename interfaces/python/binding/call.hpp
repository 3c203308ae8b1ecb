// One call into the library: without the GIL, and with Python's callbacks.
#pragma once

#include "interfaces/python/binding/arrays.hpp"

namespace specbundle::python {

/// Cancels a call from another thread.
using Flag = std::atomic<bool>;

template <typename Work>
auto without_gil(Work work) {
  const py::gil_scoped_release released;
  return work();
}

/// `request` is a Request of _options.py. The answer also has the "history", with a row for each Progress.
py::dict call(py::handle request, const std::function<c::Results(const c::Settings&)>& work);

/// The reverse of that.
std::vector<Progress> history_of(const Doubles& rows);

}  // namespace specbundle::python
