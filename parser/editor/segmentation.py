"""Splitting and joining words, multiword tokens and sentences. The text stays what it was.

New words have no tags, and a word whose head is gone has none.
"""

import itertools
from dataclasses import dataclass

from arcloom.convert.core.errors import UsageError, quoted
from arcloom.convert.core.metadata import renew_text
from arcloom.convert.core.notation import TEXT, has_space_after, surface, text_comment, word_row
from arcloom.convert.core.sentence import (
    BLANK,
    Sentence,
    Word,
    attributes,
    sentence_id,
    with_attribute,
    without_attributes,
)
from arcloom.convert.core.surface import opens_paragraph
from arcloom.parser.editor import marks

_AFTER, _BEFORE = ("SpaceAfter", "SpacesAfter"), ("SpacesBefore",)
# These describe a token as a whole, and are wrong for a part of it.
_OF_WHOLE = ("SpacesInToken", "TokenRange", "Translit", "LTranslit", "CorrectForm")
_CHECKED = "# checked"


@dataclass
class _Token:
    """`line` has the form and the MISC of a multiword token."""

    words: list[Word]
    line: Word | None = None

    @property
    def whole(self) -> Word:
        """What has its form and its spacing."""
        return self.line or self.words[0]


def _move(keys: tuple[str, ...], source: Word, target: Word) -> None:
    """Give one word another's attributes of some kinds, in the place of its own."""
    values = {key: value for key, value in attributes(source.misc).items() if key in keys}
    source.misc = without_attributes(source.misc, *keys)
    items = [without_attributes(target.misc, *keys), *map("=".join, values.items())]
    target.misc = "|".join(item for item in items if item != BLANK) or BLANK


def _glue(word: Word) -> None:
    word.misc = with_attribute(without_attributes(word.misc, *_AFTER), "SpaceAfter", "No")


