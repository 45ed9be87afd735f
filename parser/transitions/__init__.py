"""Transition systems and their oracles, compiled."""
