// Conic programs, for C.
#include "interfaces/c/handle.hpp"

namespace specbundle::c {
namespace {

ConicProgram& conic_of(specbundle_handle& handle) {
  if (!handle.conic) throw std::invalid_argument("the handle has no conic program yet");
  require(!handle.solving, "a callback must not change its handle's program");
  return *handle.conic;
}

}  // namespace
}  // namespace specbundle::c

using namespace specbundle;
using namespace specbundle::c;

int specbundle_set_conic(specbundle_handle* handle, int64_t variables, const double* cost, double constant,
                         int64_t size, const double* rhs, int64_t count, const int32_t* rows, const int32_t* cols,
                         const double* values) {
  return guarded(handle, [&] {
    require(!handle->solving, "a callback must not change its handle's program");
    handle->conic = {Vector::Map(checked_array(cost, variables).data(), variables), constant,
                     entries_of(count, rows, cols, values), Vector::Map(checked_array(rhs, size).data(), size)};
  });
}

int specbundle_set_cones(specbundle_handle* handle, int64_t equalities, int64_t inequalities,
                         int64_t second_order_count, const int64_t* second_order, int64_t semidefinite_count,
                         const int64_t* semidefinite, int64_t exponential, int64_t power_count, const double* power) {
  return guarded(handle, [&] {
    const auto sizes = checked_array(second_order, second_order_count),
               orders = checked_array(semidefinite, semidefinite_count);
    const auto exponents = checked_array(power, power_count);
    ConicProgram& program = conic_of(*handle);
    program.equalities = equalities;
    program.inequalities = inequalities;
    program.second_order.assign(sizes.begin(), sizes.end());
    program.semidefinite.assign(orders.begin(), orders.end());
    program.exponential = exponential;
    program.power.assign(exponents.begin(), exponents.end());
  });
}

int specbundle_set_quadratic(specbundle_handle* handle, int64_t count, const int32_t* rows, const int32_t* cols,
                             const double* values) {
  return guarded(handle, [&] { conic_of(*handle).quadratic = entries_of(count, rows, cols, values); });
}

int specbundle_solve_conic(specbundle_handle* handle) {
  return guarded(handle, [&] {
    const ConicProgram& program = conic_of(*handle);
    const Solving busy(*handle);
    handle->results = {};
    const Settings settings = settings_for_run(*handle);
    require(program.quadratic.empty() || (settings.certificate + settings.exported).empty(),
            "CBF has no quadratic objective");
    ConicResult result = solve_conic(program, settings.before_certificate());
    write_conic_files(program, settings, result);
    handle->results = results_of(result);
  });
}
