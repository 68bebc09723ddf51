#!/usr/bin/env bash
# Clang with an lld that cannot merge an archive builds both libraries, with GNU's linker beside it and without.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
exported() { nm --defined-only --extern-only --format=just-symbols "$@" | grep . | LC_ALL=C sort; }

# Usage: build_with COMPILER
build_with() {
    rm -rf "$work/build"
    cmake -S "$root" -B "$work/build" -DCMAKE_C_COMPILER="$1" -DCMAKE_LINKER="$(command -v ld.lld-14)" \
        -DCMAKE_SHARED_LINKER_FLAGS=-fuse-ld=lld -DCMAKE_Fortran_COMPILER=NOTFOUND -DNLPML_PETSC=OFF >"$work/log"
    cmake --build "$work/build" --target first nlpml_static >/dev/null
    "$work/build/examples_c/first" | grep -F "$FIRST_OUTPUT"
    diff "$root/cmake/symbols.txt" <(exported --dynamic "$work/build/libnlpml.so")
    "$1" -fuse-ld=lld -I"$root/include" "$root/examples_c/first.c" "$work/build/libnlpml.a" -lm -o "$work/static"
    "$work/static" | grep -F "$FIRST_OUTPUT"
}

build_with clang-14
diff "$root/cmake/symbols.txt" <(exported "$work/build/libnlpml.a")

cat >"$work/clang" <<'END'
#!/bin/sh
[ "$1" != -print-prog-name=ld.bfd ] || exec echo no-such-linker
exec clang-14 "$@"
END
chmod +x "$work/clang"
build_with "$work/clang"
grep "the static library shows Rust's symbols" "$work/log"
