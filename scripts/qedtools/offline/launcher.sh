#!/usr/bin/env bash
# Installed as bin/lean: starts the WebAssembly build of Lean under the Node installed with it.
set -eu
prefix=$(dirname "$(dirname "$(realpath "$0")")")

# WebAssembly recurses on Node's own stack, and Lean recurses deeply.
ulimit -S -s "$(ulimit -H -s)"

# Few of the functions of Lean ever run, so Node validates each only when it is first called. It
# optimises only the busiest, or it would spend a quarter of a run on that.
LEAN_PATH=$prefix/lib/lean${LEAN_PATH:+:$LEAN_PATH} \
    exec "$prefix/node" --stack-size=200000 --wasm-lazy-validation \
    --wasm-tiering-budget=100000000 \
    "$prefix/lean.cjs" --threads=1 --tstack=131072 "$@"
