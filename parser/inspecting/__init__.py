"""The workings of `show`, and of `check` and `convert` on large treebanks."""
