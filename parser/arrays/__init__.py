"""Input and output as bytes and arrays, with no Python object a word."""
