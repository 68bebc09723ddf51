#!/usr/bin/env bash
# The figures of docs/petsc.md: a cracked plate at δ/h = 8, on one and two ranks.
set -euo pipefail
cd "$(dirname "$0")/.."
source cmake/prerequisites.sh
need_packages build-essential cmake pkg-config libpetsc-complex-dev openmpi-bin libopenblas-dev
need_rust

cmake -B build/petsc -DNLPML_PETSC=ON --log-level=WARNING
cmake --build build/petsc --target petsc_example
unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE
run() {
    printf '%s on %s: ' "$1" "$2"
    bindings/petsc/launch.sh "$2" build/petsc/bindings/petsc/petsc_example -horizon 8 -k_delta 1 -output build/petsc/plate.vti "${@:3}"
}
run "GMRES, 385² nodes" 1 -side 385
run "GMRES, 385² nodes" 2 -side 385
run "GMRES, 201² nodes" 2 -side 201
run "GMRES, 201² nodes, no crack" 2 -side 201 -intact
run "MUMPS, 201² nodes" 2 -side 201 -ksp_type preonly -ksp_pc_side left -pc_type lu -pc_factor_mat_solver_type mumps
