"""Whatever takes sentences takes files, and whatever takes files takes sentences."""

import io
import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from arcloom.convert.core.document import Document
from arcloom.convert.core.errors import wrong_type
from arcloom.convert.core.notation import to_conllu
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.io.inputs import Inputs, OpenFile, as_paths, is_file

Sentences = Inputs | Sentence | Iterable[Sentence] | Iterable[Document]
_ESCAPES = str.maketrans({"(": "-LRB-", ")": "-RRB-", " ": "_"})
_WANTED = "sentences, NLTK's trees, a file's name or an open file"


def is_tree(given: object) -> bool:
    """Whether this is a phrase tree of NLTK's."""
    return hasattr(given, "label") and hasattr(given, "leaves")


def as_sentence(given: Any) -> Sentence:
    """A `Sentence`, or one made of a `conllu.TokenList`."""
    if hasattr(given, "metadata"):
        return Sentence.from_tokenlist(given)
    if not isinstance(given, Sentence):
        raise wrong_type("the data", _WANTED, given)
    return given


def items_of(data: Any) -> Iterator[Any]:
    """The files, trees, sentences or documents that were given, whether one or many."""
    if is_file(data) or is_tree(data) or isinstance(data, Sentence) or hasattr(data, "metadata"):
        return iter([data])
    if isinstance(data, bytes | dict) or not isinstance(data, Iterable):
        raise wrong_type("the data", _WANTED, data)
    return iter(data)


def names_or_sentences(
    data: Any, convert: Callable[[Any], Sentence] = as_sentence
) -> tuple[list[str], Iterator[Sentence]]:
    """The names of files, among which NLTK's trees count; or else the sentences that were given."""
    items = items_of(data)
    for first in items:
        everything = itertools.chain([first], items)
        if is_tree(first):
            return [_in_memory(map(_bracketed, everything), "<trees>")], iter(())
        if is_file(first):
            return as_paths(everything), iter(())
        if isinstance(first, Document):
            everything = itertools.chain.from_iterable(everything)
        return [], map(convert, everything)
    return [], iter(())


def as_files(data: Sentences, text_of: Callable[[Sentence], str] = to_conllu) -> list[str]:
    """Names as they are, and anything else as a file in memory."""
    names, sentences = names_or_sentences(data)
    texts = list(map(text_of, sentences))
    return [_in_memory(texts, "<sentences>")] if texts else names


def _in_memory(texts: Iterable[str], name: str) -> OpenFile:
    return OpenFile(io.StringIO("".join(texts)), name)


def _bracketed(tree: Any) -> str:
    if not is_tree(tree):
        raise wrong_type("each of NLTK's trees", "a Tree", tree)
    pieces, waiting = [], [tree]
    while waiting:
        node = waiting.pop()
        if is_tree(node):
            pieces.append(f" ({str(node.label()).translate(_ESCAPES)}")
            waiting += [None, *node[::-1]]
        elif isinstance(node, tuple):  # a chunk's (word, tag)
            pieces.append(" ({1} {0})".format(*(str(part).translate(_ESCAPES) for part in node)))
        else:
            pieces.append(")" if node is None else f" {str(node).translate(_ESCAPES)}")
    return "".join(pieces)[1:] + "\n"
