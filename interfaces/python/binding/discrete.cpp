#include "interfaces/python/binding/discrete.hpp"

#include "interfaces/python/binding/call.hpp"
#include "specbundle/io.hpp"

namespace specbundle::python {
namespace {

template <typename... Inputs>
auto running(auto run) {
  return [run](const Inputs&... inputs, py::handle request) {
    return call(request, [&](const c::Settings& settings) { return run(inputs..., settings); });
  };
}

void bind_graph(py::module_& module) {
  py::class_<VertexWeights>(module, "VertexWeights").def(py::init([](const Doubles& values) {
    return VertexWeights{{values.data(), values.data() + values.size()}};
  }));
  py::class_<Graph>(module, "Graph")
      .def(py::init([](int vertices, const Integers& us, const Integers& vs, const Doubles& weights) {
        Graph graph{vertices};
        graph.edges.reserve(weights.size());
        for (const auto& [u, v, weight] : entries_of(us, vs, weights)) graph.edges.push_back({u, v, weight});
        return graph;
      }))
      .def_readonly("vertices", &Graph::vertices)
      .def("maxcut", running<Graph>(c::run_maxcut))
      .def("max_k_cut", running<Graph>(c::run_max_k_cut))
      .def("bisect", running<Graph>(c::run_bisect))
      .def("theta", running<Graph>(c::run_theta))
      .def("stable", running<Graph, VertexWeights>(c::run_stable))
      .def("cluster", running<Graph, int>(c::run_cluster));
  module.def("read_graph", [](const std::string& path, bool unweighted, bool vertex_weights) {
    GraphFile file =
        without_gil([&] { return read_graph(path, {.unweighted = unweighted, .vertex_weights = vertex_weights}); });
    return py::make_tuple(std::move(file.graph), list_of(file.names), list_of(file.warnings),
                          std::move(file.vertex_weights));
  });
}

void bind_qubo(py::module_& module) {
  py::class_<Qubo>(module, "Qubo")
      .def(py::init([](int variables, const Integers& rows, const Integers& cols, const Doubles& values,
                       double constant, double constant_error) {
        return Qubo{variables, entries_of(rows, cols, values), 0, 0, constant, constant_error};
      }))
      .def_readonly("variables", &Qubo::variables)
      .def_readwrite("absolute_error", &Qubo::absolute_error)
      .def("solve", running<Qubo>(c::run_qubo));
  module.def("read_qubo", [](const std::string& path) {
    QuboFile file = without_gil([&] { return read_qubo(path); });
    return py::make_tuple(std::move(file.problem), list_of(file.names), list_of(file.warnings), file.spins);
  });
}

/// `given` is a Rows of _binary.py.
void add_program_rows(BinaryProgram& program, py::handle given) {
  const Vector lower = vector_of(given.attr("lower")), upper = vector_of(given.attr("upper"));
  const Integers numbers(given.attr("numbers"));
  const std::size_t first = program.rows.size();
  for (Index k = 0; k < lower.size(); ++k) program.rows.push_back({{}, lower[k], upper[k]});
  for (const int* number = numbers.data(); const Entry& term : entries_of(given))
    program.rows.at(first + *number++).terms.push_back(term);
}

void bind_program(py::module_& module) {
  py::class_<BinaryProgram>(module, "Program")
      .def(py::init([](const Qubo& objective, bool maximise) {
        return BinaryProgram{objective, {}, maximise};
      }))
      .def("add_rows", &add_program_rows)
      .def("solve", running<BinaryProgram>(c::run_bqp));
  module.def("read_bqp", [](const std::string& path) {
    ProgramFile file = without_gil([&] { return read_bqp(path); });
    return py::make_tuple(std::move(file.program), list_of(file.names), list_of(file.warnings));
  });
}

}  // namespace

void bind_discrete(py::module_& module) {
  bind_graph(module);
  bind_qubo(module);
  bind_program(module);
}

}  // namespace specbundle::python
