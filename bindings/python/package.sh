#!/usr/bin/env bash
# Makes the source package, and a wheel for any Linux with glibc 2.28 or later. Usage: package.sh [FOLDER]
# It needs maturin, cffi and ziglang from pip. Zig links against the old glibc, so no old machine is needed.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
out=$(realpath -m "${1:-$root/build/dist}")
cd "$root"
maturin sdist --out "$out"
# With a folder of its own, since another linker makes cargo compile everything again.
maturin build --release --zig --compatibility manylinux_2_28 --target-dir "${CARGO_TARGET_DIR:-target}/manylinux" --out "$out"
