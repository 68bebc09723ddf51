#!/usr/bin/env bash
# Cross-builds the library on x86-64 Debian, and runs the C tests under an emulator where there is one.
# It needs micromamba, which fetches a Rust with the other targets. Usage: run.sh [aarch64] [windows] [msvc] [macos]
set -euo pipefail
cd "$(dirname "$0")/../.."
source cmake/prerequisites.sh
work=$PWD/build/platforms
rust=$work/rust
rust_version=1.94.0
(($#)) || set -- aarch64 windows msvc macos

# Builds the C tests into a folder of this name, with these further options for CMake.
build() {
    cmake -B "$work/$1" --log-level=WARNING -DNLPML_C_TESTS=ON -DNLPML_PETSC=OFF -DCMAKE_Fortran_COMPILER=NOTFOUND "${@:2}"
    cmake --build "$work/$1" --parallel "$(nproc)"
}

build_foreign() {
    PATH=$rust/bin:$PATH build "$@" --toolchain "$PWD/tests/platforms/$1.cmake" \
        -DCARGO="$rust/bin/cargo" -DNLPML_CARGO_TARGET_DIR="$work/target"
}

run_tests() {
    ctest --test-dir "$work/$1" --output-on-failure --parallel "$(nproc)" "${@:2}"
}

test_aarch64() {
    need_packages gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
    build_foreign aarch64
    # These are too slow under qemu.
    run_tests aarch64 --exclude-regex '^example_|random_calls_on_(solids|spectra)'
    qemu-aarch64 -L /usr/aarch64-linux-gnu "$work/aarch64/tests/c/portable_fields" compare "$work/fields.bin"
}

test_windows() {
    need_packages gcc-mingw-w64-x86-64 wine wine64
    export WINEPREFIX=$work/wine WINEDEBUG=-all
    wineboot --init
    # A server that ends by itself can do so just as the next test connects.
    wineserver --wait
    wineserver --persistent
    trap 'wineserver --kill' EXIT
    wineboot
    x86_64-w64-mingw32-gcc -shared -Wall -Wextra -Werror tests/platforms/bcryptprimitives.c \
        -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll"
    # conda-forge has no standard library for this target, so cargo compiles one.
    RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_abort build_foreign windows
    run_tests windows
    x86_64-w64-mingw32-objdump -p "$work/windows/bin/nlpml.dll" | sed -n '/Ordinal\/Name Pointer/,/^$/s/.*[0-9]\] //p' |
        LC_ALL=C sort | diff cmake/symbols.txt -
    wine "$work/windows/bin/portable_fields.exe" compare "$work/fields.bin"
}

# Linking would need Microsoft's own libraries. MinGW's headers stand in for theirs.
test_msvc() {
    need_packages clang-19 llvm-19 mingw-w64-x86-64-dev
    PATH=$rust/bin:$PATH TARGET_CC=clang-19 TARGET_AR=llvm-lib-19 TARGET_CFLAGS="--target=x86_64-w64-mingw32" \
        cargo clippy --locked --lib --target x86_64-pc-windows-msvc --target-dir "$work/target" -- -D warnings
}

# Zig brings macOS's headers and the list of its system library's symbols.
test_macos() {
    need_packages clang-19 lld-19 llvm-19 python3-venv
    python3 -m venv "$work/venv"
    "$work/venv/bin/pip" install --quiet --constraint tests/requirements.txt ziglang
    local zig sdk=$work/macos_sdk
    zig=$("$work/venv/bin/python" -c 'import ziglang; print(ziglang.__path__[0])')
    mkdir -p "$sdk/usr/lib"
    ln -sfT "$zig/lib/libc/include/any-macos-any" "$sdk/usr/include"
    for name in System m; do ln -sf "$zig/lib/libc/darwin/libSystem.tbd" "$sdk/usr/lib/lib$name.tbd"; done
    SDKROOT=$sdk build_foreign macos
    llvm-nm-19 --defined-only --extern-only --just-symbol-name "$work/macos/libnlpml.dylib" | sed 's/^_//' |
        LC_ALL=C sort | diff cmake/symbols.txt -
}

need_packages build-essential cmake
need_rust
[[ -x $rust/bin/cargo ]] || micromamba create --yes --quiet --prefix "$rust" --channel conda-forge \
    rust{,-src,-std-{aarch64-unknown-linux-gnu,aarch64-apple-darwin,x86_64-pc-windows-msvc}}="$rust_version"
build native
"$work/native/tests/c/portable_fields" write "$work/fields.bin"
for platform in "$@"; do
    "test_$platform"
    echo "$platform has passed."
done
