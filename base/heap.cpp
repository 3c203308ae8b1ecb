#include "base/heap.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <new>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "base/huge_pages.hpp"

namespace specbundle {

std::optional<std::size_t> address_space_limit() {
  rlim_t least = RLIM_INFINITY;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0) least = std::min(least, limit.rlim_cur);
  }
  return least == RLIM_INFINITY ? std::nullopt : std::optional<std::size_t>(least);
}

void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  mallopt(M_ARENA_MAX, 1);  // so that one thread can reuse what another has freed
#endif
}

void reserve_huge_pages(const std::filesystem::path& input) {
  constexpr std::size_t kHeapPerInputByte = 48;
  std::error_code error;
  const std::size_t bytes = kHeapPerInputByte * std::filesystem::file_size(input, error);
  // Under a limit, the reserve would take the room that threads need for their stacks.
  if (error || address_space_limit()) return;
  void* const reserve = ::operator new(bytes, std::nothrow);
  if (reserve != nullptr) prefer_huge_pages(reserve, bytes);
  ::operator delete(reserve);
}

}  // namespace specbundle
