"""The formats that single treebanks, or families of them, have made for themselves."""
