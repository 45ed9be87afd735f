"""Rewriting trees by rules in the language of Grew, and the enhanced graphs that rules give."""
