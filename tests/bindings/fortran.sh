#!/usr/bin/env bash
# Compiles the module and its tests with another compiler or other flags, and runs them among the reference files.
# Usage: fortran.sh LIBRARY_FOLDER COMPILER [FLAGS...]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
library=$1 compiler=("${@:2}") work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp ./*.txt "$work"
cd "$work"
"${compiler[@]}" -c "$here/../../bindings/fortran/nlpml.f90"
for program in same_field bodies structures solids spectra grids checked; do
    "${compiler[@]}" "$here/$program.f90" nlpml.o -L"$library" -lnlpml -o "$program"
    LD_LIBRARY_PATH=$library "./$program"
done
