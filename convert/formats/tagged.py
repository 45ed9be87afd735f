"""Tagged text: `word/TAG`, `word_TAG` or `word|TAG`, a sentence a line."""

import itertools
import re
from collections.abc import Iterable, Iterator

from arcloom.convert.errors import DataError, quoted
from arcloom.convert.files.source import Line
from arcloom.convert.formats.rows import Draft, is_blank
from arcloom.convert.sentence import Sentence, Word, place_tags

NO_TAGS = "Arcloom parses tagged text, such as The/DT cat/NN, and does not tag: run a tagger first"
_SEPARATORS = "/_|"
_TOKEN = re.compile(r"[^ \t]+")
_CHUNK_BRACKETS = ("[", "]")
_RULER = re.compile(r"^ *={10,} *$", re.MULTILINE)
_LONE_CHUNK = re.compile(r"^\[ (?:[^ \n]{2,} )+\] *\n(?=[^\n])", re.MULTILINE)
_FINAL_TAG, _CLOSING_TAGS = ".", ("''", ")", "-RRB-", ".")


def _is_comment(line: str) -> bool:
    return line.startswith("#") and (line[1:2] in (" ", "\t", "") or not re.search("[/_|]", line))


def find_separator(sample: str) -> tuple[str, float]:
    """The separator that a sample of text uses, and the share of its tokens that have one."""
    lines = (
        line for line in sample.split("\n") if not _is_comment(line) and not _RULER.match(line)
    )
    found = (token for line in lines for token in _TOKEN.findall(line))
    tokens = [token for token in itertools.islice(found, 2000) if token not in _CHUNK_BRACKETS]

    def evidence(separator: str) -> tuple[int, int]:
        places = [token.rfind(separator, 0, -1) for token in tokens]
        return sum(place > 0 for place in places), sum(places)

    best = max(_SEPARATORS, key=evidence)
    return best, evidence(best)[0] / max(len(tokens), 1)


def read_tagged(lines: Iterable[Line], path: str, sample: str) -> Iterator[Sentence | DataError]:
    """Sentences, and an error in the place of each bad one.

    The Penn Treebank's own tagged files put each chunk on its own line. In such a file a sentence
    ends at a blank line, a ruler or a full stop.
    """
    separator = find_separator(sample)[0]
    wrapped = bool(_RULER.search(sample) or _LONE_CHUNK.search(sample))
    draft, stopped = Draft(path, check_heads=False), False
    for number, line in itertools.chain(lines, [(0, "")]):
        is_break = is_blank(line) or bool(_RULER.match(line))
        tokens = [] if is_break or _is_comment(line) else _TOKEN.findall(line)
        closes = bool(tokens) and tokens[0].rpartition(separator)[2] in _CLOSING_TAGS
        if draft.started and (is_break or not wrapped or (stopped and not closes)):
            place_tags(draft.sentence.words)
            yield draft.finish()
            draft = Draft(path, check_heads=False)
        if is_break or not draft.accepts(number):
            continue
        if tokens:
            draft.started = True
            _add_words(draft, number, tokens, separator)
            tags = [word.xpos for word in draft.sentence.words[-3:]]
            stopped = _FINAL_TAG in tags and tags[-1] in _CLOSING_TAGS
        else:
            draft.sentence.comments.append(line)


def _add_words(draft: Draft, number: int, tokens: list[str], separator: str) -> None:
    words = draft.sentence.words
    for token in tokens:
        place = token.rfind(separator, 0, -1)
        if place > 0 and (token[place - 1] != "\\" or place == 1 or token[-1].isupper()):
            words.append(Word(token[:place].replace("\\/", "/"), xpos=token[place + 1 :]))
        elif token not in _CHUNK_BRACKETS:
            draft.fail(number, f"the word {quoted(token)} has no tag. {NO_TAGS}")
    draft.word_lines += [number] * (len(words) - len(draft.word_lines))
