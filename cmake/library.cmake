# Cargo builds the library.
find_program(CARGO cargo HINTS $ENV{CARGO_HOME}/bin $ENV{HOME}/.cargo/bin REQUIRED)
if(DEFINED ENV{CARGO_TARGET_DIR})
  get_filename_component(default_target_dir $ENV{CARGO_TARGET_DIR} ABSOLUTE)
else()
  set(default_target_dir ${PROJECT_SOURCE_DIR}/target)
endif()
set(NLPML_CARGO_TARGET_DIR ${default_target_dir} CACHE PATH "Where cargo builds")
set(cargo_output ${NLPML_CARGO_TARGET_DIR}/release)

add_custom_target(nlpml_cargo ALL
  COMMAND ${CARGO} build --release --locked --lib --target-dir ${NLPML_CARGO_TARGET_DIR}
  BYPRODUCTS ${cargo_output}/libnlpml.so ${cargo_output}/libnlpml.a
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  USES_TERMINAL)

add_library(nlpml_cdylib SHARED IMPORTED GLOBAL)
set_target_properties(nlpml_cdylib PROPERTIES
  IMPORTED_LOCATION ${cargo_output}/libnlpml.so
  IMPORTED_NO_SONAME ON
  INTERFACE_INCLUDE_DIRECTORIES ${PROJECT_SOURCE_DIR}/include)
add_dependencies(nlpml_cdylib nlpml_cargo)