class Tokens:
    """Those of one or more sentences. While they change, each word knows its head as a word. The
    enhanced graph is dropped, since it belongs to the old words."""

    def __init__(self, *sentences: Sentence) -> None:
        self._tokens, self._root = list[_Token](), Word(BLANK)
        self._heads, self._remarks = dict[int, Word | None](), list[str]()
        for sentence in map(Sentence.without_deps, sentences):
            lines = {first - 1: cells for first, _, cells in sentence.multiword_tokens()}
            for _, first, stop, _ in surface(sentence):
                cells = lines.get(first) if stop > first + 1 else None
                line = Word(cells[1], feats=cells[5], misc=cells[9]) if cells else None
                self._tokens.append(_Token(sentence[first:stop], line))
            heads = dict(enumerate([self._root, *sentence]))
            self._heads |= {
                id(word): heads.get(-1 if word.head is None else word.head) for word in sentence
            }
            self._remarks += [line for _, line in sentence.extras if line.startswith("#")]
        self._words = [word for token in self._tokens for word in token.words]

    def _find(self, number: int) -> tuple[int, _Token, int]:
        """The place of a word's token, that token, and the word's place in it."""
        for place, token in enumerate(self._tokens):
            if number <= len(token.words):
                return place, token, number - 1
            number -= len(token.words)
        raise UsageError("no word follows the last")

    def split_word(self, number: int, forms: list[str], is_multiword: bool) -> None:
        """Into tokens, which must spell it; or into the words of a multiword token."""
        place, token, inner = self._find(number)
        word, whole = token.words[inner], token.whole.form
        if len(forms) < 2:
            raise UsageError("type the parts with spaces between them")
        old, words = word.form, [word, *map(Word, forms[1:])]
        word.form = forms[0]
        marks.mark_columns(word, [])
        marks.clear_tags(word)
        if is_multiword or token.line:
            if not token.line:
                token.line = Word(whole)
                _move((*_AFTER, *_BEFORE, *_OF_WHOLE), word, token.line)
            token.words[inner : inner + 1] = words
            return
        word.misc = without_attributes(word.misc, *_OF_WHOLE)
        _move(_AFTER, word, words[-1])
        rest = old
        for part in words:
            if not rest.startswith(part.form):
                break
            rest = rest.removeprefix(part.form)
            if rest == (rest := rest.lstrip()) and part is not words[-1]:
                _glue(part)
        else:
            if not rest:
                self._tokens[place : place + 1] = [_Token([part]) for part in words]
                return
        raise UsageError(f"these parts do not spell {quoted(old)}: make a multiword token of them")

    def join_words(self, number: int) -> None:
        """A word and the next become one, which takes the place of the higher in the tree."""
        (place, token, inner), (_, following, _) = self._find(number), self._find(number + 1)
        if token is not following and (token.line or following.line):
            raise UsageError("first join or part the words of the multiword token")
        first, second = self._words[number - 1 : number + 1]
        gap = " " * (token is not following and has_space_after(first.misc))
        is_second_higher = any(word is second for word in self._above(first))
        kept, gone = (second, first) if is_second_higher else (first, second)
        kept.form = first.form + gap + second.form
        kept.misc = without_attributes(kept.misc, *_OF_WHOLE)
        _move(*((_BEFORE, first, kept) if is_second_higher else (_AFTER, second, kept)))
        marks.clear_tags(kept)
        self._heads = {key: kept if head is gone else head for key, head in self._heads.items()}
        if token is not following:
            self._tokens[place : place + 2] = [_Token([kept])]
            return
        token.words[inner : inner + 2] = [kept]
        if token.line and len(token.words) == 1:
            _move((*_AFTER, *_BEFORE, *_OF_WHOLE), token.line, kept)
            kept.form, token.line = token.line.form, None

    def _above(self, word: Word) -> list[Word]:
        found: list[Word] = []
        while len(found) < len(self._words) and (head := self._heads.get(id(word))):
            found.append(word := head)
        return found

    def group(self, number: int) -> None:
        """A word's token and the next become one multiword token."""
        place, token, _ = self._find(number)
        if place + 1 == len(self._tokens) or has_space_after(token.whole.misc):
            raise UsageError("a multiword token needs a next token, with no space before it")
        following = self._tokens[place + 1]
        line = Word(token.whole.form + following.whole.form)
        _move(_BEFORE, token.whole, line)
        _move(_AFTER, following.whole, line)
        for word in (words := token.words + following.words):
            word.misc = without_attributes(word.misc, *_AFTER, *_OF_WHOLE[:2])
        self._tokens[place : place + 2] = [_Token(words, line)]

    def ungroup(self, number: int) -> None:
        """The words of a multiword token become tokens."""
        place, token, _ = self._find(number)
        if not token.line or "".join(word.form for word in token.words) != token.line.form:
            raise UsageError("only words that spell their multiword token can be parted: join them")
        for word in token.words:
            _glue(word)
        _move(_BEFORE, token.line, token.words[0])
        _move(_AFTER, token.line, token.words[-1])
        self._tokens[place : place + 1] = [_Token([word]) for word in token.words]

    def sentence(self, comments: list[str], part: slice = slice(None)) -> Sentence:
        """That of all tokens, or of a `part`. It is no longer checked."""
        tokens = self._tokens[part]
        kept = [line for line in comments if not line.startswith(_CHECKED)]
        sentence = Sentence([word for token in tokens for word in token.words], kept)
        numbers = {id(word): number for number, word in enumerate([self._root, *sentence])}
        for word in sentence:
            word.head = numbers.get(id(self._heads.get(id(word))))
            if word.head is None:
                word.deprel = BLANK
                marks.mark_arc(word, "")
        firsts = itertools.accumulate((len(token.words) for token in tokens), initial=0)
        for token, first in zip(tokens, firsts, strict=False):
            if token.line:
                span = f"{first + 1}-{first + len(token.words)}"
                sentence.extras.append((first, word_row(span, token.line)))
        sentence.extras += [(len(sentence), line) for line in self._remarks * (part.stop is None)]
        sentence.number_words()
        renew_text(sentence)
        return sentence

    def split_sentence(self, number: int, comments: list[str], new_id: str) -> list[Sentence]:
        """Before a word."""
        place, _, inner = self._find(number)
        if inner or not place:
            raise UsageError("a new sentence must start at a token after the first")
        second = self.sentence(
            [f"# sent_id = {new_id}"] * bool(sentence_id(comments)), slice(place, None)
        )
        second.comments += [line for line in comments if line.startswith("# lang =")]
        second.comments += [text_comment(second)] * any(map(TEXT.match, comments))
        return [self.sentence(comments, slice(place)), second]


def joined(first: Sentence, second: Sentence) -> Sentence:
    """It has the first's id and root, and the other comments of both."""
    if any(line.lstrip("# ").startswith("newdoc") for line in second.comments):
        raise UsageError("the next sentence belongs to another document")
    second = second.copy()
    if opens_paragraph(second):
        second[0].misc = with_attribute(second[0].misc, "NewPar", "Yes")
    for word in second:
        word.head = word.head or None
    others = [
        line
        for line in second.comments
        if not (TEXT.match(line) or sentence_id([line]) or line in first.comments)
        and not line.lstrip("# ").startswith("newpar")
    ]
    return Tokens(first, second).sentence(first.comments + others)
