"""Requests and rules at work on a corpus: `search` and `rewrite`."""
