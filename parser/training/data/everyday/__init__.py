"""Copies of a treebank's trees that look like what users type.

Treebanks have long, edited sentences. People first try short ones, and write chat and headlines.
The transformations use only UD's relations and what the treebank shows of its language.
"""
