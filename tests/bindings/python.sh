#!/usr/bin/env bash
# Installs the package into a fresh environment outside the checkout, and runs the first tutorial there.
# From the wheel it also runs the tests, or the other tutorials.
# Usage: python.sh PYTHON package|wheel|tutorials|sdist|git
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
python=$1 dist=$PWD/dist references=$PWD work=$(mktemp -d)
programs=$root/bindings/python
trap 'rm -rf "$work"' EXIT
export MPLBACKEND=agg

package() {
    rm -rf "$dist"
    PATH=$(dirname "$python"):$PATH "$programs/package.sh" "$dist"
    "$python" -m auditwheel show "$dist"/nlpml-*-py3-none-manylinux_2_28_*.whl | tr '\n' ' ' |
        grep -E 'consistent with the +following platform +tag: +"manylinux_2_(17|2[0-8])_'
    "$python" -m zipfile --extract "$dist"/*.whl "$work"
    cmp "$root/NOTICES.txt" "$work"/nlpml-*.dist-info/licenses/NOTICES.txt
    nm -D --defined-only --format=just-symbols "$work"/nlpml/_native/*.so | LC_ALL=C sort | diff "$root/cmake/symbols.txt" -
}

install() {
    "$python" -m venv "$work/venv"
    "$work/venv/bin/pip" install --quiet --no-compile --constraint "$root/tests/requirements.txt" "$@"
    cd "$work"
    venv/bin/python "$programs/tutorials/first_wave.py"
}

# A copy of the compiled dependencies saves minutes, and leaves the library that other tests use alone.
borrow_dependencies() {
    mkdir "$work/target"
    cp -a "${CARGO_TARGET_DIR:-$root/target}/release" "$work/target"
    export CARGO_TARGET_DIR=$work/target
}

case $2 in
package) package ;;
wheel)
    install "$(echo "$dist"/*.whl)[plot]" pytest vtk
    venv/bin/python "$programs/examples/first.py" | grep -F "$FIRST_OUTPUT"
    venv/bin/python "$programs/examples/steel.py"
    venv/bin/python "$programs/examples/manual.py"
    venv/bin/python -W error:::__main__ "$programs/examples/disk_and_crack.py"
    cd "$references"
    "$work/venv/bin/python" -m pytest -q -p no:cacheprovider "$root/tests/bindings"
    ;;
tutorials)
    install "$(echo "$dist"/*.whl)[plot]"
    for tutorial in cracked_plate full_matrix metamaterial inverse; do venv/bin/python "$programs/tutorials/$tutorial.py"; done
    ;;
sdist)
    borrow_dependencies
    "$python" -m build --sdist --outdir "$work" "$root" >/dev/null
    install "$(echo "$work"/nlpml-*.tar.gz)[plot]"
    ;;
git)
    borrow_dependencies
    install "nlpml[plot] @ git+file://localhost$root"
    ;;
*) exit 2 ;;
esac
