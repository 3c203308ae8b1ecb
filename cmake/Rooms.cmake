# The compiler's time goes into Eigen's templates, which a unity build instantiates once for each of these groups. They
# are few, and of about equal cost, so that two cores stay busy. docs/architecture.md describes the rooms.
function(add_group name optimisation)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  if(NOT name STREQUAL methods)
    list(FILTER sources EXCLUDE REGEX "/core/methods/[^/]*$")
  endif()
  list(FILTER sources EXCLUDE REGEX "/interfaces/cli/main[.]cpp$")
  add_library(specbundle_${name} OBJECT ${sources})
  target_link_libraries(specbundle_${name} PUBLIC specbundle_settings)
  target_compile_options(specbundle_${name} PRIVATE "$<$<CONFIG:Release>:${optimisation}>")
endfunction()

# Of all that -O3 adds, only the vectoriser pays for its time. The command line has no inner loop.
set(fast -O2 $<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=dynamic>)
add_group(sdp "${fast}" sdp/*.cpp)
add_group(foundation "${fast}" base/*.cpp core/*.cpp eigen_oracle/*.cpp proof/*.cpp pipeline/*.cpp search/*.cpp graph/*.cpp
          binary/*.cpp)
add_group(conic "${fast}" conic/*.cpp)
add_group(io "${fast}" io/*.cpp)
target_include_directories(specbundle_io SYSTEM PRIVATE ${MATIO_INCLUDE_DIR})
target_compile_definitions(specbundle_io PRIVATE SPECBUNDLE_MATIO="${matio_soname}")
add_group(cli -O0 interfaces/cli/*.cpp)
add_group(methods "${fast}" core/methods/*.cpp modelling/*.cpp certificate/*.cpp interfaces/c/*.cpp)
# A fused multiply-add would change the error terms that the proofs compute.
target_compile_options(specbundle_foundation PRIVATE -ffp-contract=off)
# These products only guide a search.
set_source_files_properties(graph/node/panel.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
target_link_libraries(specbundle_cli PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
if(SPECBUNDLE_FUZZ)
  # Only the readers get the fuzzer's coverage hooks, which would slow the solver.
  target_compile_options(specbundle_io PRIVATE -fsanitize=fuzzer-no-link)
endif()

# The linker keeps the first copy of an inline function, so the best optimised come first.
set(library_objects $<TARGET_OBJECTS:specbundle_sdp> $<TARGET_OBJECTS:specbundle_foundation>
    $<TARGET_OBJECTS:specbundle_conic> $<TARGET_OBJECTS:specbundle_io> $<TARGET_OBJECTS:specbundle_methods>)

# For tests and benchmarks, which also use what the library hides.
add_library(specbundle_objects INTERFACE)
target_sources(specbundle_objects INTERFACE ${library_objects})
target_link_libraries(specbundle_objects INTERFACE specbundle_settings)

# Shared, with Eigen's instantiations hidden: they must not merge with a caller's, which may assume other alignment.
add_library(specbundle SHARED ${library_objects})
add_library(specbundle::specbundle ALIAS specbundle)
target_link_libraries(specbundle PRIVATE specbundle_settings PUBLIC Eigen3::Eigen)
target_include_directories(specbundle PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(specbundle INTERFACE cxx_std_20)
target_link_options(specbundle PRIVATE -Wl,-Bsymbolic-functions)
set_target_properties(specbundle PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} INSTALL_RPATH_USE_LINK_PATH ON)

function(add_program target name main)
  add_executable(${target} ${library_objects} $<TARGET_OBJECTS:specbundle_cli> ${main})
  target_link_libraries(${target} PRIVATE specbundle_settings)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name}
                        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} INSTALL_RPATH_USE_LINK_PATH ON)
endfunction()

add_program(specbundle_program specbundle interfaces/cli/main.cpp)
include(${CMAKE_CURRENT_LIST_DIR}/Mpi.cmake)
