# The libraries that are installed, their CMake and pkg-config files, and the archives.
#
# Both are made from cargo's static library, merged into one object in which only the listed symbols stay global.
# So nothing can clash with another library that was written in Rust.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(symbols ${PROJECT_SOURCE_DIR}/cmake/symbols.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${symbols})
file(STRINGS ${symbols} roots)
list(TRANSFORM roots PREPEND --undefined=)
set(object ${PROJECT_BINARY_DIR}/nlpml.o)
add_custom_command(OUTPUT ${object}
  COMMAND ${CMAKE_LINKER} -r --gc-sections --force-group-allocation ${roots} ${cargo_output}/libnlpml.a -o ${object}
  COMMAND ${CMAKE_OBJCOPY} --keep-global-symbols=${symbols} --strip-debug -R .llvmbc -R .llvmcmd ${object}
  DEPENDS nlpml_cargo ${cargo_output}/libnlpml.a ${symbols})
add_custom_target(nlpml_object DEPENDS ${object})

add_library(nlpml SHARED ${object})
add_library(nlpml_static STATIC ${object})
foreach(library nlpml nlpml_static)
  add_library(nlpml::${library} ALIAS ${library})
  add_dependencies(${library} nlpml_object)
  set_target_properties(${library} PROPERTIES LINKER_LANGUAGE C OUTPUT_NAME nlpml)
  target_include_directories(${library} INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${library} PRIVATE pthread dl m)
endforeach()
# No release breaks the interface, so the soname never changes.
set_target_properties(nlpml PROPERTIES VERSION 1.${PROJECT_VERSION} SOVERSION 1)
target_link_options(nlpml PRIVATE LINKER:-z,nodelete LINKER:-z,defs LINKER:-z,noexecstack)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/nlpml)
set(data_dir ${CMAKE_INSTALL_DATADIR}/nlpml)
install(TARGETS nlpml nlpml_static EXPORT nlpml)
install(FILES include/nlpml.h include/nlpml.hpp bindings/fortran/nlpml.inc bindings/fortran/nlpml.f90 TYPE INCLUDE)
install(DIRECTORY bindings/matlab DESTINATION ${data_dir} PATTERN *.mex* EXCLUDE)
install(EXPORT nlpml NAMESPACE nlpml:: FILE nlpml-targets.cmake DESTINATION ${config_dir})
configure_package_config_file(cmake/nlpml-config.cmake.in nlpml-config.cmake
  INSTALL_DESTINATION ${config_dir} PATH_VARS CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(nlpml-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/nlpml-config.cmake ${PROJECT_BINARY_DIR}/nlpml-config-version.cmake
  DESTINATION ${config_dir})

file(RELATIVE_PATH prefix_from_pc /${CMAKE_INSTALL_LIBDIR}/pkgconfig /)
configure_file(cmake/nlpml.pc.in nlpml.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/nlpml.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR TGZ DEB)
set(CPACK_PACKAGE_CONTACT "The nlpml maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Time-harmonic waves in nonlocal media on unbounded domains")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)
