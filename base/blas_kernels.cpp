#include "base/blas_kernels.hpp"

#include <cblas.h>
#include <dlfcn.h>

#include <cstdlib>
#include <string_view>

#include "base/instruction_sets.hpp"

namespace specbundle {

void prefer_widest_blas_kernels() {
  constexpr const char* kSetting = "OPENBLAS_CORETYPE";
  if (kernels::best_instruction_set() != kernels::InstructionSet::avx512 || std::getenv(kSetting) != nullptr) return;
  const std::string_view chosen = openblas_get_corename();
  if (chosen != "Prescott" && chosen != "Haswell" && chosen != "Zen") return;
  // A build for one processor has neither function.
  const auto quit = reinterpret_cast<void (*)()>(dlsym(RTLD_DEFAULT, "gotoblas_dynamic_quit"));
  const auto start = reinterpret_cast<void (*)()>(dlsym(RTLD_DEFAULT, "gotoblas_dynamic_init"));
  if (quit == nullptr || start == nullptr) return;
  setenv(kSetting, "SkylakeX", 1);
  quit();
  start();
  unsetenv(kSetting);
}

}  // namespace specbundle
