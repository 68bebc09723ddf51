#!/usr/bin/env bash
# Where pkg-config finds no PETSc, the rest still builds, installs and packs. Usage: plain.sh FOLDER
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
rm -rf "$1"
PKG_CONFIG_LIBDIR=/nonexistent PKG_CONFIG_PATH='' cmake -S "$root" -B "$1" -DNLPML_EXAMPLES=OFF | grep 'PETSc component needs'
cmake --build "$1"
cd "$1"
cpack
tar -tzf nlpml-*.tar.gz >contents.txt
dpkg-deb --contents nlpml_*.deb >>contents.txt
[[ $(grep -c 'include/nlpml.hpp' contents.txt) == 2 ]]
[[ $(grep -c NOTICES.txt contents.txt) == 2 ]]
[[ $(grep -c petsc contents.txt) == 0 ]]
