# One object library for each room, linked to the rooms that it may use. docs/architecture.md draws them.
function(add_room name folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_library(specbundle_${name} OBJECT ${sources})
  target_link_libraries(specbundle_${name} PUBLIC specbundle_settings)
  target_link_libraries(specbundle_objects INTERFACE $<TARGET_OBJECTS:specbundle_${name}>)
  add_dependencies(specbundle_objects specbundle_${name})
endfunction()

add_library(specbundle_objects INTERFACE)
target_link_libraries(specbundle_objects INTERFACE specbundle_settings)
foreach(room sdp base proof core eigen_oracle graph io)
  add_room(${room} ${room})
endforeach()
# A fused multiply-add would change the error terms that the proofs compute.
target_compile_options(specbundle_proof PRIVATE -ffp-contract=off)
target_compile_options(specbundle_base PRIVATE -ffp-contract=off)
if(SPECBUNDLE_FUZZ)
  # Only the readers get the fuzzer's coverage hooks, which would slow the solver.
  target_compile_options(specbundle_io PRIVATE -fsanitize=fuzzer-no-link)
endif()

# Shared, with Eigen's instantiations hidden: they must not merge with a caller's, which may assume other alignment.
file(GLOB c_sources CONFIGURE_DEPENDS interfaces/c/*.cpp)
add_library(specbundle SHARED ${c_sources})
add_library(specbundle::specbundle ALIAS specbundle)
target_link_libraries(specbundle PRIVATE specbundle_objects PUBLIC Eigen3::Eigen)
target_include_directories(specbundle PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(specbundle INTERFACE cxx_std_20)
target_link_options(specbundle PRIVATE -Wl,-Bsymbolic-functions)
set_target_properties(specbundle PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} INSTALL_RPATH_USE_LINK_PATH ON)

file(GLOB program_sources CONFIGURE_DEPENDS interfaces/cli/*.cpp)
add_executable(specbundle_program ${program_sources})
target_link_libraries(specbundle_program PRIVATE specbundle_objects CLI11::CLI11 nlohmann_json::nlohmann_json)
set_target_properties(specbundle_program PROPERTIES OUTPUT_NAME specbundle
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} INSTALL_RPATH_USE_LINK_PATH ON)
