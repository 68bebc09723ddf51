enable_language(CXX)
set(CMAKE_CXX_STANDARD 17)
set(NLPML_PYTHON python3 CACHE STRING "A Python with the packages of tests/requirements.txt")
include_directories(c)

# Users may also link the shared library that cargo makes by itself.
set(cdylib ${cargo_output}/${CMAKE_SHARED_LIBRARY_PREFIX}nlpml${CMAKE_SHARED_LIBRARY_SUFFIX})
add_silent_test(reload_cdylib reload ${cdylib})
add_test(NAME exported_symbols COMMAND sh -c
  "nm -D --defined-only --format=just-symbols \"$0\" | LC_ALL=C sort | diff \"$1\" -"
  ${cdylib} ${symbols})
add_test(NAME bindings_cover_the_interface COMMAND ${NLPML_PYTHON} ${PROJECT_SOURCE_DIR}/bindings/generator/generate.py --check)

# Six lopsided problems in every language. The C programs write what the others must find.
add_executable(reference bindings/reference.c)
add_executable(same_field_cpp bindings/same_field.cpp)
add_executable(same_field_fortran bindings/same_field.f90)
add_executable(same_field_fortran77 bindings/same_field77.f)
foreach(problem bodies structures solids spectra grids)
  add_executable(${problem} bindings/${problem}.c)
  add_executable(${problem}_cpp bindings/${problem}.cpp)
  add_executable(${problem}_fortran bindings/${problem}.f90)
  add_executable(${problem}_fortran77 bindings/${problem}77.f)
endforeach()
set(followers)
foreach(problem same_field bodies structures solids spectra grids)
  target_link_libraries(${problem}_fortran nlpml_fortran)
  target_include_directories(${problem}_fortran77 PRIVATE ${PROJECT_SOURCE_DIR}/bindings/fortran)
  list(APPEND followers ${problem}_cpp ${problem}_fortran ${problem}_fortran77)
endforeach()
foreach(program reference bodies structures solids spectra grids ${followers})
  target_link_libraries(${program} nlpml m)
  target_compile_options(${program} PRIVATE $<$<COMPILE_LANGUAGE:Fortran>:-ffpe-trap=invalid,zero,overflow -fcheck=bounds>)
  add_silent_test(${program} ${program})
endforeach()

# The module itself is compiled with every run-time check. Its .mod file must not replace the examples' one.
add_executable(checked_fortran ${PROJECT_SOURCE_DIR}/bindings/fortran/nlpml.f90 bindings/checked.f90)
set_target_properties(checked_fortran PROPERTIES Fortran_MODULE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/checked_modules)
target_compile_options(checked_fortran PRIVATE -fcheck=all -O0)
target_link_libraries(checked_fortran nlpml m)
add_silent_test(checked_fortran checked_fortran)

set(fortran ${CMAKE_CURRENT_SOURCE_DIR}/bindings/fortran.sh $<TARGET_FILE_DIR:nlpml>)
add_test(NAME fortran_with_wide_defaults COMMAND ${fortran}
  ${CMAKE_Fortran_COMPILER} -Wall -Wextra -Werror -fcheck=all -fdefault-integer-8 -fdefault-real-8 -fdefault-double-8)
add_test(NAME fortran_with_stack_arrays COMMAND ${fortran} ${CMAKE_Fortran_COMPILER} -O2 -fstack-arrays)
add_test(NAME fortran_with_flang COMMAND ${fortran} flang-new-19 -w)

set(prefix ${CMAKE_CURRENT_BINARY_DIR}/moved_prefix)
add_test(NAME installed_and_moved COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/installed/run.sh ${PROJECT_BINARY_DIR} ${prefix})
add_test(NAME packages_without_petsc COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/installed/plain.sh ${CMAKE_CURRENT_BINARY_DIR}/plain)
add_test(NAME unsuitable_petsc_is_left_out COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/installed/unsuitable_petsc.sh)
add_test(NAME built_with_clang COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/installed/clang.sh)
add_test(NAME octave COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/bindings/octave.sh ${prefix})
foreach(source package wheel tutorials sdist git)
  add_test(NAME python_${source} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/bindings/python.sh ${NLPML_PYTHON} ${source})
endforeach()
set_tests_properties(reference bodies structures solids spectra grids PROPERTIES FIXTURES_SETUP reference)
set_tests_properties(installed_and_moved PROPERTIES FIXTURES_SETUP installed)
set_tests_properties(python_package PROPERTIES FIXTURES_SETUP package PROCESSORS 2)
set_tests_properties(${followers} fortran_with_wide_defaults fortran_with_stack_arrays fortran_with_flang
  PROPERTIES FIXTURES_REQUIRED reference)
set_tests_properties(python_wheel PROPERTIES FIXTURES_REQUIRED "reference;package")
set_tests_properties(python_tutorials PROPERTIES FIXTURES_REQUIRED package)
set_tests_properties(octave PROPERTIES FIXTURES_REQUIRED "reference;installed")
set_tests_properties(installed_and_moved built_with_clang octave python_wheel
  PROPERTIES ENVIRONMENT "FIRST_OUTPUT=${first_output}")
set_tests_properties(python_tutorials python_sdist python_git packages_without_petsc built_with_clang PROPERTIES LABELS slow)
