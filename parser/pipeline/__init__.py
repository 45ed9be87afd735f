"""The one pipeline, from any source of text to any sink of parses."""
