// The life of a handle, its settings and its results.
#include "interfaces/c/handle.hpp"

#include <cmath>

namespace specbundle::c {
namespace {

Index whole_number(double value) {
  require(value >= 0 && value == std::floor(value), "the setting must be a whole number that is not negative");
  return value < 9e18 ? static_cast<Index>(value) : std::numeric_limits<Index>::max();
}

void set(State& state, std::string_view name, double value) {
  Options& sdp = state.options;
  MinimiseOptions& convex = state.minimise_options;
  const auto optional = std::isnan(value) ? std::nullopt : std::optional(value);
  const ByName<std::function<void()>> setters = {
      {"tolerance", [&] { sdp.tolerance = convex.tolerance = value; }},
      {"time_limit", [&] { sdp.time_limit = convex.time_limit = value; }},
      {"iteration_limit", [&] { sdp.iteration_limit = whole_number(value); }},
      {"threads", [&] { sdp.threads = static_cast<int>(std::min<Index>(whole_number(value), 1 << 20)); }},
      {"seed", [&] { sdp.seed = whole_number(value); }},
      {"max_rank", [&] { sdp.max_rank = whole_number(value); }},
      {"trace_bound", [&] { sdp.trace_bound = optional; }},
      {"cutoff", [&] { sdp.cutoff = optional; }},
      {"give_up", [&] { sdp.give_up = value != 0; }},
      {"keep_cuts", [&] { state.keeps_cuts = value != 0; }},
      {"failure_probability", [&] { sdp.failure_probability = value; }},
      {"max_calls", [&] { convex.max_calls = whole_number(value); }},
      {"bundle_size", [&] { convex.bundle_size = whole_number(value); }},
      {"target", [&] { convex.target = optional; }},
      {"unbounded_below", [&] { convex.unbounded_below = value; }}};
  const auto found = setters.find(name);
  if (found == setters.end()) throw std::invalid_argument("no setting is named " + std::string(name));
  found->second();
}

template <typename Value>
const Value& look_up(const ByName<Value>& results, const char* name, const void* out) {
  require(name != nullptr && out != nullptr, "a pointer is null");
  const auto found = results.find(name);
  if (found == results.end())
    throw std::invalid_argument("the last solve, if any, left no such result: " + std::string(name));
  return found->second;
}

}  // namespace

int report_failure(specbundle_handle& handle) noexcept {
  const auto report = [&](int code, const char* message) {
    try {
      handle.message = message;
    } catch (const std::bad_alloc&) {
      handle.message.clear();
    }
    return code;
  };
  try {
    throw;
  } catch (const std::invalid_argument& error) {
    return report(SPECBUNDLE_INVALID_ARGUMENT, error.what());
  } catch (const FileError& error) {
    return report(SPECBUNDLE_FILE_ERROR, error.what());
  } catch (const CallbackFailed& error) {
    return report(SPECBUNDLE_CALLBACK_FAILED, error.what());
  } catch (const std::bad_alloc&) {
    return report(SPECBUNDLE_OUT_OF_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return report(SPECBUNDLE_INTERNAL_ERROR, error.what());
  } catch (...) {
    return report(SPECBUNDLE_INTERNAL_ERROR, "an unknown exception");
  }
}

}  // namespace specbundle::c

using specbundle::c::guarded;

const char* specbundle_version() { return SPECBUNDLE_VERSION; }

specbundle_handle* specbundle_new() { return new (std::nothrow) specbundle_handle{}; }

specbundle_handle* specbundle_copy(const specbundle_handle* handle) {
  try {
    return handle != nullptr && !handle->solving ? new specbundle_handle{specbundle::c::State(*handle)} : nullptr;
  } catch (...) {
    return nullptr;
  }
}

void specbundle_free(specbundle_handle* handle) { delete handle; }

const char* specbundle_message(const specbundle_handle* handle) {
  return handle != nullptr ? handle->message.c_str() : "the handle is null";
}

int specbundle_set(specbundle_handle* handle, const char* name, double value) {
  return guarded(handle, [&] { specbundle::c::set(*handle, name != nullptr ? name : "", value); });
}

void specbundle_cancel(specbundle_handle* handle) {
  if (handle != nullptr) handle->cancel = true;
}

int specbundle_get_text(specbundle_handle* handle, const char* name, const char** text) {
  return guarded(handle, [&] { *text = specbundle::c::look_up(handle->results.texts, name, text).c_str(); });
}

int specbundle_get_number(specbundle_handle* handle, const char* name, double* number) {
  return guarded(handle, [&] { *number = specbundle::c::look_up(handle->results.numbers, name, number); });
}

int specbundle_get_array(specbundle_handle* handle, const char* name, const double** data, int64_t* size) {
  return guarded(handle, [&] {
    const std::vector<double>& array = specbundle::c::look_up(handle->results.arrays, name, data);
    *data = array.data();
    if (size != nullptr) *size = std::ssize(array);
  });
}
