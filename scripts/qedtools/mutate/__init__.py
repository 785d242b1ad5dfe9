"""`scripts/mutate`: shows that the proofs refuse faulty Rust and accept harmless edits."""
