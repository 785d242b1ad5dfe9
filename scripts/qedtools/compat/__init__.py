"""`scripts/compat`: the listings of what users can rely on."""
