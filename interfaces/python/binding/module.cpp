// specbundle._core, which _core.pyi describes. The package around it checks the arguments and shapes the results.
#include "base/require.hpp"
#include "interfaces/python/binding/call.hpp"
#include "interfaces/python/binding/conic.hpp"
#include "interfaces/python/binding/discrete.hpp"
#include "io/plot.hpp"
#include "modelling/verify.hpp"
#include "proof/orientation.hpp"
#include "sdp/presolve/presolve.hpp"
#include "specbundle/conic.hpp"
#include "specbundle/eigenvalue.hpp"
#include "specbundle/io.hpp"

namespace specbundle::python {
namespace {

Goal goal_of(bool minimise) { return minimise ? Goal::minimise : Goal::maximise; }

Model make_model(const py::list& variables, bool minimise, py::handle objective, double constant,
                 const py::list& batches) {
  Model model{{}, goal_of(minimise), std::move(constraints_of(objective).at(0).left), constant};
  for (const py::handle variable : variables) {
    const auto [cone, order] = variable.cast<std::pair<int, Index>>();
    model.variables.push_back({static_cast<Cone>(cone), order});
  }
  for (const py::handle batch : batches) std::ranges::move(constraints_of(batch), std::back_inserter(model.rows));
  return model;
}

ModelSolver make_solver(const py::list& variables, bool minimise, py::handle objective, double constant,
                        const py::list& batches) {
  Model model = make_model(variables, minimise, objective, constant, batches);
  return without_gil([&] { return ModelSolver(std::move(model)); });
}

void write_model(const std::string& path, const py::list& variables, bool minimise, py::handle objective,
                 double constant, const py::list& batches) {
  write_cbf(path, make_model(variables, minimise, objective, constant, batches));
}

/// All of them or none.
py::list add_rows(ModelSolver& solver, py::handle batch) {
  std::vector<RowHandle> added;
  try {
    for (Constraint& row : constraints_of(batch)) added.push_back(solver.add_row(std::move(row)));
  } catch (const std::invalid_argument&) {
    for (const RowHandle row : added) solver.remove_row(row);
    throw;
  }
  py::list handles;
  for (const RowHandle row : added) handles.append(static_cast<std::int64_t>(row));
  return handles;
}

py::dict verify(const ModelSolver& solver, bool minimise, double constant, py::handle start, py::handle request) {
  const proof::Orientation orientation(goal_of(minimise), {constant});
  Point point = point_of(start);
  point.dual *= orientation.sign();
  return call(request, [&](const c::Settings& settings) {
    const proof::Verification found =
        modelling::verify(solver, std::move(point), sdp::trace_direction(solver.problem()), settings.sdp);
    c::Results results{{{"bound_kind", std::string(name(found.bound.kind()))}},
                       {{"bound", orientation.own_bound(found.bound.value())},
                        {"dual_objective", orientation.own_value(found.dual_objective)},
                        {"dual_radius", found.bound.radius()},
                        {"dual_is_feasible", found.dual_is_feasible ? 1 : 0}}};
    if (found.primal_objective) results.numbers["primal_objective"] = orientation.own_value(*found.primal_objective);
    for (const auto& error : found.dimacs) results.arrays["dimacs"].push_back(error.value_or(std::nan("")));
    return results;
  });
}

py::dict bounds_after(const ModelSolver& solver, const py::list& triples, py::handle request) {
  std::vector<Restriction> restrictions;
  for (const py::handle triple : triples) {
    const auto [keep, drop, sign] = triple.cast<std::tuple<Index, Index, int>>();
    restrictions.push_back({keep, drop, sign});
  }
  return call(request, [&](const c::Settings& settings) {
    return c::Results{{}, {}, {{"bounds", solver.bounds_after(restrictions, settings.sdp)}}};
  });
}

void bind_solver(py::module_& module) {
  using Handle = std::int64_t;
  py::class_<ModelSolver>(module, "Solver")
      .def(py::init(&make_solver))
      .def("copy", [](const ModelSolver& solver) { return solver; })
      .def("variables",
           [](const ModelSolver& solver) {
             py::list variables;
             for (const auto& [cone, order] : solver.variables())
               variables.append(py::make_tuple(static_cast<int>(cone), order));
             return variables;
           })
      .def("solve",
           [](ModelSolver& solver, py::handle request) {
             return call(request, [&](const c::Settings& settings) {
               return results_with_start(c::run_model(solver, settings));
             });
           })
      .def("verify", &verify)
      .def("add_rows", &add_rows)
      .def("position", [](const ModelSolver& solver, Handle row) { return solver.position(RowHandle{row}); })
      .def("remove_row", [](ModelSolver& solver, Handle row) { solver.remove_row(RowHandle{row}); })
      .def("set_rhs", [](ModelSolver& solver, Handle row, double rhs) { solver.set_rhs(RowHandle{row}, rhs); })
      .def("set_objective",
           [](ModelSolver& solver, bool minimise, py::handle objective, double constant) {
             solver.set_objective(std::move(constraints_of(objective).at(0).left));
             solver.set_goal(goal_of(minimise), constant);
           })
      .def("merge", &ModelSolver::merge)
      .def("fix", &ModelSolver::fix)
      .def("places",
           [](const ModelSolver& solver) {
             py::list places;
             for (const auto [index, sign] : solver.places()) places.append(py::make_tuple(index, sign));
             return places;
           })
      .def("bounds_after", &bounds_after)
      .def("warm_start", [](ModelSolver& solver, py::handle start) { solver.warm_start(point_of(start)); })
      .def("write_sdpa",
           [](const ModelSolver& solver, const std::string& path) { write_sdpa(path, solver.standard_form()); });
  module.def("read_sdpa", [](const std::string& path) {
    SdpaFile file = without_gil([&] { return read_sdpa(path); });
    return py::make_tuple(ModelSolver(model_of(std::move(file.problem))), list_of(file.warnings));
  });
}

Domain domain_of(const Doubles& lower, const Doubles& upper, py::handle projection) {
  if (projection.is_none()) return lower.size() > 0 ? Domain::box(vector_of(lower), vector_of(upper)) : Domain();
  return Domain([projection](const Vector& point) {
    const py::gil_scoped_acquire gil;
    return vector_of(projection(array_of(point.data(), point.size())));
  });
}

py::dict convex(py::handle oracle, const Doubles& start, const Doubles& lower, const Doubles& upper,
                py::handle projection, int method, py::handle request) {
  const auto ask = [oracle](const Query& query) {
    const py::gil_scoped_acquire gil;
    const py::tuple answer = oracle(array_of(query.point.data(), query.point.size()));
    return Answer{answer[0].cast<double>(), vector_of(answer[1]), answer[2].cast<double>(), vector_of(answer[3])};
  };
  const Vector point = vector_of(start);
  const Domain domain = domain_of(lower, upper, projection);
  return call(request, [&](const c::Settings& settings) {
    MinimiseOptions options = settings.convex;
    options.method = static_cast<Method>(method);
    options.domain = domain;
    const Minimum found = minimise(ask, point, options);
    if (found.exception) std::rethrow_exception(found.exception);
    if (found.outcome == Outcome::oracle_failed) throw std::invalid_argument(found.message);
    return c::results_of(found);
  });
}

/// From a Batch of _terms.py, or a Product of _eigenvalue.py.
SymmetricMatrix matrix_of(py::handle given, Index order) {
  if (!py::hasattr(given, "multiply")) return std::move(constraints_of(given).at(0).left.matrix);
  const auto multiply = [given](const Factor& in) {
    const py::gil_scoped_acquire gil;
    const Doubles product(given.attr("multiply")(array_of(in)));
    require(product.size() == in.size(), "an operator's product has the wrong shape");
    return Factor(Factor::Map(product.data(), in.rows(), in.cols()));
  };
  return {.operators = {{order, multiply, given.attr("norm_bound").cast<double>()}}};
}

py::dict eigenvalue(Index order, const py::list& matrices, const Doubles& cost, const Doubles& lower,
                    const Doubles& upper, py::handle request) {
  EigenvalueProblem problem{
      order, matrix_of(matrices[0], order), {}, vector_of(cost), {vector_of(lower), vector_of(upper)}};
  for (std::size_t k = 1; k < matrices.size(); ++k) problem.terms.push_back(matrix_of(matrices[k], order));
  return call(request,
              [&](const c::Settings& settings) { return c::results_of(minimise_eigenvalue(problem, settings.sdp)); });
}

void plot(const std::string& path, const std::string& title, const Doubles& history, const Doubles& spectrum,
          double tolerance) {
  io::OutputFile file(path);
  io::write_plot(file, title, history_of(history), vector_of(spectrum), tolerance);
  file.commit();
}

}  // namespace
}  // namespace specbundle::python

PYBIND11_MODULE(_core, module) {
  using namespace specbundle::python;
  module.attr("version") = SPECBUNDLE_VERSION;
  static const py::handle file_error =
      py::exception<specbundle::FileError>(module, "FileError", PyExc_OSError).release();
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
  py::register_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const specbundle::FileError& error) {
      PyErr_SetObject(file_error.ptr(), text_of(error.what()).ptr());
    }
  });
  py::class_<Flag>(module, "Flag").def(py::init()).def("set", [](Flag& flag) { flag = true; });
  bind_solver(module);
  bind_discrete(module);
  bind_conic(module);
  module.def("minimise", &convex).def("write_plot", &plot);
  module.def("minimise_eigenvalue", &eigenvalue).def("write_model", &write_model);
}
