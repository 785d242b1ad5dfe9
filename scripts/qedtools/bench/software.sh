#!/bin/sh
# The RUSTC_WRAPPER of `scripts/bench --software`: turns off each RustCrypto crate's processor code.
# Cargo does not notice a change to this file, so remove rust/target/software after one.

case ${CARGO_PKG_NAME-} in
  aes | chacha20 | keccak | poly1305 | polyval | sha2)
    exec "$@" --cfg "${CARGO_PKG_NAME}_backend=\"soft\""
    ;;
  # It has no switch, but under this name the macros of `cpufeatures` detect nothing.
  ml-kem) exec "$@" --cfg miri ;;
  *) exec "$@" ;;
esac
