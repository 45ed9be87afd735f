"""Words as a model sees them, whether they come from plain, tokenised or tagged text."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from arcloom.convert.sentence import BLANK
from arcloom.parser.compiled.arrays import Bytes, Flags, Ints, workspace
from arcloom.parser.compiled.compiling import kernel
from arcloom.parser.compiled.unicode import lowered
from arcloom.parser.features.interning import copy_bytes
from arcloom.parser.features.tokens import Tokens
from arcloom.parser.tagging.columns import COLUMNS, FORM, LEMMA, Cells, is_blank
from arcloom.parser.text.canonical import canonical_form, may_change
from arcloom.parser.text.classes import Folding, opens
from arcloom.parser.text.lexicon import Lexicon
from arcloom.parser.text.tables import any_of, beyond_ascii, characters, emoji_pattern, is_emoji

_SYMBOL, _PUNCTUATION = "SYM", "PUNCT"
_NO_COLUMNS = (BLANK,) * 4
_MOST_REMEMBERED = 1 << 16
_ABBREVIATION = r"\.(?<=[^\W\d_]\.)\t_\t"


class Respelled(NamedTuple):
    """The same words and types twice: as they are to be written, and as the model sees them."""

    shown: Tokens
    seen: Tokens


class Respeller:
    """Threads may share it. `knows` tells whether the model has a vector for a form; `tags` are
    its universal tags."""

    def __init__(
        self,
        folding: Folding,
        knows: Callable[[str], bool],
        tags: set[str],
        has_lemmas: bool,
        lexicon: Lexicon | None = None,
    ) -> None:
        self._folding, self._knows, self._tags, self._has_lemmas = folding, knows, tags, has_lemmas
        self._smiley = next(filter(knows, characters().smileys), "")
        # The marks that the model does not know, each with one that it knows.
        self.stand_ins: dict[str, str] = {}
        for group in reversed(characters().tokens):
            known = list(filter(knows, group))
            self.stand_ins |= {own: known[0] for own in group[:-1] if known and own not in known}
        in_ascii = [own for own in self.stand_ins if own.isascii()]
        whole_forms = "".join(f"|\\n{re.escape(own)}\\t" for own in in_ascii)
        self._odd_ascii = re.compile(_ABBREVIATION + whole_forms)
        self._suspect_bytes = np.arange(256) >= 0x80
        self._suspect_bytes[list("".join([".", *in_ascii, *folding.members]).encode())] = True
        self._starts = {own[0] for own in self.stand_ins if not own.isascii()}
        listed = lexicon.columns.items() if lexicon else ()
        self._listed = {folding.word(canonical_form(form)): columns for form, columns in listed}
        self._lines: dict[tuple[str, bool, bool], tuple[str, str] | None] = {}

    def form(self, form: str, closes: bool = False) -> str:
        """One word. It `closes` if it is a quotation mark that does."""
        seen = self._folding.word(canonical_form(form), closes)
        if self._smiley and _is_emoji(seen) and not self._knows(seen):
            return self._smiley
        return self.stand_ins.get(seen, seen)

    def pieces(self, types: bytes, cells: Cells) -> bytes:
        """The word types of a text that is canonical and folded already."""
        parts, done = list[bytes](), 0
        for number, line in self._odd_lines(cells).items():
            form = line.partition("\t")[0]
            if seen := self.stand_ins.get(form) or (_is_emoji(form) and self.form(form)):
                parts += types[done : cells.starts[COLUMNS * number]], seen.encode()
                done = cells.starts[COLUMNS * number + 1] - 1
        return b"".join([*parts, types[done:]])

    def words(self, tokens: Tokens, cells: Cells, is_tagged_here: Flags) -> Respelled | None:
        """None if every word is seen as it is. Of the words that the model is to tag, emoji and
        the lexicon's entries get the columns that are known of them."""
        lines = self._odd_lines(cells) | self._listed_lines(tokens)
        if not lines:
            return None
        count, type_of = len(cells.starts) // COLUMNS, tokens.type_of.copy()
        is_odd = np.zeros(count, np.bool_)
        is_odd[list(lines)] = True
        words = np.flatnonzero(is_odd[type_of])
        closing = self._closing(tokens, lines)
        keys = 4 * type_of[words] + 2 * closing[words] + is_tagged_here[words]
        numbers, added = dict[int, int](), list[tuple[str, str]]()
        for key in dict.fromkeys(keys.tolist()):
            new = self._respelled(lines[key >> 2], bool(key & 2), bool(key & 1))
            numbers[key] = count + len(added) if new else key >> 2
            added += [new] if new else []
        if not added:
            return None
        type_of[words] = [numbers[key] for key in keys.tolist()]
        texts = (
            "".join(side).encode("utf-8", "surrogatepass") for side in zip(*added, strict=True)
        )
        return Respelled(*(Tokens(tokens.types + own, type_of, tokens.starts) for own in texts))

    def _odd_lines(self, cells: Cells) -> dict[int, str]:
        """The types that may change, by their numbers."""
        numbers = workspace.array("odd types", (len(cells.starts),), np.int32)
        output = workspace.array("odd lines", (len(cells.text),), np.uint8)
        if not (size := _suspects(cells, self._suspect_bytes, numbers, output)):
            return {}
        text = "\n" + output[:size].tobytes().decode("utf-8", "surrogatepass")
        beyond = beyond_ascii(text)
        odd = {own for own in beyond if may_change(own) or own in self._starts or is_emoji(own)}
        odd |= self._folding.present(text, beyond)
        found = [*re.finditer(f"{any_of(odd)}.*", text)] if odd else []
        found += self._odd_ascii.finditer(text)
        lines, place, done = {}, -1, 0
        for start in sorted({text.rfind("\n", 0, own.end()) + 1 for own in found}):
            place, done = place + text.count("\n", done, start), start
            lines[int(numbers[place])] = text[start : text.index("\n", start)]
        return lines

    def _listed_lines(self, tokens: Tokens) -> dict[int, str]:
        text = tokens.types.decode("utf-8", "surrogatepass") if self._listed else ""
        return {
            number: line
            for number, line in enumerate(text.split("\n")[:-1])
            if (form := line.partition("\t")[0]) in self._listed or lowered(form) in self._listed
        }

    def _closing(self, tokens: Tokens, lines: dict[int, str]) -> Flags:
        """Which words are quotation marks that need a direction, and close."""
        closing, undirected = np.zeros(len(tokens.type_of), np.bool_), self._folding.undirected
        marks = [number for number, line in lines.items() if line.partition("\t")[0] in undirected]
        if marks:
            firsts = [
                line[:1] for line in tokens.types.decode("utf-8", "surrogatepass").split("\n")
            ]
            words = np.flatnonzero(np.isin(tokens.type_of, marks))
            closing[words] = list(_closes(words.tolist(), tokens.type_of, tokens.starts, firsts))
        return closing

    def _respelled(self, line: str, closes: bool, is_tagged_here: bool) -> tuple[str, str] | None:
        if (key := (line, closes, is_tagged_here)) in (lines := self._lines):
            return lines[key]
        form, *given = line.split("\t")
        seen, shown = self.form(form, closes), given
        if is_tagged_here:
            known = self._columns(canonical_form(form), seen)
            shown = [new if old == BLANK else old for old, new in zip(given, known, strict=True)]
        # The lemma of a mark would only repeat it, and the model knows it by its stand-in.
        lemma = shown[0] if shown[0] == BLANK else self.form(shown[0], closes)
        new = ("\t".join([form, *shown]) + "\n", "\t".join([seen, lemma, *shown[1:]]) + "\n")
        if len(lines) >= _MOST_REMEMBERED:
            self._lines = lines = {}
        lines[key] = None if new == (line + "\n",) * 2 else new
        return lines[key]

    def _columns(self, form: str, seen: str) -> Sequence[str]:
        """The LEMMA, UPOS, XPOS and FEATS that are known without the model."""
        folded = self._folding.word(form)
        if listed := self._listed.get(folded) or self._listed.get(lowered(folded)):
            return listed
        is_picture = _is_emoji(form)
        if (
            self._has_lemmas
            and form[-1:] == "."
            and form[0].isalpha()
            and not self._knows(lowered(seen))
        ):
            return (
                form,
                BLANK,
                BLANK,
                BLANK,
            )  # an edit would make Figust of Fig., as it does of Aug.
        if not is_picture and (seen == form or any(map(str.isalnum, form))):
            return _NO_COLUMNS
        tag = _SYMBOL if is_picture else _PUNCTUATION if form in self.stand_ins else BLANK
        return (
            form if self._has_lemmas else BLANK,
            tag if tag in self._tags else BLANK,
            BLANK,
            BLANK,
        )


