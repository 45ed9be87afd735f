"""Reports on a whole treebank: its faults, its sizes and its grammar."""
