"""Tagged text: `word/TAG` with any of several separators, perhaps with a lemma too."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from arcloom.convert.core.errors import DataError, quoted
from arcloom.convert.core.sentence import Sentence, place_tags
from arcloom.convert.formats.markup import Structure, tag_in, unescaped
from arcloom.convert.formats.rows import Draft, is_blank, unquoted_line
from arcloom.convert.formats.tagger_tables import cells
from arcloom.convert.formats.tagger_tables.columns import (
    FORM,
    HEAD,
    LEMMA,
    TAG,
    UPOS,
    Columns,
    WordMaker,
)
from arcloom.convert.formats.tagger_tables.inference import inferred_columns
from arcloom.convert.formats.tagger_tables.reader import closes
from arcloom.convert.io.source import Line

SEPARATORS = ("/", "_", "__", "|", "#")
PAIR = (FORM, TAG)
# Where sentences end: with each line; or else at a full stop, with a token or a chunk a line.
LINES, TOKEN_A_LINE, CHUNK_A_LINE = range(3)
_TOKEN = re.compile(r"[^ \t]+")
_CHUNK_BRACKETS = ("[", "]")
_RULER = re.compile(r"^ *={10,} *$", re.MULTILINE)
_LONE_CHUNK = re.compile(r"^\[ (?:[^ \n]{2,} )+\] *\n\s*(?=\S)", re.MULTILINE)
_AROUND = re.compile(r"(?i)(<(?:s|sentence)(?: [^<>]*)?>)(.*?)(</(?:s|sentence)>)?\s*")
_STOPS = frozenset([*".?!。？！।", "?!"])
_MOST_TOKENS, _MOST_PARTS = 600, 6


@dataclass(frozen=True)
class Dialect:
    """How one file writes its tokens, and where its sentences end."""

    separator: str
    columns: Columns = PAIR
    ends: int = LINES

    @property
    def is_usual(self) -> bool:
        """Whether there is nothing to say of it."""
        return (self.columns, self.ends) == (PAIR, LINES) and self.separator in ("/", "_", "|")

    def __str__(self) -> str:
        ending = ", with sentences running over several lines" * (self.ends != LINES)
        return f"tokens of {','.join(self.columns)} parted by {self.separator}{ending}"

    def parts(self, token: str) -> list[str] | None:
        """A token's parts. A separator too many belongs to the form, and then to its lemma."""
        separator, count = self.separator, len(self.columns)
        if count == 2 and self.columns[0] == FORM:
            place = token.rfind(separator, 0, -1)
            is_escaped = place > 1 and token[place - 1] == "\\" and not token[-1].isupper()
            if place <= 0 or is_escaped:
                return None
            return [token[:place].replace("\\/", "/"), token[place + len(separator) :]]
        parts = re.split(rf"(?<!\\){re.escape(separator)}", token)
        spare = len(parts) - count
        if spare < 0:
            return None
        in_lemma = spare // 2 if LEMMA in self.columns else 0
        sizes = [1 + {FORM: spare - in_lemma, LEMMA: in_lemma}.get(n, 0) for n in self.columns]
        ends = itertools.pairwise(itertools.accumulate(sizes, initial=0))
        joined = [separator.join(parts[start:stop]).replace("\\/", "/") for start, stop in ends]
        return joined if joined[self.columns.index(FORM)] else None


def _is_comment(line: str) -> bool:
    if line.startswith("*x*"):  # the Penn Treebank's copyright banner
        return True
    return line.startswith("#") and (
        line[1:2] in (" ", "\t", "") or not re.search("[/_|#]", line[1:])
    )


def _content(line: str) -> str:
    """A line without a spreadsheet's quotation marks around all of it."""
    is_quoted = (
        line[:1] == '"' and re.fullmatch(r'"(?:[^"]|"")+"\t*', line) and line[1] not in "/_|#"
    )
    return unquoted_line(line) if is_quoted else line


def token_lines(sample: str) -> list[list[str]]:
    """The tokens of a sample's first lines, without markup and chunk brackets."""
    lines, count = [], 0
    for line in map(_content, sample.split("\n")):
        if not (_is_comment(line) or _RULER.match(line) or tag_in(line)):
            inner = around[2] if (around := _AROUND.fullmatch(line)) else line
            tokens = [token for token in _TOKEN.findall(inner) if token not in _CHUNK_BRACKETS]
            lines.append(tokens[:_MOST_TOKENS])
            if (count := count + len(tokens)) > _MOST_TOKENS:
                break
    return lines


def find_separator(tokens: list[str]) -> str:
    """The one that most tokens have; of several, that which comes latest in them."""

    def evidence(separator: str) -> tuple[int, int, int]:
        places = [token.rfind(separator, 0, -1) for token in tokens]
        ends = sum(place + len(separator) for place in places if place > 0)
        return sum(place > 0 for place in places), ends, len(separator)

    best = max(SEPARATORS, key=evidence)
    if best == "|":  # Penn's ambiguous tags, as in JJ|NN, come later still
        best = max(("/", "|"), key=lambda mark: (evidence(mark)[0], _tags_after(tokens, mark)))
    return best


def _tags_after(tokens: list[str], separator: str) -> int:
    return sum(cells.is_capital_code(token.rpartition(separator)[2]) for token in tokens)


