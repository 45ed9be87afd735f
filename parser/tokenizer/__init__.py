"""From plain text to tokens, sentences, and the words of multiword tokens."""
