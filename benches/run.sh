#!/usr/bin/env bash
# Times the library beside MUMPS and LAPACK, and writes the tables and the plot of docs/performance.md.
# With arguments it runs only the cases whose names start with one of them.
set -euo pipefail
cd "$(dirname "$0")/.."
source cmake/prerequisites.sh
need_packages build-essential libmumps-seq-dev libopenblas-dev
need_rust

mkdir -p build/benches
cc -O2 -Wall -Wextra -Werror -o build/benches/peer benches/peer.c -lzmumps_seq -lopenblas
# OpenBLAS is left to choose its own fastest kernels.
unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE
NLPML_PEER=$PWD/build/benches/peer cargo bench --locked --bench compare -- "$@"
