// Inner loops are compiled for three generations of x86-64, and pick one at run time. Elsewhere there is one version.
#pragma once

#include <type_traits>

#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__) && !defined(__SANITIZE_ADDRESS__) && \
    defined(__GLIBC__)
#define SPECBUNDLE_KERNEL __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default"))) static
#else
#define SPECBUNDLE_KERNEL inline
#endif

// For the lambdas on the way from run_on() to a loop, since Clang flattens only one level of calls.
#define SPECBUNDLE_INLINED __attribute__((always_inline))

// A SPECBUNDLE_KERNEL has the same source for all. What follows is for loops whose source depends on the registers.
namespace specbundle::kernels {

enum class InstructionSet { baseline, avx2, avx512 };

constexpr int floats_in_register(InstructionSet set) {
#ifndef NDEBUG
  if (set == InstructionSet::baseline) return 16;  // so that the widest code is tested on any processor
#endif
  return 4 << static_cast<int>(set);
}

template <InstructionSet Set>
using Compiled = std::integral_constant<InstructionSet, Set>;

#if defined(__x86_64__)

inline InstructionSet best_instruction_set() {
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return InstructionSet::baseline;
  const bool wide =
      __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
  return wide ? InstructionSet::avx512 : InstructionSet::avx2;
}

template <typename Loop>
[[gnu::target("avx2,fma"), gnu::flatten]] auto run_on_avx2(Loop& loop) {
  return loop(Compiled<InstructionSet::avx2>());
}

template <typename Loop>
[[gnu::target("avx2,fma,avx512f,avx512bw,avx512dq,avx512vl"), gnu::flatten]] auto run_on_avx512(Loop& loop) {
  return loop(Compiled<InstructionSet::avx512>());
}

#else

inline InstructionSet best_instruction_set() { return InstructionSet::baseline; }

#endif

/// Calls loop(Compiled<set>()), with all that it calls compiled for that set.
template <typename Loop>
auto run_on([[maybe_unused]] InstructionSet set, Loop loop) {
#if defined(__x86_64__)
  if (set == InstructionSet::avx512) return run_on_avx512(loop);
  if (set == InstructionSet::avx2) return run_on_avx2(loop);
#endif
  return loop(Compiled<InstructionSet::baseline>());
}

}  // namespace specbundle::kernels
