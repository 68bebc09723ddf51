#!/usr/bin/env bash
# Installs the package from a wheel or from the git URL into a folder, and tests it. Usage: python.sh PYTHON wheel|git
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
python=$1 site=$PWD/python_$2
rm -rf "$site" "$site.work"
if [[ $2 == wheel ]]; then
    "$python" -m pip wheel --quiet --no-deps --wheel-dir "$site.work" "$root"
    "$python" -m pip install --quiet --no-deps --target "$site" "$site.work"/nlpml-*.whl
    PYTHONPATH=$site "$python" -m pytest -q -p no:cacheprovider "$root/tests/bindings"
    for example in steel echo metamaterial inverse; do
        (cd "$site.work" && PYTHONPATH=$site MPLBACKEND=agg "$python" "$root/bindings/python/examples/$example.py")
    done
else
    # A copy of the compiled dependencies saves minutes, and leaves the library that other tests use alone.
    mkdir "$site.work"
    cp -a "${CARGO_TARGET_DIR:-$root/target}/release" "$site.work"
    CARGO_TARGET_DIR=$site.work "$python" -m pip install --quiet --no-deps --target "$site" "git+file://$root"
    rm -rf "$site.work"
fi
PYTHONPATH=$site "$python" "$root/bindings/python/examples/first.py" | grep -F "$FIRST_OUTPUT"
