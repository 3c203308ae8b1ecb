# specbundle-check, which shares no code and no settings with the solver.
find_path(MPFR_INCLUDE_DIR mpfr.h)
find_library(MPFR_LIBRARY mpfr)
find_library(GMPXX_LIBRARY gmpxx)
find_library(GMP_LIBRARY gmp)
if(NOT MPFR_INCLUDE_DIR OR NOT MPFR_LIBRARY OR NOT GMPXX_LIBRARY OR NOT GMP_LIBRARY)
  message(WARNING "specbundle-check is not built, since it needs GMP and MPFR")
  return()
endif()

add_library(specbundle_checker INTERFACE)
target_include_directories(specbundle_checker SYSTEM INTERFACE ${MPFR_INCLUDE_DIR})
target_link_libraries(specbundle_checker INTERFACE ${MPFR_LIBRARY} ${GMPXX_LIBRARY} ${GMP_LIBRARY})

add_executable(specbundle_check checker/main.cpp)
target_link_libraries(specbundle_check PRIVATE specbundle_checker)
target_compile_options(specbundle_check PRIVATE $<$<CONFIG:Release>:-O2> -Wall -Wextra -Wshadow -Wpedantic
                       -Wno-missing-field-initializers $<$<BOOL:${SPECBUNDLE_WERROR}>:-Werror>)
set_target_properties(specbundle_check PROPERTIES OUTPUT_NAME specbundle-check RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(specbundle_program specbundle_check)
install(TARGETS specbundle_check)
if(SKBUILD)
  install(TARGETS specbundle_check DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
endif()
