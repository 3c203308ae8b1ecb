// The processor's floating-point modes. They belong to a thread, and a caller built with -ffast-math changes them.
#pragma once

#include <cfenv>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace specbundle {

/// Rounding to nearest, with subnormal numbers and without traps, as every bound on a rounding error assumes.
class StandardArithmetic {
 public:
  StandardArithmetic() {
    std::fegetenv(&saved_);
    std::fesetenv(FE_DFL_ENV);
  }
  ~StandardArithmetic() { std::fesetenv(&saved_); }
  StandardArithmetic(const StandardArithmetic&) = delete;
  StandardArithmetic& operator=(const StandardArithmetic&) = delete;

  /// Tries it out, for a C library whose default environment leaves a mode as it was.
  static bool holds() {
    const volatile double tiny = 0x1p-1074;
    const volatile double near_ulp = 0x1.8p-53;
    return (tiny + tiny) * 0x1p1000 > 0 && 1 + near_ulp > 1 && 1 + near_ulp / 2 == 1;
  }

 private:
  std::fenv_t saved_ = {};
};

/// For searches, whose idle columns decay towards zero, where subnormal numbers are slow.
class FlushSubnormals {
#if defined(__x86_64__)
 public:
  FlushSubnormals() { _mm_setcsr(saved_ | 0x8040U); }
  ~FlushSubnormals() { _mm_setcsr(saved_); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
  unsigned saved_ = _mm_getcsr();
#endif
};

}  // namespace specbundle
