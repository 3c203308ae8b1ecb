// The program's use of the heap. A library must leave these choices to its caller, and only asks for the limit.
#pragma once

#include <filesystem>
#include <optional>

namespace specbundle {

/// In bytes, as ulimit -v or ulimit -d sets it.
std::optional<std::size_t> address_space_limit();

/// Each round frees and takes the same arrays. Handing them back to the system costs a page fault for every 4 kB.
void keep_freed_memory();

/// Puts as much of the heap on huge pages as solving `input` is likely to need. Pages that stay unused cost nothing.
void reserve_huge_pages(const std::filesystem::path& input);

}  // namespace specbundle
