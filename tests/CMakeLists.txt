if(SPECBUNDLE_FUZZ)
  foreach(name readers checker)
    add_executable(fuzz_${name} fuzz/${name}.cpp)
    target_include_directories(fuzz_${name} PRIVATE ${PROJECT_SOURCE_DIR})
    target_compile_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  endforeach()
  target_link_libraries(fuzz_readers PRIVATE specbundle_objects)
  target_link_libraries(fuzz_checker PRIVATE specbundle_checker)
endif()
if(NOT SPECBUNDLE_TESTS)
  return()
endif()

find_package(GTest REQUIRED)
include(GoogleTest)

function(add_test_program name)
  add_executable(${name} ${ARGN})
  target_include_directories(${name} PRIVATE . ${PROJECT_SOURCE_DIR}/bench)
  target_link_libraries(${name} PRIVATE specbundle_objects GTest::gtest_main GTest::gmock nlohmann_json::nlohmann_json)
  target_compile_definitions(${name} PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                             PROGRAM="$<TARGET_FILE:specbundle_program>")
  # The tests' own arithmetic is small, and their optimisation would take longer than their run.
  target_compile_options(${name} PRIVATE -O0)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600)
endfunction()

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS base/*.cpp binary/*.cpp certificate/*.cpp conic/*.cpp core/*.cpp eigen_oracle/*.cpp graph/*.cpp interfaces/*.cpp io/*.cpp
     modelling/*.cpp pipeline/*.cpp proof/*.cpp sdp/*.cpp search/*.cpp)
add_test_program(unit_tests support.cpp ${test_sources})
target_link_libraries(unit_tests PRIVATE LibArchive::LibArchive specbundle_checker)
add_dependencies(unit_tests specbundle_program)
# On its own, so that a ThreadSanitizer build needs no more than this.
add_test_program(threads_test threads_test.cpp)

if(SPECBUNDLE_PYTHON)
  add_test(NAME python COMMAND Python::Interpreter -B -m pytest -q -p no:cacheprovider WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(python PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python TIMEOUT 600)
endif()
