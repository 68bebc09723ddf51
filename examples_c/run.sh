#!/usr/bin/env bash
# Builds the library, solves a 2D problem from C, prints its error and draws it. Usage: run.sh [picture.png]
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=cmake/prerequisites.sh
source "$root/cmake/prerequisites.sh"
need_packages build-essential cmake
need_rust

cmake -S "$root" -B "$root/build/examples" --log-level=WARNING
cmake --build "$root/build/examples" --target wave -- --no-print-directory
"$root/build/examples/examples_c/wave" "${1:-wave.png}"
