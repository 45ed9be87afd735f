"""Tables with a word a row, and the parts of `word/TAG`: what their columns mean."""
