#include "io/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "specbundle/io.hpp"

namespace specbundle::io {
namespace {

bool is_stream(const std::string& path) {
  struct stat status {};
  // Renaming over what /dev/stdout stands for would detach the shell's redirection.
  if (path == "/dev/stdout" || path == "/dev/stderr" || path.starts_with("/dev/fd/")) return true;
  return stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  if (is_stream(path_)) {
    descriptor_ = open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
    if (descriptor_ < 0) fail();
    return;
  }
  std::error_code error;
  const std::filesystem::path target = std::filesystem::weakly_canonical(path_, error);
  target_ = error ? path_ : target.string();
  struct stat old {};
  const bool exists = stat(target_.c_str(), &old) == 0;
  if ((exists && S_ISDIR(old.st_mode)) || path_.ends_with('/')) {
    errno = EISDIR;
    fail();
  }
  if (exists ? access(target_.c_str(), W_OK) != 0 : errno != ENOENT) fail();
  for (int attempt = 0; descriptor_ < 0; ++attempt) {
    const std::string name =
        std::filesystem::path(target_).replace_filename(fmt::format(".specbundle-{}-{}.tmp", getpid(), attempt));
    descriptor_ = open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0 && errno != EEXIST) fail();
    temporary_ = name;
  }
  if (exists) fchmod(descriptor_, old.st_mode & 0777U);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void OutputFile::check(const std::string& path) {
  if (!is_stream(path)) const OutputFile trial(path);  // Opening a pipe would wait for its reader, and closing end it.
}

void OutputFile::fail() const {
  throw FileError(path_ + ": cannot write it: " + std::generic_category().message(errno));
}

void OutputFile::write(std::string_view bytes) {
  for (; !bytes.empty(); bytes.remove_prefix(std::min(bytes.size(), kBufferBytes))) {
    buffer_.append(bytes.substr(0, kBufferBytes));
    if (buffer_.size() >= kBufferBytes) flush();
  }
}

void OutputFile::flush() {
  for (std::size_t done = 0; done < buffer_.size();) {
    const ssize_t written = ::write(descriptor_, buffer_.data() + done, buffer_.size() - done);
    if (written < 0 && errno != EINTR) fail();
    done += std::max<ssize_t>(written, 0);
  }
  buffer_.clear();
}

void OutputFile::commit() {
  flush();
  if (!temporary_.empty() && fsync(descriptor_) != 0 && errno != EINVAL) fail();
  if (close(std::exchange(descriptor_, -1)) != 0) fail();
  if (!temporary_.empty() && rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_.clear();
}

}  // namespace specbundle::io
