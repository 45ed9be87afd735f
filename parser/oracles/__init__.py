"""Checking oracles: on a treebank, on every small tree, and on a user's sequences."""
