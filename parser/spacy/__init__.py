"""Arcloom as a spaCy component, tokenizer and pipeline."""
