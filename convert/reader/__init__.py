"""Reading sentences, in a straight line of stages: files, items, sentences."""
