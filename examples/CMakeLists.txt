# A project of its own, which sees only the installed package:
#   cmake -S examples -B build-examples -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build-examples
cmake_minimum_required(VERSION 3.21)
project(specbundle_examples LANGUAGES C CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(specbundle REQUIRED)

foreach(source first.cpp from_c.c separator.cpp exact_maxcut.cpp k_means.cpp held_karp.cpp set_cover.cpp)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE specbundle::specbundle)
endforeach()
