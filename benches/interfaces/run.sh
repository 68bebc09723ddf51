#!/usr/bin/env bash
# Builds the same timing program in each language, and has table.py run them. benches/run.sh calls this.
set -euo pipefail
cd "$(dirname "$0")/../.."
source cmake/prerequisites.sh
need_packages cmake gfortran octave octave-dev
here=$PWD/benches/interfaces prefix=$PWD/build/interfaces/prefix python=$PWD/build/benches/venv/bin/python

cmake -B build/interfaces -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib --log-level=WARNING
cmake --build build/interfaces --target install >/dev/null
cd build/interfaces
flags=(-O2 -Wall -Wextra -Werror -I"$prefix/include" -L"$prefix/lib" "-Wl,-rpath,$prefix/lib" -lnlpml -lm)
cc -o features_c "$here/features.c" "${flags[@]}"
c++ -o features_cpp "$here/features.cpp" "${flags[@]}"
gfortran -o features_fortran "$here/../../bindings/fortran/nlpml.f90" "$here/features.f90" "${flags[@]}"
export OCTAVE_PATH=$prefix/share/nlpml/matlab:$here
octave-cli --quiet --norc --eval nlpml_build
PYTHONPATH=$here/.. "$python" "$here/table.py"
