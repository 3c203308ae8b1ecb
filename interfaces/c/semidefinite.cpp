// Solver, for C.
#include <algorithm>
#include <utility>

#include "interfaces/c/handle.hpp"

namespace specbundle::c {
namespace {

void require_idle(const specbundle_handle& handle) {
  require(!handle.solving, "a callback must not change its handle's problem");
}

Solver& solver_of(specbundle_handle& handle) {
  require_idle(handle);
  if (!handle.solver) throw std::invalid_argument("the handle has no problem yet: set its blocks or read a file");
  return *handle.solver;
}

SymmetricMatrix matrix_of(std::int64_t count, const std::int32_t* rows, const std::int32_t* cols,
                          const double* values) {
  checked_array(rows, count);
  checked_array(cols, count);
  SymmetricMatrix matrix;
  for (const double value : checked_array(values, count)) matrix.entries.push_back({*rows++, *cols++, value});
  return matrix;
}

Sense sense_of(int sense) {
  require(sense >= SPECBUNDLE_EQUAL && sense <= SPECBUNDLE_AT_LEAST, "the sense must be 0, 1 or 2");
  return sense == SPECBUNDLE_EQUAL ? Sense::equal : sense == SPECBUNDLE_AT_MOST ? Sense::at_most : Sense::at_least;
}

void solve(specbundle_handle& handle) {
  Solver& solver = solver_of(handle);
  const Solving busy(handle);
  Options options = handle.options;
  options.cancel = &handle.cancel;
  if (handle.separator.first != nullptr) {
    options.separator = [&handle, separator = handle.separator](const Factor& factor) {
      handle.cuts.clear();
      check_callback(separator.first(separator.second, &handle, factor.rows(), factor.cols(), factor.data()),
                     "the separator");
      return std::exchange(handle.cuts, {});
    };
    if (handle.keeps_cuts) options.separator = CutFamily{options.separator, [](const Row& /*cut*/) { return true; }};
  }
  handle.results = {};
  const Result result = solver.solve(options);
  handle.results = {{{"status", std::string(name(result.status))},
                     {"bound_kind", std::string(name(result.bound_kind))},
                     {"remark", result.remark}},
                    {{"bound", result.bound},
                     {"primal_objective", result.primal_objective},
                     {"dual_objective", result.dual_objective},
                     {"primal_error", result.errors.primal},
                     {"dual_error", result.errors.dual},
                     {"gap", result.errors.gap},
                     {"iterations", result.iterations},
                     {"rank", result.factor.cols()},
                     {"seconds", result.seconds},
                     {"infeasibility_proved", result.infeasibility_proved ? 1 : 0},
                     {"least_solution_size", result.least_solution_size}},
                    {{"dual", flattened(result.dual)}, {"factor", flattened(result.factor)}}};
}

}  // namespace
}  // namespace specbundle::c

using namespace specbundle;
using namespace specbundle::c;

int specbundle_set_blocks(specbundle_handle* handle, int64_t count, const int64_t* orders) {
  return guarded(handle, [&] {
    require_idle(*handle);
    const auto blocks = checked_array(orders, count);
    handle->solver = Solver({{blocks.begin(), blocks.end()}});
  });
}

int specbundle_read_sdpa(specbundle_handle* handle, const char* path) {
  return guarded(handle, [&] {
    require_idle(*handle);
    require(path != nullptr, "the path is null");
    handle->solver = Solver(read_sdpa(path).problem);
  });
}

int specbundle_set_objective(specbundle_handle* handle, int64_t count, const int32_t* rows, const int32_t* cols,
                             const double* values) {
  return guarded(handle, [&] { solver_of(*handle).set_objective(matrix_of(count, rows, cols, values)); });
}

int specbundle_add_row(specbundle_handle* handle, int64_t count, const int32_t* rows, const int32_t* cols,
                       const double* values, int sense, double rhs, int64_t* id) {
  return guarded(handle, [&] {
    const RowHandle row = solver_of(*handle).add_row({matrix_of(count, rows, cols, values), sense_of(sense), rhs});
    if (id != nullptr) *id = static_cast<int64_t>(row);
  });
}

int specbundle_remove_row(specbundle_handle* handle, int64_t id) {
  return guarded(handle, [&] { solver_of(*handle).remove_row(RowHandle{id}); });
}

int specbundle_set_rhs(specbundle_handle* handle, int64_t id, double rhs) {
  return guarded(handle, [&] { solver_of(*handle).set_rhs(RowHandle{id}, rhs); });
}

int specbundle_row_position(specbundle_handle* handle, int64_t id, int64_t* position) {
  return guarded(handle, [&] {
    require(position != nullptr, "a pointer is null");
    *position = solver_of(*handle).position(RowHandle{id});
  });
}

int specbundle_merge(specbundle_handle* handle, int64_t keep, int64_t drop, int sign) {
  return guarded(handle, [&] { solver_of(*handle).merge(keep, drop, sign); });
}

int specbundle_warm_start(specbundle_handle* handle, int64_t dual_size, const double* dual, int64_t rows, int64_t cols,
                          const double* factor) {
  return guarded(handle, [&] {
    require(std::min(rows, cols) >= 0 && std::max(rows, cols) < INT32_MAX, "the factor's size is out of range");
    solver_of(*handle).warm_start({Vector::Map(checked_array(dual, dual_size).data(), std::max<Index>(dual_size, 0)),
                                   Factor::Map(checked_array(factor, rows * cols).data(), rows, cols)});
  });
}

int specbundle_set_progress(specbundle_handle* handle, specbundle_progress callback, void* user) {
  return guarded(handle, [&] {
    handle->options.on_progress = nullptr;
    if (callback == nullptr) return;
    handle->options.on_progress = [callback, user](const Progress& step) {
      const double error = std::max({step.errors.primal, step.errors.dual, step.errors.gap});
      check_callback(callback(user, step.iteration, step.seconds, step.dual_estimate, step.primal_objective, error),
                     "the progress callback");
    };
  });
}

int specbundle_set_separator(specbundle_handle* handle, specbundle_separator callback, void* user) {
  return guarded(handle, [&] { handle->separator = {callback, user}; });
}

int specbundle_add_cut(specbundle_handle* handle, int64_t count, const int32_t* rows, const int32_t* cols,
                       const double* values, int sense, double rhs) {
  return guarded(handle, [&] {
    require(handle->solving, "only a separator can add a cut");
    handle->cuts.push_back({matrix_of(count, rows, cols, values), sense_of(sense), rhs});
  });
}

int specbundle_solve(specbundle_handle* handle) {
  return guarded(handle, [&] { c::solve(*handle); });
}
