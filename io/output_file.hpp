// A file that appears whole or not at all: written under a temporary name, then renamed.
#pragma once

#include <fmt/format.h>

#include <string>
#include <string_view>

namespace specbundle::io {

/// Failures throw FileError and leave any earlier file of that name as it was. Devices and pipes are written directly.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  /// Fails now if the constructor would, and leaves no trace.
  static void check(const std::string& path);

  void write(std::string_view bytes);

  template <typename... Args>
  void print(fmt::format_string<Args...> format, Args&&... args) {
    fmt::format_to(std::back_inserter(buffer_), format, std::forward<Args>(args)...);
    if (buffer_.size() >= kBufferBytes) flush();
  }

  void commit();

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  static constexpr std::size_t kBufferBytes = 1U << 16U;

  void flush();
  [[noreturn]] void fail() const;

  std::string path_;
  std::string target_;     // with links resolved
  std::string temporary_;  // empty when writing directly
  int descriptor_ = -1;
  fmt::memory_buffer buffer_;
};

}  // namespace specbundle::io
