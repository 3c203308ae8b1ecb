#include "io/archive.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <dlfcn.h>
#include <fmt/format.h>

#include <memory>

#include "io/decompress.hpp"
#include "io/text.hpp"

namespace specbundle::io {
namespace {

/// As in a compressed file in a compressed tar archive in a zip archive.
constexpr int kMostLayers = 4;
constexpr std::size_t kMostFiles = 100'000;

bool is_archive(std::string_view bytes) {
  using namespace std::string_view_literals;
  const std::string_view tar_mark = bytes.substr(std::min<std::size_t>(257, bytes.size()));
  return starts_with_any(bytes, {"PK\x03\x04", "PK\x05\x06"}) ||
         starts_with_any(tar_mark, {"ustar\0"sv, "ustar  \0"sv});
}

/// A parallel zstd starts with a frame that is to be skipped.
bool is_zstd(std::string_view bytes) { return starts_with_any(bytes, {"\x28\xb5\x2f\xfd", "\x50\x2a\x4d\x18"}); }

/// Also what macOS and KONECT add to an archive.
bool is_documentation(std::string_view path) {
  const std::string name = lowercase(path.substr(path.find_last_of('/') + 1));
  return starts_with_any(name, {".", "readme", "license", "licence", "copying", "citation", "meta.", "ent."}) ||
         ends_with_any(name, {".md", ".html", ".pdf", ".bib", "readme.txt"});
}

/// libarchive and what it links would add a fifth to the start of every run, so it is loaded at its first use.
void* libarchive_function(const char* name) {
  static void* const kLibrary = dlopen("libarchive.so.13", RTLD_NOW | RTLD_LOCAL);
  void* const function = kLibrary != nullptr ? dlsym(kLibrary, name) : nullptr;
  if (function == nullptr) throw FileError("zstd, zip and tar files need libarchive, which is not installed");
  return function;
}
#define LIBARCHIVE(name) reinterpret_cast<decltype(&(name))>(libarchive_function(#name))

/// One layer that libarchive undoes. A zstd stream counts as an archive of one file.
class ArchiveReader {
 public:
  ArchiveReader(const Source& source, bool is_stream) : source_(source) {
    if (!archive_) throw std::bad_alloc();
    if (is_stream) {
      // Anything but ARCHIVE_OK for a filter means that libarchive would run another program.
      check(LIBARCHIVE(archive_read_support_filter_zstd)(archive_.get()));
      check(LIBARCHIVE(archive_read_support_format_raw)(archive_.get()));
      check(LIBARCHIVE(archive_read_support_format_empty)(archive_.get()));
    } else {
      check(LIBARCHIVE(archive_read_support_format_tar)(archive_.get()));
      check(LIBARCHIVE(archive_read_support_format_zip)(archive_.get()));
    }
    check(LIBARCHIVE(archive_read_open_memory)(archive_.get(), source.bytes.data(), source.bytes.size()));
  }

  /// The path of the next regular file.
  std::optional<std::string> next_file() {
    for (archive_entry* entry = nullptr;;) {
      const int status = LIBARCHIVE(archive_read_next_header)(archive_.get(), &entry);
      if (status == ARCHIVE_EOF) return {};
      if (status != ARCHIVE_WARN) check(status);  // It warns of a name that the locale cannot spell.
      if (LIBARCHIVE(archive_entry_filetype)(entry) != AE_IFREG || LIBARCHIVE(archive_entry_hardlink)(entry) != nullptr)
        continue;
      const char* const path = LIBARCHIVE(archive_entry_pathname)(entry);
      return printable(path != nullptr ? path : "?");
    }
  }

  std::string read(std::size_t max_bytes) {
    std::string bytes;
    std::string buffer(1U << 16U, '\0');
    while (const la_ssize_t size = LIBARCHIVE(archive_read_data)(archive_.get(), buffer.data(), buffer.size())) {
      if (size < 0) check(ARCHIVE_FATAL);
      if (bytes.size() + size > max_bytes) source_.fail(0, kTooLargeUnpacked);
      bytes.append(buffer, 0, size);
    }
    return bytes;
  }

 private:
  void check(int status) const {
    if (status == ARCHIVE_OK) return;
    const char* const cause = LIBARCHIVE(archive_error_string)(archive_.get());
    source_.fail(0, "cannot unpack it: " + printable(cause != nullptr ? cause : "it is damaged or cut short"));
  }

  const Source& source_;
  std::unique_ptr<archive, decltype(&archive_read_free)> archive_{LIBARCHIVE(archive_read_new)(),
                                                                  LIBARCHIVE(archive_read_free)};
};

/// Adds the files in `source` to `files`, and takes their sizes from `room`.
void add_files(Source source, int layers, bool inside_archive, std::size_t& room, std::vector<Source>& files) {
  if (layers > kMostLayers) source.fail(0, fmt::format("it is packed in more than {} layers", kMostLayers));
  std::optional<std::string> inner = decompressed(source, room);
  if (is_zstd(source.bytes)) {
    ArchiveReader reader(source, true);
    inner = reader.next_file() ? reader.read(room) : "";
  }
  if (inner) {
    source.bytes = std::move(*inner);
    return add_files(std::move(source), layers + 1, inside_archive, room, files);
  }
  if (!is_archive(source.bytes)) {
    if (files.size() == kMostFiles) source.fail(0, fmt::format("the archive has more than {} files", kMostFiles));
    room -= std::min(room, source.bytes.size());
    return files.push_back(std::move(source));
  }
  // An archive among others counts too, so that the work is limited even if they hold nothing.
  if (inside_archive) room -= std::min(room, source.bytes.size());
  ArchiveReader reader(source, false);
  while (const std::optional<std::string> path = reader.next_file()) {
    if (!is_documentation(*path))
      add_files({source.name + "/" + *path, reader.read(room)}, layers + 1, true, room, files);
  }
}

}  // namespace

std::vector<std::string> Contents::names() const {
  std::vector<std::string> all;
  all.reserve(files.size());
  for (const Source& file : files) all.push_back(file.name);
  return all;
}

std::string Contents::listing(std::string_view cause, std::span<const std::string> items) const {
  constexpr std::size_t kMostShown = 10;
  std::string text = fmt::format("{}: {}:", name, cause);
  for (const std::string& item : items.first(std::min(items.size(), kMostShown))) text += "\n  " + item;
  return items.size() > kMostShown ? fmt::format("{}\n  and {} more", text, items.size() - kMostShown) : text;
}

void Contents::refuse_several(std::span<const std::string> candidates) const {
  throw FileError(listing("it holds several files that could be meant; unpack one of them", candidates));
}

Contents unpack(Source source, std::size_t max_bytes) {
  Contents contents{source.name, {}};
  try {
    add_files(std::move(source), 0, false, max_bytes, contents.files);
  } catch (const std::bad_alloc&) {
    throw FileError(contents.name + ": unpacked, it is too large for the memory");
  }
  if (contents.files.empty()) throw FileError(contents.name + ": the archive holds no file apart from documentation");
  return contents;
}

}  // namespace specbundle::io
