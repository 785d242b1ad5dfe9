"""`scripts/audit`: what the proofs rest on, and whether docs/status.md tells the truth."""
