#!/usr/bin/env bash
# Installs, moves the tree to PREFIX, and builds programs against it from outside the checkout. Usage: run.sh BUILD PREFIX
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
build=$1 prefix=$2 work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cmake --install "$build" --prefix "$work/installed" >/dev/null
rm -rf "$prefix"
mv "$work/installed" "$prefix"
libraries=$(dirname "$(find "$prefix" -name libnlpml.a)")

readelf -d "$libraries/libnlpml.so" | grep -F '[libnlpml.so.1]'
exported() { nm --defined-only --extern-only --format=just-symbols "$@" | grep . | LC_ALL=C sort; }
diff "$root/cmake/symbols.txt" <(exported --dynamic "$libraries/libnlpml.so")
diff "$root/cmake/symbols.txt" <(exported "$libraries/libnlpml.a")

cp "$root"/tests/installed/CMakeLists.txt "$root"/examples_c/first.c "$root"/bindings/{cpp,fortran}/examples/first* "$root"/bindings/petsc/example.c "$work"
cd "$work"
cmake -B build -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
cmake --build build --parallel 2 >/dev/null
read -ra flags < <(PKG_CONFIG_PATH=$libraries/pkgconfig pkg-config --cflags --libs nlpml)
cc first.c "${flags[@]}" -lm -Wl,-rpath,"$libraries" -o build/pkgconfig
for program in c cpp fortran fortran77 static pkgconfig; do
    "build/$program" | grep -F "$FIRST_OUTPUT"
done
test -x build/with_petsc
