"""Sentences, words and their metadata, and the errors that all of Arcloom raises."""
