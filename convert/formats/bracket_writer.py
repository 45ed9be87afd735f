"""Writing the phrase tree that a sentence was converted from, on one line."""

from collections.abc import Callable

from arcloom.convert.core.errors import UsageError, log
from arcloom.convert.core.phrase import Phrase
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.trees.word_order import in_text_order, is_in_order, sort_children

_PENN_ESCAPES = str.maketrans({"(": "-LRB-", ")": "-RRB-", " ": "_"})


def _tree_of(sentence: Sentence) -> Phrase:
    if (top := sentence.tree) is None:
        raise UsageError("turning dependencies into brackets needs --projection: ud or syntagrus")
    return top


def _sorted(top: Phrase) -> Phrase:
    if not is_in_order(top):
        sort_children(top := top.copies()[top])
    return top


def _form(leaf: Phrase) -> str:
    return leaf.word.form.translate(_PENN_ESCAPES) if leaf.word else ""


def _plain(top: Phrase) -> str:
    return "".join(top.pieces(_form)) + "\n"


def as_its_tree(sentence: Sentence) -> str:
    """With the children in the tree's own order, which is what a grammar counts."""
    return _plain(_tree_of(sentence))


def to_discbracket(sentence: Sentence) -> str:
    """Each word has its place before it, counted from 0."""
    top = _sorted(_tree_of(sentence))
    places = {leaf: place for place, leaf in enumerate(in_text_order(top))}
    return "".join(top.pieces(lambda leaf: f"{places[leaf]}={_form(leaf)}")) + "\n"


def to_brackets(sentence: Sentence) -> str:
    """Plain brackets, unless they would change the order of the words."""
    top = _sorted(_tree_of(sentence))
    return _plain(top) if is_in_order(top) else to_discbracket(sentence)


def bracket_writer() -> Callable[[Sentence], str]:
    """`to_brackets`, with a warning at the first tree that plain brackets cannot hold."""
    has_warned = False

    def write(sentence: Sentence) -> str:
        nonlocal has_warned
        if not (has_warned or is_in_order(_sorted(_tree_of(sentence)))):
            has_warned = True
            cause = (
                "the tree is discontinuous, and plain brackets would reorder its words. In such "
                "trees each word gets its place, as in (NN 2=dog); --to discbracket numbers all"
            )
            log.warning("%s", sentence.error(cause))
        return to_brackets(sentence)

    return write
