"""`scripts/mask`: this processor, less one feature."""
