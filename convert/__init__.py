"""Sentences and trees, and every file format."""

from arcloom.convert.document import Document
from arcloom.convert.errors import ArcloomError, DataError, UsageError
from arcloom.convert.inspecting.checking import check
from arcloom.convert.inspecting.grammars import extract_grammar, learn_rules
from arcloom.convert.reading.reader import read
from arcloom.convert.sentence import Sentence, Word
from arcloom.convert.writing import to_frame, write

__all__ = [
    "ArcloomError",
    "DataError",
    "Document",
    "Sentence",
    "UsageError",
    "Word",
    "check",
    "extract_grammar",
    "learn_rules",
    "read",
    "to_frame",
    "write",
]
