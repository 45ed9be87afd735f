"""The data of the bundled models: parts of treebanks, and samples of raw text."""

import bisect
import itertools
import lzma
import math
import random
import re
import statistics
import tomllib
from collections import Counter, defaultdict
from pathlib import Path

from arcloom.convert import Sentence, Word, read
from arcloom.convert.core.sentence import BLANK, relation
from arcloom.convert.trees.word_removal import without_words
from arcloom.parser import Parser, rewrite
from arcloom.parser.training.components.endings import first_morpheme, spelled_lemmas

RECIPES = Path(__file__).with_name("recipes")
TREEBANKS = tomllib.loads((RECIPES / "data.toml").read_text())
MODELS = tomllib.loads((RECIPES / "models.toml").read_text())
KINDS, RELEASED = MODELS.pop("kinds"), MODELS.pop("released")
# Sentences are taken in runs, so that a text still reads on.
_RUN, _HELD_OUT = 5, 10
_SHORT_LINE, _UTTERANCE, _CALL = 80, 30, set("?!")
_BETWEEN_SENTENCES = re.compile(r"(?<=[^\W\d]{4}[.!?]) (?=[A-Z])")
_FINAL_MARKS, _LAST = ".!?…", {"SYM": 1, "PUNCT": 2}
# The relations by which a treebank strings sentences together.
_LOOSE = {"root", "parataxis", "conj", "discourse", "vocative", "punct", "dep"}


def sentences_for(data: Path, model: str, role: str) -> list[Sentence]:
    """The sentences of a model's recipe: "train", "dev" or "relabelled".

    Treebanks that are joined by + have the same sentences, and take turns.
    """
    found = []
    for names, words in MODELS[model].get(role, {}).items():
        copies = [
            part(data, name, "dev" if role == "dev" else "train") for name in names.split("+")
        ]
        whole = [
            versions[n % len(versions)] for n, versions in enumerate(zip(*copies, strict=True))
        ]
        chosen = sample(whole, min(words, sum(map(len, whole))) if role == "dev" else words)
        if MODELS[model].get("language") == "multi":
            for sentence in chosen:
                sentence.comments = [line for line in sentence.comments if "lang" not in line[:8]]
                sentence.comments.append(f"# lang = {language_of(names)}")
        found += chosen
    return [without(sentence, MODELS[model].get("without", [])) for sentence in found]


def language_of(treebank: str) -> str:
    """Its code."""
    return TREEBANKS[treebank].get("language", treebank.partition("_")[0])


