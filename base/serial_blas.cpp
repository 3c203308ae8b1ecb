#include "base/serial_blas.hpp"

#include <cblas.h>

#include <mutex>

namespace specbundle {
namespace {

struct BlasUsers {
  std::mutex mutex;
  int count = 0;
  int earlier_threads = 1;
};

BlasUsers& blas_users() {
  static BlasUsers users;
  return users;
}

bool blas_has_own_threads() { return openblas_get_parallel() == OPENBLAS_THREAD; }

}  // namespace

SerialBlas::SerialBlas() {
  BlasUsers& users = blas_users();
  const std::scoped_lock lock(users.mutex);
  if (users.count++ > 0 || !blas_has_own_threads()) return;
  users.earlier_threads = openblas_get_num_threads();
  openblas_set_num_threads(1);
}

SerialBlas::~SerialBlas() {
  BlasUsers& users = blas_users();
  const std::scoped_lock lock(users.mutex);
  if (--users.count == 0 && blas_has_own_threads()) openblas_set_num_threads(users.earlier_threads);
}

}  // namespace specbundle
