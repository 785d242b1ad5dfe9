#!/usr/bin/env bash
# Installed as bin/lean: starts the WebAssembly build of Lean under the Node installed with it.
# With --batch it serves many runs: see server.cjs.
set -eu
prefix=$(dirname "$(dirname "$(realpath "$0")")")

# WebAssembly recurses on Node's own stack, and Lean recurses deeply.
ulimit -S -s "$(ulimit -H -s)"

# Node optimises a function once it has used this budget. A single run can afford only the busiest,
# or it would spend a quarter of its time on that.
script=lean.cjs budget=100000000
if [ "${1-}" = --batch ]; then
    script=server.cjs budget=10000000
    shift
fi

# Few of the functions of Lean ever run, so Node validates each only when it is first called.
LEAN_PATH=$prefix/lib/lean${LEAN_PATH:+:$LEAN_PATH} \
    exec "$prefix/node" --stack-size=200000 --wasm-lazy-validation --wasm-tiering-budget=$budget \
    "$prefix/$script" --threads=1 --tstack=131072 "$@"
