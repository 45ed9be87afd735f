"""Matching requests in batches of sentences."""
