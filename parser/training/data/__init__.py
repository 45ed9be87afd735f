"""Preparing the data: from files to batches."""
