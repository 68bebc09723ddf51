#!/usr/bin/env bash
# Starts a program on some ranks of this machine, with Open MPI. Usage: launch.sh RANKS PROGRAM [ARGUMENTS...]
set -euo pipefail
options=(--oversubscribe --mca btl "self,vader")
((EUID != 0)) || options+=(--allow-run-as-root)
OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 exec mpirun "${options[@]}" -n "$@"
