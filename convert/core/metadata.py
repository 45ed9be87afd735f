"""The comments `sent_id` and `text`, which UD asks of every sentence."""

import itertools
import os
import re
from collections.abc import Iterable, Iterator

from arcloom.convert.core.ids import Ids, as_sent_id
from arcloom.convert.core.notation import TEXT, surface, text_comment
from arcloom.convert.core.sentence import Sentence, without_attributes
from arcloom.convert.core.surface import change_misc, opens_paragraph

_ID = re.compile(r"#\s*sent_id\s*=")


def one_line(text: str) -> str:
    """As a comment can hold it."""
    return " ".join(text.replace("\0", " ").split())


def newdoc(name: str = "") -> str:
    """The line that opens a document, with its id if it has one."""
    name = one_line(name)
    return f"# newdoc id = {name}\n" if name else "# newdoc\n"


def meta_key(name: str) -> str:
    """A column's name as it stands in `# meta::name = value`."""
    return one_line(name.replace("=", " ")).replace(" ", "_")


def comment_value(sentence: Sentence, key: str) -> str:
    """That of the first comment `# key = value`, or the empty string."""
    pairs = (line[1:].partition("=") for line in sentence.comments if key in line)
    return next((value.strip() for name, _, value in pairs if name.strip() == key), "")


def renew_text(sentence: Sentence) -> None:
    """Bring `# text`, if there is one, in line with words that have changed."""
    lines = sentence.comments
    sentence.comments = [text_comment(sentence) if TEXT.match(line) else line for line in lines]


class Naming:
    """Gives the sentences of one run what they lack. With `several` files, numbers get the
    file's name before them, and an id that comes again gets a count after it."""

    def __init__(self, several: bool) -> None:
        self._several, self._seen = several, Ids()

    def named(self, sentences: Iterable[Sentence]) -> Iterator[Sentence]:
        """Those of one file."""
        for number, sentence in enumerate(sentences, 1):
            name = as_sent_id(sentence.id) or str(number)
            if self._several and name.isdigit():
                stem = os.path.basename(sentence.path).partition(".")[0].strip("<>")
                name = f"{as_sent_id(stem)}-{name}"
            if self._several or sentence.id:
                name = self._seen.unique(name)
            lines = sentence.comments[:]
            if name != sentence.id:
                lines = [line for line in lines if not _ID.match(line)]
                at = next((n for n, line in enumerate(lines) if TEXT.match(line)), len(lines))
                lines.insert(at, f"# sent_id = {name}")
            sentence.comments = lines + [text_comment(sentence)] * (not any(map(TEXT.match, lines)))
            yield sentence


def as_one_file(sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """Texts that were parsed one by one each count their sentences from 1, and may end without a
    space. UD allows neither in one file. Sentences that come from a file stay as they are."""
    seen, given = Ids(), itertools.chain(sentences, [None])
    for number, (sentence, following) in enumerate(itertools.pairwise(given), 1):
        assert sentence is not None
        if sentence.path or not sentence.words:
            yield sentence
            continue
        name = old = sentence.id
        if old and not seen.add(old):
            name = seen.unique(str(number) if old.isdecimal() else old)
        last = surface(sentence)[-1] if following and opens_paragraph(following) else None
        is_glued = last is not None and not last.space_after
        if name != old or is_glued:
            sentence = sentence.copy()
            lines = sentence.comments
            sentence.comments = [
                f"# sent_id = {name}" if _ID.match(line) else line for line in lines
            ]
        if last and is_glued:
            change_misc(sentence, last, lambda misc: without_attributes(misc, "SpaceAfter"))
        yield sentence
