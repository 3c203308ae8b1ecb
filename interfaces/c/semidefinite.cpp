// ModelSolver, for C.
#include <algorithm>
#include <utility>

#include "interfaces/c/handle.hpp"

namespace specbundle::c {
namespace {

void require_idle(const specbundle_handle& handle) {
  require(!handle.solving, "a callback must not change its handle's problem");
}

ModelSolver& solver_of(specbundle_handle& handle) {
  require_idle(handle);
  if (!handle.solver) throw std::invalid_argument("the handle has no problem yet: set its blocks or read a file");
  return *handle.solver;
}

/// It uses up what was staged, even if it fails.
Linear linear_of(specbundle_handle& handle, std::int64_t count, const std::int32_t* rows, const std::int32_t* cols,
                 const double* values) {
  Linear linear = std::exchange(handle.staged, {});
  linear.matrix.entries = entries_of(count, rows, cols, values);
  return linear;
}

Sense sense_of(int sense) {
  require(sense >= SPECBUNDLE_EQUAL && sense <= SPECBUNDLE_AT_LEAST, "the sense must be 0, 1 or 2");
  return sense == SPECBUNDLE_EQUAL ? Sense::equal : sense == SPECBUNDLE_AT_MOST ? Sense::at_most : Sense::at_least;
}

void solve(specbundle_handle& handle) {
  ModelSolver& solver = solver_of(handle);
  const Solving busy(handle);
  handle.results = {};
  handle.results = results_of(run_model(solver, settings_for_run(handle)));
}

}  // namespace
}  // namespace specbundle::c

using namespace specbundle;
using namespace specbundle::c;

int specbundle_set_blocks(specbundle_handle* handle, int64_t count, const int64_t* orders) {
  return guarded(handle, [&] {
    require_idle(*handle);
    const auto blocks = checked_array(orders, count);
    handle->solver = ModelSolver(model_of({{blocks.begin(), blocks.end()}}));
  });
}

int specbundle_read_sdpa(specbundle_handle* handle, const char* path) {
  return guarded(handle, [&] {
    require_idle(*handle);
    require(path != nullptr, "the path is null");
    handle->solver = ModelSolver(model_of(read_sdpa(path).problem));
  });
}

int specbundle_write_sdpa(specbundle_handle* handle, const char* path) {
  return guarded(handle, [&] {
    require(path != nullptr, "the path is null");
    write_sdpa(path, solver_of(*handle).standard_form());
  });
}

int specbundle_set_variables(specbundle_handle* handle, int64_t count, const int32_t* cones, const int64_t* orders) {
  return guarded(handle, [&] {
    require_idle(*handle);
    checked_array(orders, count);
    Model model;
    for (const int32_t cone : checked_array(cones, count)) {
      require(cone >= SPECBUNDLE_SEMIDEFINITE && cone <= SPECBUNDLE_SECOND_ORDER, "there is no such cone");
      model.variables.push_back({static_cast<Cone>(cone), *orders++});
    }
    handle->solver = ModelSolver(std::move(model));
  });
}

int specbundle_set_goal(specbundle_handle* handle, int minimise, double constant) {
  return guarded(handle,
                 [&] { solver_of(*handle).set_goal(minimise != 0 ? Goal::minimise : Goal::maximise, constant); });
}

int specbundle_stage_rank_one(specbundle_handle* handle, double weight, int64_t first, int64_t size,
                              const double* vector) {
  return guarded(handle, [&] {
    checked_array(vector, size);
    handle->staged.matrix.rank_ones.push_back({weight, Vector::Map(vector, size), first});
  });
}

int specbundle_stage_imaginary(specbundle_handle* handle, int64_t count, const int32_t* rows, const int32_t* cols,
                               const double* values) {
  return guarded(handle, [&] {
    std::ranges::copy(entries_of(count, rows, cols, values), std::back_inserter(handle->staged.imaginary));
  });
}

int specbundle_set_objective(specbundle_handle* handle, int64_t count, const int32_t* rows, const int32_t* cols,
                             const double* values) {
  return guarded(handle, [&] {
    Linear objective = linear_of(*handle, count, rows, cols, values);
    solver_of(*handle).set_objective(std::move(objective));
  });
}

int specbundle_add_row(specbundle_handle* handle, int64_t count, const int32_t* rows, const int32_t* cols,
                       const double* values, int sense, double rhs, int64_t* id) {
  return guarded(handle, [&] {
    Linear left = linear_of(*handle, count, rows, cols, values);
    const RowHandle row = solver_of(*handle).add_row({std::move(left), sense_of(sense), rhs});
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

int specbundle_fix(specbundle_handle* handle, int64_t index, int value, int64_t one) {
  return guarded(handle, [&] {
    require(value == 0 || value == 1, "the value must be 0 or 1");
    solver_of(*handle).fix(index, value == 1, one);
  });
}

int specbundle_get_places(specbundle_handle* handle, int64_t count, int64_t* indices, int32_t* signs) {
  return guarded(handle, [&] {
    const std::vector<Place> places = solver_of(*handle).places();
    require(count == std::ssize(places) && indices != nullptr && signs != nullptr,
            "the arrays need an element for each index of the first problem");
    std::ranges::transform(places, indices, &Place::index);
    std::ranges::transform(places, signs, &Place::sign);
  });
}

int specbundle_bounds_after(specbundle_handle* handle, int64_t count, const int64_t* keeps, const int64_t* drops,
                            const int32_t* signs, double* bounds) {
  return guarded(handle, [&] {
    const ModelSolver& solver = solver_of(*handle);
    checked_array(keeps, count);
    checked_array(drops, count);
    checked_array(bounds, count);
    std::vector<Restriction> restrictions;
    for (const int32_t sign : checked_array(signs, count)) restrictions.push_back({*keeps++, *drops++, sign});
    const Solving busy(*handle);
    std::ranges::copy(solver.bounds_after(restrictions, settings_for_run(*handle).sdp), bounds);
  });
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
    handle->settings.sdp.on_progress = nullptr;
    if (callback == nullptr) return;
    handle->settings.sdp.on_progress = [callback, user](const Progress& step) {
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
    Linear left = linear_of(*handle, count, rows, cols, values);
    require(handle->solving, "only a separator can add a cut");
    require(left.imaginary.empty(), "a cut cannot have an imaginary part");
    handle->cuts.push_back({std::move(left.matrix), sense_of(sense), rhs});
  });
}

int specbundle_solve(specbundle_handle* handle) {
  return guarded(handle, [&] { c::solve(*handle); });
}
