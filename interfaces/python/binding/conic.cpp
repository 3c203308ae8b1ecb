#include "interfaces/python/binding/conic.hpp"

#include "interfaces/python/binding/call.hpp"
#include "modelling/conic_verdict.hpp"

namespace specbundle::python {
namespace {

/// `given` is a ConicProgram of _cvxpy.py.
ConicProgram conic_program(py::handle given) {
  ConicProgram program{
      vector_of(given.attr("cost")), given.attr("constant").cast<double>(),  entries_of(given),
      vector_of(given.attr("rhs")),  given.attr("equalities").cast<Index>(), given.attr("inequalities").cast<Index>()};
  for (const py::handle size : given.attr("second_order")) program.second_order.push_back(size.cast<Index>());
  for (const py::handle order : given.attr("semidefinite")) program.semidefinite.push_back(order.cast<Index>());
  program.exponential = given.attr("exponential").cast<Index>();
  for (const py::handle exponent : given.attr("power")) program.power.push_back(exponent.cast<double>());
  program.quadratic = entries_of(given.attr("quadratic"));
  return program;
}

py::dict conic(py::handle given, int form, py::handle earlier, bool may_polish, modelling::Sweep& sweep,
               py::handle request) {
  sweep.go_on_with(conic_program(given));
  const Point start = point_of(earlier);
  return call(request, [&](const c::Settings& settings) {
    auto [result, is_feasible, stalled_error] = modelling::settle_conic(
        sweep.program, settings.before_certificate(), static_cast<ConicForm>(form), start, may_polish, sweep.analysis);
    c::write_conic_files(sweep.program, settings, result);
    c::Results results = results_with_start(result);
    results.numbers["is_feasible"] = is_feasible ? 1 : 0;
    results.numbers["stalled_error"] = stalled_error;
    results.numbers["form"] = static_cast<int>(result.form);
    results.numbers["rows"] = static_cast<double>(result.rows);
    return results;
  });
}

}  // namespace

void bind_conic(py::module_& module) {
  py::class_<modelling::Sweep>(module, "Sweep").def(py::init());
  module.def("solve_conic", &conic).def("write_conic", [](const std::string& path, py::handle given, bool maximise) {
    write_cbf(path, conic_program(given), maximise ? Goal::maximise : Goal::minimise);
  });
}

}  // namespace specbundle::python
