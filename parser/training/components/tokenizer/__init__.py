"""Learning the three parts of the segmenter."""