def part(data: Path, treebank: str, role: str) -> list[Sentence]:
    """The "train", "dev" or "test" sentences of a treebank."""
    entry = TREEBANKS[treebank]
    names = named if isinstance(named := entry.get(role, role), list) else [named]
    sentences = list(read([data / entry["files"].format(name) for name in names]))
    if entry.get("cut"):
        sentences = [
            cut_at_stop for sentence in sentences for cut_at_stop in cut_at_stops(sentence)
        ]
    if "rules" in entry:
        sentences = list(rewrite(RECIPES / entry["rules"], sentences))
    if role == "test" or entry.get("train", "train") != entry.get("dev", "dev"):
        return sentences
    return [
        sentence
        for number, sentence in enumerate(sentences)
        if (number // _RUN % _HELD_OUT == _HELD_OUT // 2) == (role == "dev")
    ]


def cut_at_stops(tree: Sentence) -> list[Sentence]:
    """The sentences of a tree that spans several, as that of a tweet does.

    One ends with a final mark before a capital. Of its words whose heads lie outside it, the root
    or else the first heads the others; symbols and marks come last. If a cut would part a clause,
    no sentence is given.
    """
    ends = [
        number
        for number, (word, following) in enumerate(itertools.pairwise(tree), 1)
        if not word.form.strip(_FINAL_MARKS) and following.form.lstrip("#")[:1].isupper()
    ]
    copy, heads, spans = tree.copy(), tree.heads, list(itertools.pairwise([0, *ends, len(tree)]))
    for first, stop in spans:
        loose = [n for n in range(first, stop) if not first < heads[n] <= stop]
        if any(relation(copy[n].deprel) not in _LOOSE for n in loose):
            return []
        root = min(loose, key=lambda n: (heads[n] > 0, _LAST.get(copy[n].upos, 0)))
        for n in loose:
            copy[n].head, copy[n].deprel = (0, "root") if n == root else (root + 1, copy[n].deprel)
    return [
        without_words(copy, [not first <= place < stop for place in range(len(copy))])
        for first, stop in spans
    ]


def sample(sentences: list[Sentence], words: int) -> list[Sentence]:
    """Random runs of about so many words in all, in their order. With 0, each sentence once."""
    if words > (total := sum(map(len, sentences))):
        return sentences + sample(sentences, words - total)
    starts, chosen, wanted = list(range(0, len(sentences), _RUN)), [], words or math.inf
    random.Random(1).shuffle(starts)
    while starts and wanted > 0:
        chosen.append(start := starts.pop())
        wanted -= sum(map(len, sentences[start : start + _RUN]))
    return [sentence for start in sorted(chosen) for sentence in sentences[start : start + _RUN]]


def raw_text(path: Path, characters: int) -> str:
    """So many characters of a file, or all if that is 0, with blank lines between its lines.

    Of single sentences the longest come first, since they teach most; paragraphs are shuffled. A
    larger sample starts with a smaller one, so what a teacher has labelled of that is kept.
    A negative number takes the characters from the other end.
    """
    lines = _shuffled(path)
    if statistics.median(map(len, lines)) < _SHORT_LINE:
        lines.sort(key=len, reverse=True)
    return _first(lines[:: -1 if characters < 0 else 1], abs(characters))


def conversation(path: Path, characters: int) -> str:
    """The same of a file's questions, exclamations and short lines, which hold its commands."""
    lines = _shuffled(path)
    return _first(
        [line for line in lines if len(line) < _UTTERANCE or _CALL & set(line)], characters
    )


def matching(path: Path, wanted: tuple[str, int]) -> str:
    """The same of the sentences that hold a regular expression."""
    sentences = (part for line in _shuffled(path) for part in _BETWEEN_SENTENCES.split(line))
    return _first(list(filter(re.compile(wanted[0]).search, sentences)), wanted[1])


def with_new_predicates(path: Path, characters: int, tagger: Path, gold: list[Sentence]) -> str:
    """Of so many characters, the shortest sentence for each verb or adjective that the `gold`
    sentences lack, and that the text spells out."""
    known = {(word.upos, first_morpheme(word.lemma)) for sentence in gold for word in sentence}
    words, texts = list[Word](), defaultdict[tuple[str, str], list[str]](list)
    for sentence in Parser.load(tagger).parse_text(raw_text(path, characters), threads=1):
        for word in sentence:
            key = word.upos, first_morpheme(word.lemma)
            if word.upos in ("VERB", "ADJ") and key not in known and key[1] in word.form:
                words.append(word)
                texts[key].append(sentence.text)
    found = (texts[key] for key in sorted(spelled_lemmas(words, known)))
    return "\n\n".join(min(some, key=len) for some in found) + "\n"


def _shuffled(path: Path) -> list[str]:
    with lzma.open(path, "rt", encoding="utf-8") as file:
        lines = [line.strip() for line in file if line.strip()]
    random.Random(1).shuffle(lines)
    return lines


def _first(lines: list[str], characters: int) -> str:
    count = bisect.bisect(list(itertools.accumulate(map(len, lines))), characters or math.inf)
    return "\n\n".join(lines[:count]) + "\n"


def without(sentence: Sentence, parts: list[str]) -> Sentence:
    """A copy that lacks some columns, or the "subtypes" of its relations."""
    sentence = sentence.copy()
    for word in sentence:
        for column in set(parts) - {"subtypes"}:
            setattr(word, column, BLANK)
        if "subtypes" in parts:
            word.deprel = word.deprel.partition(":")[0]
    return sentence


def variants(one: list[Sentence], other: list[Sentence]) -> dict[str, str]:
    """From the same sentences in two scripts: each letter that only the first has, as the other
    mostly writes it."""
    texts = (
        ["".join(word.form for word in sentence) for sentence in copy] for copy in (one, other)
    )
    pairs = Counter(
        pair
        for first, second in zip(*texts, strict=True)
        if len(first) == len(second)
        for pair in zip(first, second, strict=True)
    )
    shared = {second for _, second in pairs}
    found = (pair for pair, _ in reversed(pairs.most_common()))
    return {first: second for first, second in found if first not in shared and first.isalpha()}
