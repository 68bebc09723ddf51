# Cargo compiles the library into `cargo_archive`, which needs the `system_libraries`.
find_program(CARGO cargo HINTS $ENV{CARGO_HOME}/bin $ENV{HOME}/.cargo/bin $ENV{USERPROFILE}/.cargo/bin REQUIRED)
if(DEFINED ENV{CARGO_TARGET_DIR})
  get_filename_component(default_target_dir $ENV{CARGO_TARGET_DIR} ABSOLUTE)
else()
  set(default_target_dir ${PROJECT_SOURCE_DIR}/target)
endif()
set(NLPML_CARGO_TARGET_DIR ${default_target_dir} CACHE PATH "Where cargo builds")
if(MINGW)
  # Rust's default on Windows suits Microsoft's compiler only.
  set(default_rust_target x86_64-pc-windows-gnu)
elseif(APPLE AND CMAKE_OSX_ARCHITECTURES STREQUAL x86_64)
  set(default_rust_target x86_64-apple-darwin)
elseif(APPLE AND CMAKE_OSX_ARCHITECTURES STREQUAL arm64)
  set(default_rust_target aarch64-apple-darwin)
endif()
set(NLPML_RUST_TARGET "${default_rust_target}" CACHE STRING "Rust's name for the target, unless that is its default")

if(NLPML_RUST_TARGET)
  set(cargo_output ${NLPML_CARGO_TARGET_DIR}/${NLPML_RUST_TARGET}/release)
  # With only the archive to make, cargo needs no linker for the target.
  set(cargo_command ${CMAKE_COMMAND} -E env TARGET_CC=${CMAKE_C_COMPILER} TARGET_AR=${CMAKE_AR}
    ${CARGO} rustc --target ${NLPML_RUST_TARGET} --crate-type staticlib)
elseif(CMAKE_CROSSCOMPILING)
  message(FATAL_ERROR "To cross-compile, set NLPML_RUST_TARGET to Rust's name for the target, such as aarch64-unknown-linux-gnu")
else()
  set(cargo_output ${NLPML_CARGO_TARGET_DIR}/release)
  set(cargo_command ${CARGO} build)
endif()
set(cargo_archive ${cargo_output}/${CMAKE_STATIC_LIBRARY_PREFIX}nlpml${CMAKE_STATIC_LIBRARY_SUFFIX})

add_custom_target(nlpml_cargo ALL
  COMMAND ${cargo_command} --release --locked --lib --target-dir ${NLPML_CARGO_TARGET_DIR}
  BYPRODUCTS ${cargo_archive}
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  USES_TERMINAL)

if(WIN32)
  set(system_libraries advapi32 dbghelp ntdll userenv ws2_32)
elseif(NOT APPLE)
  set(system_libraries pthread ${CMAKE_DL_LIBS} m)
endif()
