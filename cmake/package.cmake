# What is installed, its CMake and pkg-config files, and the archives.
include(CMakePackageConfigHelpers)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/nlpml)
set(data_dir ${CMAKE_INSTALL_DATADIR}/nlpml)
install(TARGETS nlpml nlpml_static EXPORT nlpml)
install(FILES include/nlpml.h include/nlpml.hpp bindings/fortran/nlpml.inc bindings/fortran/nlpml.f90 TYPE INCLUDE)
install(DIRECTORY bindings/matlab DESTINATION ${data_dir} PATTERN *.mex* EXCLUDE)
install(FILES NOTICES.txt TYPE DOC)
install(EXPORT nlpml NAMESPACE nlpml:: FILE nlpml-targets.cmake DESTINATION ${config_dir})
configure_package_config_file(cmake/nlpml-config.cmake.in nlpml-config.cmake
  INSTALL_DESTINATION ${config_dir} PATH_VARS CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(nlpml-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/nlpml-config.cmake ${PROJECT_BINARY_DIR}/nlpml-config-version.cmake
  DESTINATION ${config_dir})

# Any prefix will do, except the root, which is no full path on Windows.
file(RELATIVE_PATH prefix_from_pc /prefix/${CMAKE_INSTALL_LIBDIR}/pkgconfig /prefix)
list(TRANSFORM system_libraries PREPEND -l OUTPUT_VARIABLE private_libraries)
list(JOIN private_libraries " " private_libraries)
configure_file(cmake/nlpml.pc.in nlpml.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/nlpml.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(WIN32)
  set(CPACK_GENERATOR ZIP)
elseif(APPLE)
  set(CPACK_GENERATOR TGZ)
else()
  set(CPACK_GENERATOR TGZ DEB)
endif()
set(CPACK_PACKAGE_CONTACT "The nlpml maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Time-harmonic waves in nonlocal media on unbounded domains")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)
