// What a packed file holds, and the choice among the files of an archive.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "io/source.hpp"
#include "specbundle/io.hpp"

namespace specbundle::io {

struct Contents {
  /// Of the packed file.
  std::string name;
  /// At least one. A file from an archive is named ARCHIVE/FILE.
  std::vector<Source> files;

  [[nodiscard]] std::vector<std::string> names() const;
  /// "NAME: cause", and then a line for each of the first items.
  [[nodiscard]] std::string listing(std::string_view cause, std::span<const std::string> items) const;
  [[noreturn]] void refuse_several(std::span<const std::string> candidates) const;
};

/// Undoes gzip, xz, bzip2, zstd, zip and tar, also inside each other, and leaves out an archive's documentation.
/// A file that is not packed comes back as it is.
Contents unpack(Source source, std::size_t max_bytes = kMaxBytes);

/// What `parse` makes of the one file that it accepts. Its result has `warnings`.
template <typename Parse>
auto parse_one(Contents contents, Parse parse) {
  if (contents.files.size() == 1) return parse(std::move(contents.files[0]));
  std::optional<decltype(parse(Source()))> parsed;
  std::vector<std::string> accepted;
  std::vector<std::string> errors;
  for (Source& file : contents.files) {
    try {
      parsed = parse({file.name, std::move(file.bytes)});
      accepted.push_back(file.name);
    } catch (const FileError& error) {
      errors.emplace_back(error.what());
    }
  }
  if (!parsed) throw FileError(contents.listing("none of its files can be read", errors));
  if (accepted.size() > 1) contents.refuse_several(accepted);
  // One of the others may be the file that was meant, with a fault in it.
  parsed->warnings.push_back(contents.listing("warning: only " + accepted[0] + " is read, and not", errors));
  return std::move(*parsed);
}

}  // namespace specbundle::io
