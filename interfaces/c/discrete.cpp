// Graphs and QUBOs, for C.
#include "interfaces/c/handle.hpp"

namespace specbundle::c {
namespace {

void set_graph(specbundle_handle& handle, Graph graph) {
  require(!handle.solving, "a callback must not change its handle's graph");
  handle.graph = std::move(graph);
}

int run_on_graph(specbundle_handle* handle, Results (*run)(const Graph&, const Settings&)) {
  return guarded(handle, [&] {
    const Solving busy(*handle);
    if (!handle->graph) throw std::invalid_argument("the handle has no graph yet: set one or read a file");
    handle->results = {};
    handle->results = run(*handle->graph, settings_for_run(*handle));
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
  return guarded(handle, [&] {
    const Solving busy(*handle);
    handle->results = {};
    handle->results = run_qubo({variables, entries_of(count, rows, cols, values)}, settings_for_run(*handle));
  });
}
