# The Python package. A build has it in python/, ready for PYTHONPATH. A wheel also has the program.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

set(package_build ${PROJECT_BINARY_DIR}/python/specbundle)

add_group(binding -O1 interfaces/python/binding/*.cpp)
target_link_libraries(specbundle_binding PRIVATE pybind11::headers Python::Module)

Python_add_library(specbundle_python MODULE WITH_SOABI ${library_objects} $<TARGET_OBJECTS:specbundle_binding>)
target_link_libraries(specbundle_python PRIVATE specbundle_settings)
target_link_options(specbundle_python PRIVATE -Wl,-Bsymbolic-functions)
set_target_properties(specbundle_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package_build}
                      INSTALL_RPATH_USE_LINK_PATH ON)

if(SKBUILD)
  install(TARGETS specbundle_python DESTINATION specbundle COMPONENT python)
  install(TARGETS specbundle_program DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
  return()
endif()

file(MAKE_DIRECTORY ${package_build})
file(GLOB package_files CONFIGURE_DEPENDS LIST_DIRECTORIES false interfaces/python/specbundle/*)
foreach(path IN LISTS package_files)
  configure_file(${path} ${package_build}/ COPYONLY)
endforeach()
