"""Epochs, updates, dev scores and checkpoints."""