def _is_emoji(form: str) -> bool:
    return any(map(is_emoji, form[:3])) and not emoji_pattern().sub("", form)


def _closes(words: list[int], type_of: Ints, starts: Ints, firsts: list[str]) -> Iterator[bool]:
    """For some quotation marks, given the first character of each word type."""
    is_open, last_sentence = False, -1
    for word, sentence in zip(words, np.searchsorted(starts, words, "right").tolist(), strict=True):
        before = firsts[type_of[word - 1]] if word > starts[sentence - 1] else ""
        after = firsts[type_of[word + 1]] if word + 1 < starts[sentence] else ""
        is_open = opens(before, after, is_open and sentence == last_sentence)
        last_sentence = sentence
        yield not is_open


@kernel
def _suspects(cells: Cells, is_suspect: Flags, numbers: Ints, output: Bytes) -> int:
    """Copy the lines whose form or lemma has a suspect byte, and note their numbers."""
    count = size = 0
    for word_type in range(len(cells.starts) // COLUMNS):
        first, found = word_type * COLUMNS, False
        last = FORM if is_blank(cells, first + LEMMA) else LEMMA
        for byte in cells.text[cells.starts[first] : cells.starts[first + last + 1]]:
            found |= is_suspect[byte]
        if found:
            begin, stop = cells.starts[first], cells.starts[first + COLUMNS]
            size = copy_bytes(output, size, cells.text, begin, stop)
            numbers[count], count = word_type, count + 1
    return size
