"""The public tools that work on a whole treebank: `write`, `check`, `split` and `grammar`."""
