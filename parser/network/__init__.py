"""The network at parse time, in compiled integer arithmetic."""
