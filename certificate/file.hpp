// The file of a certificate.
#pragma once

#include <functional>
#include <memory>
#include <stdexcept>

#include "io/output_file.hpp"

struct z_stream_s;

namespace specbundle::certificate {

inline constexpr std::string_view kFirstLine = "specbundle-certificate 1\n";

/// Why no certificate can be made.
struct Uncertified : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// An OutputFile that is compressed if its name ends in .gz.
class File {
 public:
  explicit File(const std::string& path);
  ~File();
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  void write(std::string_view text);
  void commit();

 private:
  void compress(std::string_view text, int mode);

  io::OutputFile file_;
  std::unique_ptr<z_stream_s> stream_;
};

/// Writes the sections that `make` returns. If that throws Uncertified, this throws FileError.
void save(const std::string& path, const std::function<std::string()>& make);

}  // namespace specbundle::certificate
