"""`scripts/check`: the one test command."""
