// Between NumPy's arrays and ours. The package has checked the shapes and the values.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include "interfaces/c/named.hpp"

namespace specbundle::python {

namespace py = pybind11;

using Doubles = py::array_t<double, py::array::c_style | py::array::forcecast>;
using Integers = py::array_t<int, py::array::c_style | py::array::forcecast>;

Vector vector_of(const py::object& array);
/// A copy, or with an `owner` a view.
Doubles array_of(const double* data, Index size, py::handle owner = {});
Doubles array_of(const Factor& factor);
std::vector<Entry> entries_of(const Integers& rows, const Integers& cols, const Doubles& values);
/// From the attributes `rows`, `cols` and `values`.
std::vector<Entry> entries_of(py::handle holder);
/// From a Start of _results.py, and back to the fields that results_of() leaves out.
Point point_of(py::handle start);
c::Results results_with_start(const ModelResult& result);
/// From a Batch of _terms.py.
std::vector<Constraint> constraints_of(py::handle batch);

/// For file names and the contents of files, which need not be UTF-8.
py::str text_of(const std::string& bytes);
py::list list_of(const std::vector<std::string>& texts);
py::dict dict_of(c::Results&& results);

}  // namespace specbundle::python
