#!/usr/bin/env bash
# Times the library beside NGSolve, Devito, velocity Verlet, MUMPS and LAPACK, and writes the tables and the plot of docs/performance.md.
# With arguments it runs only the cases whose names start with one of them, or the tables named "accuracy", "pulses",
# "interfaces", "rivals", "plates", "solids", "shapes", "spectra", "lattice-scaling" or "scatterers".
set -euo pipefail
cd "$(dirname "$0")/.."
source cmake/prerequisites.sh
need_packages build-essential libmumps-seq-dev libopenblas-dev python3-venv
need_rust

mkdir -p build/benches
cc -O2 -Wall -Wextra -Werror -o build/benches/peer benches/peer.c -lzmumps_seq -lopenblas
# OpenBLAS is left to choose its own fastest kernels.
unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE
python=build/benches/venv/bin/python
if [[ $# == 0 || $1 =~ ^(accuracy|pulses|interfaces)$ ]]; then
    [[ -x $python ]] || python3 -m venv build/benches/venv
    $python -m pip install --quiet ngsolve devito .
fi
[[ $# != 0 && $1 != accuracy ]] || $python benches/accuracy.py
if [[ $# == 0 || $1 == pulses ]]; then
    cc -O3 -march=native -fopenmp -shared -fPIC -Wall -Wextra -Werror -o build/benches/verlet.so benches/verlet.c -lm
    DEVITO_LANGUAGE=openmp DEVITO_LOGGING=ERROR $python -W ignore benches/pulses.py
fi
[[ $# != 0 && $1 != interfaces ]] || benches/interfaces/run.sh
NLPML_PEER=$PWD/build/benches/peer cargo bench --locked --bench compare -- "$@"
