// Scattered reads of a large array cost a walk through the page table each, unless it lies on huge pages.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>

namespace specbundle {

inline constexpr std::size_t kHugePage = std::size_t{2} << 20U;

/// Only a hint. It covers the whole huge pages inside the array.
inline void prefer_huge_pages([[maybe_unused]] void* data, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr int kCollapse = 25;  // MADV_COLLAPSE of Linux 6.1, for memory that has been used before
  if (std::align(kHugePage, kHugePage, data, bytes) == nullptr) return;
  for (const int advice : {MADV_HUGEPAGE, kCollapse}) madvise(data, bytes - bytes % kHugePage, advice);
#endif
}

}  // namespace specbundle
