"""Counts and schedules of the AArch64 instructions that the benchmarks execute."""
