cmake_minimum_required(VERSION 3.21)
project(specbundle VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "A spectral bundle solver for semidefinite programs, with proved bounds")

option(SPECBUNDLE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(SPECBUNDLE_BENCH "Build the benchmark programs" ${PROJECT_IS_TOP_LEVEL})
option(SPECBUNDLE_FUZZ "Build the libFuzzer targets (needs Clang)" OFF)
option(SPECBUNDLE_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
add_subdirectory(src)