def find_dialect(sample: str, given: Columns | None = None) -> Dialect:
    """With the `given` columns, or those that the content suggests. Raises DoubtError."""
    lines = token_lines(sample)
    tokens = [token for line in lines for token in line]
    separator = find_separator(tokens)
    split = [[re.split(rf"(?<!\\){re.escape(separator)}", t) for t in line] for line in lines]
    rows = [row for line in split for row in line if len(row) > 1]
    width = min((len(row) for row in rows if all(row)), default=2)
    [(usual, count)] = Counter(map(len, rows)).most_common(1) or [(2, 0)]
    width = usual if count >= 0.8 * len(rows) and len(rows) >= 10 else width
    columns = given or PAIR
    if not given and 2 < width <= _MOST_PARTS and _has_two_annotations(rows, width):
        blocks = [[row for row in line if len(row) == width] for line in split]
        columns = inferred_columns(list(map(list, blocks)), width, has_ids=False)
    return Dialect(separator, columns, _ends(sample, lines, separator))


def _has_two_annotations(rows: list[list[str]], width: int) -> bool:
    """`1/2/CD` alone is a word with a slash. A third part is a tag too, or a lemma."""
    whole = [row for row in rows if len(row) == width]
    return len(whole) > 2 or all(
        cells.is_known_tag(row[1])
        or cells.is_mark(row[0])
        or (len(row[1]) > 1 and cells.resembles(*row[:2]))
        for row in whole
    )


def _ends(sample: str, lines: list[list[str]], separator: str) -> int:
    if _RULER.search(sample) or _LONE_CHUNK.search(sample):
        return CHUNK_A_LINE
    filled = [line for line in lines if line]
    if len(filled) < 2 or sum(len(line) == 1 for line in filled) < 0.95 * len(filled):
        return LINES
    groups = sum(bool(line) and not after for line, after in itertools.pairwise([*lines, []]))
    has_stops = any(line[0].partition(separator)[0] in _STOPS for line in filled)
    return TOKEN_A_LINE if has_stops or 1 < groups < len(filled) or "<" in sample else LINES


class TaggedReader:
    """Reads the lines of one file, at once or in runs that end with a sentence."""

    def __init__(self, path: str, dialect: Dialect, structure: Structure) -> None:
        self.dialect, self.structure, self._path = dialect, structure, path
        self._maker, self._draft = WordMaker(dialect.columns), Draft(path, HEAD in dialect.columns)
        self._is_stopped = self._is_paused = False

    def read(self, lines: Iterable[Line]) -> Iterator[Sentence | DataError]:
        """Sentences, and an error in the place of each bad one."""
        for number, whole in lines:
            line = _content(whole)
            around = _AROUND.fullmatch(line) if line[:1] == "<" else None
            for part in filter(None, around.groups()) if around else [line]:
                yield from self._take(number, part)
        yield from self._finish()

    def _take(self, number: int, line: str) -> Iterator[Sentence | DataError]:
        ends, is_free = self.dialect.ends, not self.structure.is_inside
        if is_blank(line):
            self._is_paused = True
            if is_free and ends != CHUNK_A_LINE:
                yield from self._finish()
        elif tag := tag_in(line):
            if self.structure.ends_sentence(tag, self._draft):
                yield from self._finish()
        elif _RULER.match(line):
            yield from self._finish()
        elif _is_comment(line):
            if self._is_stopped:
                yield from self._finish()
            if line[0] == "#" and self._draft.accepts(number):
                self._draft.sentence.comments.append(line)
        else:
            for token in _TOKEN.findall(line):
                parts = self.dialect.parts(token)
                if parts and ends != LINES and is_free and self._starts_sentence(parts):
                    yield from self._finish()
                if parts or token not in _CHUNK_BRACKETS:
                    self._add(number, token, parts)
            if ends == LINES and is_free:
                yield from self._finish()

    def _starts_sentence(self, parts: list[str]) -> bool:
        """After a full stop; or, in Penn's files, at a capital after a headline's blank line."""
        word, words = self._maker.word(parts), self._draft.sentence.words
        if self._is_stopped:
            return not (word.form in _STOPS or word.xpos == "''" or closes(word.form, words))
        is_capital = word.form.istitle() and word.form != "I" and not word.xpos.startswith("NNP")
        is_open = not words or words[-1].xpos in ("``", ",", "(", "-LRB-")
        return self._is_paused and is_capital and not is_open

    def _add(self, number: int, token: str, parts: list[str] | None) -> None:
        draft = self._draft
        if not draft.started:
            draft.started = True
            draft.sentence.comments += self.structure.take_comments()
        if not draft.accepts(number):
            return
        if parts is None:
            lacks = "no tag" if len(self.dialect.columns) == 2 else "too few parts"
            draft.fail(number, f"the word {quoted(token)} has {lacks}")
            return
        word = self._maker.word(list(map(unescaped, parts)) if self.structure.has_markup else parts)
        if HEAD in self.dialect.columns:
            word.head = draft.head(parts[self.dialect.columns.index(HEAD)], number)
        draft.add_word(number, word)
        self._is_stopped, self._is_paused = self._is_stopped or word.form in _STOPS, False

    def _finish(self) -> Iterator[Sentence | DataError]:
        draft = self._draft
        if draft.started:
            if TAG in self.dialect.columns and UPOS not in self.dialect.columns:
                place_tags(draft.sentence.words)
            self.structure.add_marks(draft.sentence)
            self._draft, self._is_stopped = Draft(self._path, draft.check_heads), False
            yield draft.finish()
