"""A model made ready to run: from text or words to tags, lemmas and arcs."""
