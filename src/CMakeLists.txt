file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS base/*.cpp core/*.cpp eigen_oracle/*.cpp sdp/*.cpp io/*.cpp c/*.cpp)
add_library(specbundle_objects OBJECT ${library_sources})
target_link_libraries(specbundle_objects PUBLIC specbundle_settings)
target_precompile_headers(specbundle_objects PRIVATE <Eigen/SparseCore> <algorithm> <map> <optional> <random>)
# A fused multiply-add would change the error terms that this file computes.
set_source_files_properties(eigen_oracle/enclosure.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=off
                            SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)

if(SPECBUNDLE_FUZZ)
  # Only the readers get the fuzzer's coverage hooks, which would slow the solver.
  file(GLOB_RECURSE reader_sources io/*.cpp)
  set_source_files_properties(${reader_sources} PROPERTIES COMPILE_OPTIONS -fsanitize=fuzzer-no-link
                              SKIP_PRECOMPILE_HEADERS ON)
endif()

# Shared, with Eigen's instantiations hidden: they must not merge with a caller's, which may assume other alignment.
add_library(specbundle SHARED)
add_library(specbundle::specbundle ALIAS specbundle)
target_link_libraries(specbundle PRIVATE specbundle_objects PUBLIC Eigen3::Eigen)
target_include_directories(specbundle PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(specbundle INTERFACE cxx_std_20)
target_link_options(specbundle PRIVATE -Wl,-Bsymbolic-functions)
set_target_properties(specbundle PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} INSTALL_RPATH_USE_LINK_PATH ON)

file(GLOB program_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(specbundle_program ${program_sources})
target_link_libraries(specbundle_program PRIVATE specbundle_objects CLI11::CLI11 nlohmann_json::nlohmann_json)
set_target_properties(specbundle_program PROPERTIES OUTPUT_NAME specbundle
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} INSTALL_RPATH_USE_LINK_PATH ON)
