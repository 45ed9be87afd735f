"""The running text behind sentences: their tokens, spacing and paragraphs."""
