"""Learning a morphology from a dictionary and a treebank. It needs no network."""
