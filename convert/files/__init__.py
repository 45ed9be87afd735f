"""Opening inputs and outputs."""
