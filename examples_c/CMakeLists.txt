add_library(example_support STATIC example.c exact.c)
target_include_directories(example_support PUBLIC .)
target_link_libraries(example_support PUBLIC nlpml m)

# Each example with the name of its output, and the coarsening that lets valgrind finish.
foreach(example wave:wave.png:2 line:line.png:1 cartesian:cartesian.png:4 polar:polar.png:4 callback:callback.png:1
                crack:crack:16 inclusion:inclusion:12 notch:notch:10 grating:grating:150 steel:steel:12)
  string(REPLACE : ";" example ${example})
  list(POP_FRONT example name output coarsening)
  add_executable(${name} ${name}.c)
  target_link_libraries(${name} example_support)
  add_test(NAME example_${name} COMMAND ${name} ${output})
  if(NLPML_TESTS)
    find_program(VALGRIND valgrind REQUIRED)
    add_test(NAME valgrind_${name} COMMAND ${VALGRIND} -q --fair-sched=yes --error-exitcode=1 --leak-check=full
                                           $<TARGET_FILE:${name}> valgrind_${output} ${coarsening})
    set_tests_properties(valgrind_${name} PROPERTIES LABELS slow)
  endif()
endforeach()

add_executable(first first.c)
target_link_libraries(first nlpml m)
add_test(NAME example_first COMMAND first)
set_tests_properties(example_first PROPERTIES PASS_REGULAR_EXPRESSION "${first_output}")

add_executable(shapes shapes.c)
target_link_libraries(shapes nlpml m)
add_test(NAME example_shapes COMMAND shapes)

add_executable(accuracy accuracy.c)
target_link_libraries(accuracy nlpml m)
add_test(NAME example_accuracy COMMAND accuracy)
set_tests_properties(example_accuracy PROPERTIES PASS_REGULAR_EXPRESSION "The cross section is 1.35")
