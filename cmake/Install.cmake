include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/specbundle)

install(TARGETS specbundle EXPORT specbundle_targets)
install(TARGETS specbundle_program)
install(DIRECTORY include/specbundle TYPE INCLUDE)
install(FILES docs/specbundle.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN specbundle.1 EXCLUDE)
install(EXPORT specbundle_targets NAMESPACE specbundle:: FILE specbundleTargets.cmake DESTINATION ${package_dir})

# Every release serves the programs written for an earlier one.
write_basic_package_version_file(${PROJECT_BINARY_DIR}/specbundleConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/specbundleConfig.cmake ${PROJECT_BINARY_DIR}/specbundleConfigVersion.cmake DESTINATION ${package_dir})

# Relative to the file itself, so that the prefix can be chosen at install time.
file(RELATIVE_PATH pkgconfig_to_headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/specbundle.pc.in ${PROJECT_BINARY_DIR}/specbundle.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/specbundle.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The specbundle developers")
  set(CPACK_PACKAGE_DESCRIPTION "The program, the library and its headers.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libopenblas0-openmp, libarchive13, libmatio11, libeigen3-dev (>= 3.4)")
  include(CPack)
endif()
