#include "base/blas_buffers.hpp"

#include <sched.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <mutex>
#include <new>
#include <string_view>
#include <vector>

#include "base/heap.hpp"

extern "C" {
void* blas_memory_alloc(int position);
void blas_memory_free(void* buffer);
}

namespace specbundle {
namespace {

constexpr std::size_t kBufferBytes = std::size_t{129} << 20U;  // on x86-64, with room for alignment

bool has_room_for(std::size_t buffers) {
  void* const probe = mmap(nullptr, buffers * kBufferBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return probe != MAP_FAILED && munmap(probe, buffers * kBufferBytes) == 0;  // NOLINT(performance-no-int-to-ptr)
}

/// The problem itself needs most of the room.
int affordable_buffers(std::size_t limit) {
  return static_cast<int>(std::clamp<std::size_t>(limit / 4 / kBufferBytes, 1, CPU_SETSIZE));
}

}  // namespace

int threads_with_blas_buffers(int wanted) {
  const std::optional<std::size_t> limit = address_space_limit();
  if (!limit) return wanted;
  static std::mutex mutex;
  static int mapped = 0;  // The buffers belong to the process.
  const std::scoped_lock lock(mutex);
  wanted = std::min(wanted, affordable_buffers(*limit));
  if (wanted <= mapped) return wanted;
  std::vector<void*> held;
  held.reserve(wanted);
  while (std::ssize(held) < wanted && has_room_for(1)) held.push_back(blas_memory_alloc(0));
  std::ranges::for_each(held, blas_memory_free);
  mapped = std::max(mapped, static_cast<int>(held.size()));
  if (mapped == 0) throw std::bad_alloc();
  return mapped;
}

// The C library is not set up yet, so this makes system calls and nothing else.
void check_room_for_blas(int /*argc*/, char** argv, char** environment) {
  const std::optional<std::size_t> limit = address_space_limit();
  if (!limit) return;
  if (!has_room_for(2)) {  // one as it is loaded, and one for our calls
    constexpr std::string_view kMessage =
        "specbundle: out of memory; it needs about 350 MB of address space to start\n";
    [[maybe_unused]] const auto written = write(STDERR_FILENO, kMessage.data(), kMessage.size());
    _exit(2);
  }
  // Of two settings with one name, the first counts.
  std::array<const char*, 4096> settings = {"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1"};
  if (environment[0] != nullptr && std::string_view(environment[0]) == settings[0]) return;
  cpu_set_t processors;
  if (sched_getaffinity(0, sizeof processors, &processors) == 0 && CPU_COUNT(&processors) <= affordable_buffers(*limit))
    return;
  for (std::size_t k = 0; environment[k] != nullptr && k + 3 < settings.size(); ++k) settings[k + 2] = environment[k];
  execve("/proc/self/exe", argv, const_cast<char* const*>(settings.data()));
}

}  // namespace specbundle
