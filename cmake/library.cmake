# The shared and the static library, both from cargo's archive.
#
# Only the listed symbols are to be seen, so that nothing can clash with another library that was written in Rust.
include(CheckLinkerFlag)
set(symbols ${PROJECT_SOURCE_DIR}/cmake/symbols.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${symbols})
file(STRINGS ${symbols} names)

# Writes the names into a file of the build folder, between a head and a tail, and each with a text before and after.
function(write_names file head before after tail)
  list(JOIN names "${after}\n${before}" lines)
  file(CONFIGURE OUTPUT ${file} CONTENT "${head}${before}${lines}${after}\n${tail}")
endfunction()

# CMake wants a source for each library.
set(placeholder ${PROJECT_BINARY_DIR}/placeholder.c)
file(CONFIGURE OUTPUT ${placeholder} CONTENT "typedef int nlpml_placeholder;\n")
set_source_files_properties(${placeholder} PROPERTIES OBJECT_DEPENDS ${cargo_archive})

add_library(nlpml SHARED ${placeholder})
target_link_libraries(nlpml PRIVATE ${cargo_archive})
# The soname changes only when a call is removed or gets other arguments.
set_target_properties(nlpml PROPERTIES VERSION 1.${PROJECT_VERSION} SOVERSION 1)
list(TRANSFORM names PREPEND --undefined= OUTPUT_VARIABLE roots)
if(WIN32)
  write_names(nlpml.def "EXPORTS\n" "  " "" "")
  target_sources(nlpml PRIVATE ${PROJECT_BINARY_DIR}/nlpml.def)
  # The same name as cargo's, with every compiler.
  set_target_properties(nlpml PROPERTIES PREFIX "")
  # So that it needs no DLL of MinGW's beside it.
  target_link_options(nlpml PRIVATE $<$<C_COMPILER_ID:GNU>:-static-libgcc>)
  set(wishes --gc-sections --strip-debug)
elseif(APPLE)
  write_names(exported.txt "" _ "" "")
  target_link_options(nlpml PRIVATE LINKER:-exported_symbols_list,${PROJECT_BINARY_DIR}/exported.txt)
  set(wishes -dead_strip)
else()
  write_names(exported.map "{ global:\n" "  " ";" "local: *; };\n")
  list(JOIN roots , all_roots)
  target_link_options(nlpml PRIVATE LINKER:--version-script=${PROJECT_BINARY_DIR}/exported.map LINKER:${all_roots})
  # Without nodelete, the destructors of thread-local values would outlive the code after `dlclose`.
  set(wishes -z,nodelete -z,defs -z,noexecstack --gc-sections --strip-debug)
endif()
if(NOT MSVC)
  foreach(flag ${wishes})
    string(MAKE_C_IDENTIFIER NLPML_LINKER_TAKES_${flag} is_taken)
    check_linker_flag(C LINKER:${flag} ${is_taken})
    if(${is_taken})
      target_link_options(nlpml PRIVATE LINKER:${flag})
    endif()
  endforeach()
endif()

# An archive can hide its symbols only if it is merged into one object, which not every linker can do.
if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF AND CMAKE_OBJCOPY)
  execute_process(COMMAND ${CMAKE_C_COMPILER} -print-prog-name=ld.bfd
    OUTPUT_VARIABLE gnu_linker OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  foreach(linker ${gnu_linker} ${CMAKE_LINKER})
    execute_process(COMMAND ${linker} --force-group-allocation --version RESULT_VARIABLE failure OUTPUT_QUIET ERROR_QUIET)
    if(NOT failure AND NOT merging_linker)
      set(merging_linker ${linker})
    endif()
  endforeach()
endif()
if(merging_linker)
  set(object ${PROJECT_BINARY_DIR}/nlpml.o)
  add_custom_command(OUTPUT ${object}
    COMMAND ${merging_linker} -r --gc-sections --force-group-allocation ${roots} ${cargo_archive} -o ${object}
    COMMAND ${CMAKE_OBJCOPY} --keep-global-symbols=${symbols} --strip-debug -R .llvmbc -R .llvmcmd ${object}
    DEPENDS ${cargo_archive} ${symbols})
  add_library(nlpml_static STATIC ${object})
else()
  message(STATUS "With this linker, the static library shows Rust's symbols too. The shared one does not.")
  add_library(nlpml_static STATIC ${placeholder})
  add_custom_command(TARGET nlpml_static POST_BUILD
    COMMAND ${CMAKE_COMMAND} -E copy ${cargo_archive} $<TARGET_FILE:nlpml_static>)
endif()
# With Microsoft's compiler, nlpml.lib belongs to the DLL.
set_target_properties(nlpml_static PROPERTIES LINKER_LANGUAGE C OUTPUT_NAME nlpml$<$<BOOL:${MSVC}>:_static>)

foreach(library nlpml nlpml_static)
  add_library(nlpml::${library} ALIAS ${library})
  add_dependencies(${library} nlpml_cargo)
  target_include_directories(${library} INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${library} PRIVATE ${system_libraries})
endforeach()
