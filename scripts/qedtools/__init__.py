"""The implementation of `scripts/check`, `scripts/prove`, `scripts/audit` and `scripts/kat`."""
