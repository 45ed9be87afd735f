"""What each way of typing costs: change a dev set throughout, kind by kind, and score a model.

The words of the gold trees change with their text, so that a perfect parser would lose nothing.
"""

import argparse
import random
import re
import textwrap
import unicodedata
from collections.abc import Callable
from pathlib import Path

from arcloom.convert import DataError, Sentence, Word
from arcloom.convert.core.notation import surface
from arcloom.convert.core.sentence import with_attribute, without_attributes
from arcloom.convert.core.surface import change_misc, running_text
from arcloom.convert.trees.word_removal import without_words
from arcloom.parser import Parser, evaluate
from arcloom.parser.models.file import bundled_models
from scripts.benchmarks.measuring import print_header, print_row
from scripts.models.data import part

DEV_SETS = {code: f"{code}_gsd" for code in ("de", "es", "fr", "ja", "ko", "zh")}
DEV_SETS |= {"en": "ewt", "it": "it_parlamint", "pt": "pt_bosque", "ru": "ru_taiga"}
_UNSPACED = ("ja", "zh")
_WIDE = {code: code + 0xFEE0 for code in range(0x21, 0x7F) if chr(code).isalnum()}
Trial = tuple[list[Sentence], str]
Kind = Callable[[list[Sentence], str], Trial]


def _as_typed(gold: list[Sentence]) -> Trial:
    return gold, "".join(running_text(gold))


def _in_forms(change: Callable[[str], str], marks_only: bool = False) -> Kind:
    def kind(gold: list[Sentence], _: str) -> Trial:
        for sentence in gold:
            for token in surface(sentence):
                words = sentence[token.first : token.stop]
                # The words of a contraction are not in the text, and stay as they are.
                if "".join(word.form for word in words) == token.form:
                    for word in (word for word in words if word.upos == "PUNCT" or not marks_only):
                        word.form = change(word.form)
            for place, (position, line) in enumerate(sentence.extras if not marks_only else ()):
                first, form, rest = line.split("\t", 2)
                sentence.extras[place] = position, f"{first}\t{change(form)}\t{rest}"
        return _as_typed(gold)

    return kind


def _marks(old: str, new: str) -> Kind:
    return _in_forms(lambda form: form.translate(str.maketrans(old, new)), marks_only=True)


def _in_text(change: Callable[[str, str], str]) -> Kind:
    return lambda gold, language: (gold, change(_as_typed(gold)[1], language))


def _wrapped(text: str, language: str, divides: bool = False) -> str:
    """Spaces in Chinese and Japanese stay, and so do the Latin words and numbers there."""
    if language in _UNSPACED:
        return re.sub(r"(.{24,}?[^\0-\x7f])(?=[^\0-\x7f])", "\\1\n", text)
    lines = (
        textwrap.fill(part, 60, break_long_words=False, break_on_hyphens=False)
        for part in text.split("\n\n")
    )
    text = "\n\n".join(lines)
    small = "[a-zà-ÿа-я]"
    return (
        re.sub(rf"(?<!\n)\n({small}{{3}})({small}{{3,}}[ ,])", r" \1-\n\2", text)
        if divides
        else text
    )


def _respaced(has_space: Callable[[str, str], bool | None]) -> Kind:
    """`has_space` tells of two tokens whether a space parts them, or None if that stays."""

    def kind(gold: list[Sentence], _: str) -> Trial:
        for sentence in gold:
            tokens = surface(sentence)
            for token, following in zip(
                tokens, [*(token.form for token in tokens[1:]), ""], strict=True
            ):
                if (space := has_space(token.form, following)) is not None:
                    change_misc(
                        sentence, token, lambda misc: without_attributes(misc, "SpaceAfter")
                    )
                    if not space:
                        change_misc(
                            sentence, token, lambda m: with_attribute(m, "SpaceAfter", "No")
                        )
        return _as_typed(gold)

    return kind


def _nouns_as(upos: str, make: Callable[[Word], str]) -> Kind:
    def kind(gold: list[Sentence], _: str) -> Trial:
        chance = random.Random(1)
        for sentence in (sentence for sentence in gold if not sentence.extras):
            for word in sentence:
                if word.upos == upos and chance.random() < 0.03:
                    word.form = make(word)
        return _as_typed(gold)

    return kind


