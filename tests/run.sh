#!/usr/bin/env bash
# Installs what is missing, and runs the linters and every test. With --quick it skips valgrind and the other slow ones.
set -euo pipefail
cd "$(dirname "$0")/.."
source cmake/prerequisites.sh
need_packages build-essential cmake pkg-config file git gfortran valgrind shellcheck python3-venv \
    octave octave-dev gnuplot-nox fonts-freefont-otf libpetsc-complex-dev openmpi-bin clang-14 lld-14 flang-19
need_rust
tools=$PWD/build/venv/bin
[[ -x $tools/pip ]] || python3 -m venv build/venv
"$tools/pip" install --quiet --requirement tests/requirements.txt
skip=() slow=(--include-ignored)
[[ ${1:-} != --quick ]] || skip=(--label-exclude slow) slow=()

cargo fmt --check
cargo clippy --locked --all-targets -- -D warnings
RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps --document-private-items
git ls-files -z '*.sh' .ci/run | xargs -0 shellcheck -x
git ls-files -z '*.[ch]' '*.[ch]pp' ':!include/nlpml.h' | xargs -0 "$tools/clang-format" --dry-run -Werror
"$tools/ruff" check --no-cache
"$tools/ruff" format --check --no-cache
"$tools/mypy"
"$tools/mh_lint" --brief bindings/matlab benches
"$tools/mh_lint" --brief --octave latest tests/bindings/test_*.m
"$tools/mh_style" --brief bindings/matlab

cargo test --locked -- "${slow[@]}"
cmake -B build/tests -DNLPML_TESTS=ON -DNLPML_PYTHON="$tools/python" --log-level=WARNING
cmake --build build/tests --parallel "$(nproc)"
ctest --test-dir build/tests --output-on-failure --parallel "$(nproc)" "${skip[@]}"
