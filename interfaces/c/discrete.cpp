// Graphs and binary programs, for C.
#include "interfaces/c/handle.hpp"

namespace specbundle::c {
namespace {

void set_graph(specbundle_handle& handle, Graph graph) {
  require(!handle.solving, "a callback must not change its handle's graph");
  handle.graph = std::move(graph);
}

void set_program(specbundle_handle& handle, BinaryProgram program) {
  require(!handle.solving, "a callback must not change its handle's program");
  handle.program = std::move(program);
}

BinaryProgram& program_of(specbundle_handle& handle) {
  if (!handle.program) throw std::invalid_argument("the handle has no binary program yet: set one or read a file");
  return *handle.program;
}

/// It uses up the start.
template <typename Run>
int run_discrete(specbundle_handle* handle, Run run) {
  return guarded(handle, [&] {
    const Solving busy(*handle);
    const Settings settings = settings_for_run(*handle);
    handle->settings.start.clear();
    handle->results = {};
    handle->results = run(settings);
  });
}

template <typename Run>
int run_on_graph(specbundle_handle* handle, Run run) {
  return run_discrete(handle, [&](const Settings& settings) {
    if (!handle->graph) throw std::invalid_argument("the handle has no graph yet: set one or read a file");
    return run(*handle->graph, settings);
  });
}

}  // namespace
}  // namespace specbundle::c

using namespace specbundle;
using namespace specbundle::c;

int specbundle_set_graph(specbundle_handle* handle, int32_t vertices, int64_t count, const int32_t* us,
                         const int32_t* vs, const double* weights) {
  return guarded(handle, [&] {
    checked_array(vs, count);
    Graph graph{vertices};
    for (const int32_t u : checked_array(us, count))
      graph.edges.push_back({u, *vs++, weights != nullptr ? *weights++ : 1});
    set_graph(*handle, std::move(graph));
  });
}

int specbundle_read_graph(specbundle_handle* handle, const char* path) {
  return guarded(handle, [&] {
    require(path != nullptr, "the path is null");
    set_graph(*handle, read_graph(path).graph);
  });
}

int specbundle_maxcut(specbundle_handle* handle) { return run_on_graph(handle, run_maxcut); }

int specbundle_bisect(specbundle_handle* handle) { return run_on_graph(handle, run_bisect); }

int specbundle_theta(specbundle_handle* handle) { return run_on_graph(handle, run_theta); }

int specbundle_qubo(specbundle_handle* handle, int32_t variables, int64_t count, const int32_t* rows,
                    const int32_t* cols, const double* values) {
  return run_discrete(handle, [&](const Settings& settings) {
    return run_qubo({variables, entries_of(count, rows, cols, values)}, settings);
  });
}

int specbundle_max_k_cut(specbundle_handle* handle) { return run_on_graph(handle, run_max_k_cut); }

int specbundle_stable(specbundle_handle* handle, const double* weights) {
  return run_on_graph(handle, [&](const Graph& graph, const Settings& settings) {
    const auto given = checked_array(weights, weights != nullptr ? graph.vertices : 0);
    return run_stable(graph, {{given.begin(), given.end()}}, settings);
  });
}

int specbundle_cluster(specbundle_handle* handle, int32_t size) {
  return run_on_graph(handle,
                      [&](const Graph& graph, const Settings& settings) { return run_cluster(graph, size, settings); });
}

int specbundle_set_program(specbundle_handle* handle, int32_t variables, int64_t count, const int32_t* rows,
                           const int32_t* cols, const double* values, double constant, int maximise) {
  return guarded(handle, [&] {
    set_program(*handle,
                {{.variables = variables, .terms = entries_of(count, rows, cols, values), .constant = constant},
                 {},
                 maximise != 0});
  });
}

int specbundle_read_program(specbundle_handle* handle, const char* path) {
  return guarded(handle, [&] {
    require(path != nullptr, "the path is null");
    set_program(*handle, read_bqp(path).program);
  });
}

int specbundle_add_program_row(specbundle_handle* handle, int64_t count, const int32_t* rows, const int32_t* cols,
                               const double* values, double lower, double upper) {
  return guarded(handle, [&] {
    require(!handle->solving, "a callback must not change its handle's program");
    program_of(*handle).rows.push_back({entries_of(count, rows, cols, values), lower, upper});
  });
}

int specbundle_bqp(specbundle_handle* handle) {
  return run_discrete(handle, [&](const Settings& settings) { return run_bqp(program_of(*handle), settings); });
}

int specbundle_set_start(specbundle_handle* handle, int64_t count, const int32_t* values) {
  return guarded(handle, [&] {
    const auto given = checked_array(values, count);
    handle->settings.start.assign(given.begin(), given.end());
  });
}
