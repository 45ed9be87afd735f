"""The XML tags of a sentence, kept in its comment `# markup`.

That is a JSON list of pairs: a place, and a tag. The place is the number of words before the tag,
or OUTSIDE for the tags of structures, which stand before the whole sentence.
"""

import bisect
import json
from collections.abc import Iterable, Sequence

from arcloom.convert.core.metadata import comment_value
from arcloom.convert.core.notation import surface
from arcloom.convert.core.sentence import Sentence

OUTSIDE = -1
Mark = tuple[int, str]


def markup_comment(marks: Iterable[Mark]) -> list[str]:
    """The one line, or none."""
    inside = list(marks)
    return [f"# markup = {json.dumps(inside, ensure_ascii=False)}"] if inside else []


def marks_of(sentence: Sentence) -> list[Mark]:
    """A comment that other programs have written in their own way gives none."""
    try:
        marks = json.loads(comment_value(sentence, "markup") or "[]")
        return [(min(int(at), len(sentence)), str(tag)) for at, tag in marks]
    except (ValueError, TypeError, OverflowError):
        return []


def place_marks(sentences: Sequence[Sentence], marks: Iterable[Mark]) -> None:
    """Share out tags, which are given at their offsets, among sentences whose words have theirs.
    An element that starts or ends inside a token takes in all of it."""
    tokens = [(n, token) for n, sentence in enumerate(sentences) for token in surface(sentence)]
    starts = [sentences[n][token.first].start or 0 for n, token in tokens]
    ends = [sentences[n][token.stop - 1].end or 0 for n, token in tokens]
    found, opened = [list[Mark]() for _ in sentences], list[int]()
    for offset, tag in marks if tokens else ():
        if offset == OUTSIDE:
            found[0].append((OUTSIDE, tag))
            continue
        before, after = bisect.bisect_left(starts, offset) - 1, bisect.bisect_right(ends, offset)
        closes = tag.startswith("</")
        if closes and opened and opened.pop() > before:  # it holds no word
            closes = False
        elif not (closes or tag.endswith("/>")):
            opened.append(after)
        if (closes and before >= 0) or after == len(tokens):
            number, token = tokens[min(before, len(tokens) - 1) if closes else -1]
            found[number].append((token.stop, tag))
        else:
            number, token = tokens[after]
            found[number].append((token.first, tag))
    for sentence, sentence_marks in zip(sentences, found, strict=True):
        sentence.comments += markup_comment(sentence_marks)
