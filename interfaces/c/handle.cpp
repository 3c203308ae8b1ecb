// The life of a handle, its settings and its results.
#include "interfaces/c/handle.hpp"

#include <utility>

namespace specbundle::c {
namespace {

template <typename Value>
const Value& look_up(const ByName<Value>& results, const char* name, const void* out) {
  require(name != nullptr && out != nullptr, "a pointer is null");
  const auto found = results.find(name);
  if (found == results.end())
    throw std::invalid_argument("the last solve, if any, left no such result: " + std::string(name));
  return found->second;
}

}  // namespace

Settings settings_for_run(specbundle_handle& handle) {
  Settings settings = handle.settings;
  settings.sdp.cancel = settings.convex.cancel = &handle.cancel;
  if (handle.separator.first == nullptr) return settings;
  settings.set_separator([&handle, separator = handle.separator](const Factor& factor) {
    handle.cuts.clear();
    check_callback(separator.first(separator.second, &handle, factor.rows(), factor.cols(), factor.data()),
                   "the separator");
    return std::exchange(handle.cuts, {});
  });
  return settings;
}

std::vector<Entry> entries_of(std::int64_t count, const std::int32_t* rows, const std::int32_t* cols,
                              const double* values) {
  checked_array(rows, count);
  checked_array(cols, count);
  std::vector<Entry> entries;
  for (const double value : checked_array(values, count)) entries.push_back({*rows++, *cols++, value});
  return entries;
}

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
  return guarded(handle, [&] { handle->settings.set(name != nullptr ? name : "", value); });
}

int specbundle_set_path(specbundle_handle* handle, const char* name, const char* path) {
  return guarded(handle, [&] { handle->settings.set_path(name != nullptr ? name : "", path != nullptr ? path : ""); });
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
