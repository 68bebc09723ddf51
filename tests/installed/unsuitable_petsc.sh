#!/usr/bin/env bash
# A PETSc that is too old, real or in single precision is left out with its reason, unless the user insists on it.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Usage: configure VERSION "PETSC_USE_ SETTINGS" ON|AUTO
configure() {
    printf 'Name: PETSc\nDescription: a stand-in\nVersion: %s\nCflags: -I%s\n' "$1" "$work" >"$work/PETSc.pc"
    for setting in $2; do echo "#define PETSC_USE_$setting 1"; done >"$work/petscconf.h"
    rm -rf "$work/build"
    PKG_CONFIG_PATH=$work cmake -S "$root" -B "$work/build" -DCMAKE_Fortran_COMPILER=NOTFOUND -DNLPML_PETSC="$3" 2>&1
}

configure 3.16.6 "COMPLEX REAL_DOUBLE" AUTO | grep 'this one is 3.16.6, so it is left out'
configure 3.18.0 "REAL_DOUBLE" AUTO | grep 'this one is real, so it is left out'
configure 3.18.0 "COMPLEX REAL_SINGLE" AUTO | grep 'double precision.*so it is left out'
if configure 3.18.0 "COMPLEX REAL_SINGLE" ON >/dev/null; then exit 1; fi
configure 3.18.0 "COMPLEX REAL_DOUBLE" ON >/dev/null
