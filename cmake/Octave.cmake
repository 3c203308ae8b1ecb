# The MEX function, if Octave's headers are installed. Its host provides the functions that they declare.
option(SPECBUNDLE_OCTAVE "Build the MEX function if Octave's headers are found" ${PROJECT_IS_TOP_LEVEL})
if(NOT SPECBUNDLE_OCTAVE OR SKBUILD)
  return()
endif()
file(GLOB octave_folders /usr/include/octave-*/octave /usr/local/include/octave-*/octave)
find_path(MEX_INCLUDE_DIR mex.h HINTS ${octave_folders})
if(NOT MEX_INCLUDE_DIR)
  message(STATUS "No mex.h found, so the MEX function is not built")
  return()
endif()

add_library(specbundle_mex MODULE ${library_objects} interfaces/octave/mex.cpp)
target_include_directories(specbundle_mex SYSTEM PRIVATE ${MEX_INCLUDE_DIR})
target_link_libraries(specbundle_mex PRIVATE specbundle_settings)
target_link_options(specbundle_mex PRIVATE -Wl,-Bsymbolic-functions)
set_target_properties(specbundle_mex PROPERTIES OUTPUT_NAME specbundle PREFIX "" SUFFIX .mex
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/octave INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS specbundle_mex DESTINATION ${CMAKE_INSTALL_LIBDIR}/specbundle/octave OPTIONAL)
