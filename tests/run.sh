#!/usr/bin/env bash
# Installs what is missing, and runs the linters and every test. With --quick it skips valgrind and the other slow ones.
set -euo pipefail
cd "$(dirname "$0")/.."
source cmake/prerequisites.sh
need_packages build-essential cmake gfortran valgrind shellcheck
need_rust
skip=()
[[ ${1:-} != --quick ]] || skip=(--label-exclude slow)

cargo fmt --check
cargo clippy --locked --all-targets -- -D warnings
shellcheck -x .ci/run ./*/*.sh
cargo test --locked
cmake -B build/tests -DNLPML_TESTS=ON --log-level=WARNING
cmake --build build/tests --parallel "$(nproc)"
ctest --test-dir build/tests --output-on-failure --parallel "$(nproc)" "${skip[@]}"
