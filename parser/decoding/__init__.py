"""Search for the best derivation."""
