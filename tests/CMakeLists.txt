# A C test passes only if it exits with 0 and nothing was printed.
function(add_c_test name)
  add_executable(${name} c/${name}.c)
  target_link_libraries(${name} example_support)
  add_test(NAME ${name} COMMAND ${name} ${ARGN})
  set_tests_properties(${name} PROPERTIES FAIL_REGULAR_EXPRESSION ".")
endfunction()

add_c_test(bad_input)
add_c_test(exact_values ${CMAKE_CURRENT_SOURCE_DIR}/data/exact.csv)