def _quotes(gold: list[Sentence], language: str) -> Trial:
    """Straight ones where the treebank has others, and else curly ones."""
    if language not in ("en", "ko", "ru"):
        return _marks("«»「」“”", '""""""')(gold, language)
    for sentence in gold:
        for word in (word for word in sentence if word.form == '"'):
            word.form = "“" if word.head > sentence.words.index(word) else "”"
    return _as_typed(gold)


def _stressed(form: str) -> str:
    return re.sub("(?<=[а-я]{2})([аеиоуыэюя])", "\\1\u0301", form, count=1)


# These must give the very same analysis.
SAME: dict[str, Kind] = {
    "nfd": _in_forms(lambda form: unicodedata.normalize("NFD", form)),
    "softhyphen": _in_forms(
        lambda form: re.sub(r"(?<=[^\W\d]{3})(?=[^\W\d]{3})", "\xad", form, count=1)
    ),
    "ligature": _in_forms(lambda form: form.replace("fi", "ﬁ").replace("fl", "ﬂ")),
    "stress": _in_forms(_stressed),
    "zerowidth": _in_text(lambda text, _: text.replace(" ", "\u200b")),
}
OTHERS: dict[str, Kind] = {
    "apostrophe": _in_forms(lambda form: re.sub(r"'(?=\w)", "´", form)),
    "wrap": _in_text(_wrapped),
    "pdfhyphen": _in_text(lambda text, language: _wrapped(text, language, divides=True)),
    "marks": _marks("?!():？！（）：", "？！（）：?!():"),
    "period": lambda gold, language: _marks("。、", "．，" if language == "ja" else "．、")(
        gold, language
    ),
    "comma": _marks("，", ","),
    "full width": _in_forms(lambda form: form.translate(_WIDE)),
    "quotes": _quotes,
    "space before marks": _respaced(lambda _, mark: mark in (*".,;:!?。，、",) or None),
    "no space after marks": _respaced(
        lambda mark, word: False if mark in (*",;",) and word[:1].isalpha() else None
    ),
    "url": _nouns_as("PROPN", lambda word: f"https://example.org/a?b={len(word.form)}"),
    "caps": _in_forms(str.upper),
}


def _without_hyphens(sentences: list[Sentence]) -> list[Sentence]:
    copies = [sentence.copy() for sentence in sentences]
    for sentence in copies:
        for word in sentence:
            word.form = word.form.replace("-", "")
        for place, (position, line) in enumerate(sentence.extras):
            first, form, rest = line.split("\t", 2)
            sentence.extras[place] = position, f"{first}\t{form.replace('-', '')}\t{rest}"
    return [without_words(s, [not w.form for w in s]) for s in copies if any(w.form for w in s)]


def scored(parser: Parser, gold: list[Sentence], text: str) -> tuple[float, list[object]]:
    """The LAS, and all that must be the same where spellings mean the same."""
    parsed = parser.parse_text(text)
    analysis: list[object] = [
        (w.lemma, w.upos, w.feats, w.head, w.deprel) for s in parsed for w in s
    ]
    # A hyphen that divided a word may have been taken for a real one, and then the texts differ.
    try:
        return evaluate(gold, parsed).las, analysis
    except DataError:
        return evaluate(_without_hyphens(gold), _without_hyphens(parsed)).las, analysis


def main() -> None:
    """Print a table of the change in LAS, in which `same` stands for the very same analysis."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="laid out as docs/architecture.md describes")
    bundled = [name[:2] for name in bundled_models() if name.endswith("-accurate")]
    parser.add_argument("models", nargs="*", default=bundled, help="NAME, or LANGUAGE=FILE")
    parser.add_argument("--kinds", nargs="+", default=[*SAME, *OTHERS])
    options = parser.parse_args()
    columns = []
    for name in options.models:
        model, language = Parser.load(name.rpartition("=")[2]), name[:2]
        gold, text = _as_typed(part(options.data, DEV_SETS[language], "dev"))
        las, analysis = scored(model, gold, text)
        columns.append([f"{las:.2f}"])
        for kind in options.kinds:
            changed, typed = (SAME | OTHERS)[kind]([sentence.copy() for sentence in gold], language)
            typed_las, found = (las, []) if typed == text else scored(model, changed, typed)
            columns[-1].append(
                "" if not found else "same" if found == analysis else f"{typed_las - las:+.2f}"
            )
    print_header("Kind", *options.models)
    for row in zip(["LAS as typed in the treebank", *options.kinds], *columns, strict=True):
        print_row(*row)


if __name__ == "__main__":
    main()
