// What a specbundle_handle holds, and the guard that turns exceptions into codes.
#pragma once

#include <span>
#include <string>

#include "base/require.hpp"
#include "interfaces/c/named.hpp"
#include "specbundle/conic.hpp"
#include "specbundle/io.hpp"
#include "specbundle/specbundle.h"

namespace specbundle::c {

struct CallbackFailed : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline void check_callback(int code, const char* what) {
  if (code != 0) throw CallbackFailed(std::string(what) + " returned " + std::to_string(code));
}

/// What a copy of a handle takes over.
struct State {
  std::optional<ModelSolver> solver;
  std::optional<Graph> graph;
  std::optional<BinaryProgram> program;
  std::optional<ConicProgram> conic;
  Settings settings;
  Linear staged;  ///< joins the next matrix
  std::pair<specbundle_separator, void*> separator = {};
  Results results;
};

}  // namespace specbundle::c

struct specbundle_handle : specbundle::c::State {
  std::string message = {};
  std::atomic<bool> cancel = false;
  bool solving = false;
  std::vector<specbundle::Row> cuts = {};
};

namespace specbundle::c {

/// Stores the message of the exception being handled, and returns its code.
int report_failure(specbundle_handle& handle) noexcept;

template <typename Action>
int guarded(specbundle_handle* handle, Action action) noexcept {
  if (handle == nullptr) return SPECBUNDLE_INVALID_ARGUMENT;
  try {
    action();
    return SPECBUNDLE_OK;
  } catch (...) {
    return report_failure(*handle);
  }
}

/// Marks the handle as busy, and uses up a request to cancel.
class Solving {
 public:
  explicit Solving(specbundle_handle& handle) : handle_(handle) {
    require(!handle.solving, "a callback must not start a solve on its own handle");
    handle.solving = true;
  }
  ~Solving() { handle_.cancel = handle_.solving = false; }
  Solving(const Solving&) = delete;
  Solving& operator=(const Solving&) = delete;

 private:
  specbundle_handle& handle_;
};

/// The handle's settings, with its separator and its flag to cancel.
Settings settings_for_run(specbundle_handle& handle);

std::vector<Entry> entries_of(std::int64_t count, const std::int32_t* rows, const std::int32_t* cols,
                              const double* values);

template <typename T>
std::span<const T> checked_array(const T* data, std::int64_t size) {
  require(size == 0 || (size > 0 && data != nullptr), "an array is null or has a negative size");
  return {data, static_cast<std::size_t>(size)};
}

}  // namespace specbundle::c
