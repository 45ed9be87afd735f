"""The rules for trees that the validator of Universal Dependencies checks at its third level.

Each has the name of the validator's test. Relations are written without their subtypes.
"""

from collections.abc import Iterator
from typing import NamedTuple

from arcloom.convert.core.notation import has_space_after
from arcloom.convert.core.sentence import (
    BLANK,
    UNIVERSAL_TAGS,
    Sentence,
    Word,
    attributes,
    relation,
)
from arcloom.convert.core.word import UNIVERSAL_RELATIONS
from arcloom.convert.trees.heads import non_projective


def _only(names: str) -> frozenset[str]:
    return frozenset(names.split())


def _but(names: str) -> frozenset[str]:
    return UNIVERSAL_TAGS - _only(names)


# The relations that a rule is about, and the tags that their dependents may have.
TAG_RULES = {
    "rel-upos-det": (_only("det"), _only("DET PRON")),
    "rel-upos-nummod": (_only("nummod"), _only("NUM NOUN SYM")),
    "rel-upos-advmod": (_only("advmod"), _only("ADV ADJ CCONJ DET PART SYM")),
    "rel-upos-expl": (_only("expl"), _only("PRON DET PART")),
    "rel-upos-aux": (_only("aux"), _only("AUX")),
    "rel-upos-cop": (_only("cop"), _only("AUX PRON DET SYM")),
    "rel-upos-case": (_only("case"), _but("PROPN ADJ PRON DET NUM AUX")),
    "rel-upos-mark": (_only("mark"), _but("NOUN PROPN ADJ PRON DET NUM AUX INTJ")),
    "rel-upos-cc": (_only("cc"), _but("NOUN PROPN ADJ PRON DET NUM VERB AUX INTJ")),
    "rel-upos-punct": (_only("punct"), _only("PUNCT")),
    "upos-rel-punct": (UNIVERSAL_RELATIONS - {"punct", "root"}, _but("PUNCT")),
    "rel-upos-fixed": (_only("fixed"), _but("PROPN")),
    "goeswith-upos": (_only("goeswith"), _only("X")),
}
_ANYWHERE = "goeswith reparandum conj punct "
# The relations of function words, and those that their own dependents may have.
LEAF_RULES = {
    "leaf-mark-case": (_only("mark case"), _only(_ANYWHERE + "advmod obl fixed cc")),
    "leaf-aux-cop": (_only("aux cop"), _only(_ANYWHERE + "fixed cc")),
    "leaf-det": (
        _only("det"),
        _only(_ANYWHERE + "det case advmod obl clf fixed flat compound discourse parataxis cc"),
    ),
    "leaf-clf": (_only("clf"), _only(_ANYWHERE + "advmod obl fixed cc")),
    "leaf-cc": (_only("cc"), _only(_ANYWHERE + "fixed")),
    "leaf-fixed": (_only("fixed"), _only(_ANYWHERE)),
    "leaf-goeswith": (_only("goeswith"), _only("")),
    "leaf-punct": (_only("punct"), _only("punct")),
}
# The relations of which a word has at most one. An outer subject does not count.
SINGLE_RULES = {"too-many-subjects": _only("nsubj csubj"), "too-many-objects": _only("obj")}
OBLIQUE_RULE, TYPO_RULE = "obl-should-be-nmod", "goeswith-missing-typo"
NOMINALS, CLAUSE_SIGNS = _only("NOUN PROPN PRON"), _only("cop nsubj csubj")
ARGUMENTS = _only("nsubj obj iobj obl vocative dislocated expl nmod")
# Those that a parser can keep.
RULES = (*TAG_RULES, *LEAF_RULES, *SINGLE_RULES, OBLIQUE_RULE, TYPO_RULE)
_LEFT_TO_RIGHT = _only("conj fixed flat goeswith appos")


class Breach(NamedTuple):
    """The number of the word at which a rule is broken, and how."""

    rule: str
    word: int
    cause: str


def tag_for_rules(upos: str, feats: str) -> str:
    """The first word of a fixed expression counts as what the whole is."""
    return attributes(feats).get("ExtPos", upos) if "ExtPos" in feats else upos


def is_counted(label: str, relations: frozenset[str]) -> bool:
    """Whether a label counts under one of the SINGLE_RULES."""
    return relation(label) in relations and not label.endswith(":outer")


def breaches(sentence: Sentence) -> Iterator[Breach]:
    """What is `_` breaks no rule."""
    below: list[list[tuple[int, Word]]] = [[] for _ in range(len(sentence) + 1)]
    for number, word in enumerate(sentence, 1):
        if word.head is not None and word.deprel != BLANK:
            below[word.head].append((number, word))
    for number, word in enumerate(sentence, 1):
        yield from _of_word(number, word, [dependent for _, dependent in below[number]])
        yield from _of_dependents(word, below[number])
        yield from _of_broken_word(sentence, number, below[number])
    yield from (Breach("multiple-roots", n, "is a second root") for n, _ in below[0][1:])
    if sentence.has_heads:
        yield from _of_punctuation(sentence)


def _of_word(number: int, word: Word, dependents: list[Word]) -> Iterator[Breach]:
    name, tag = relation(word.deprel), tag_for_rules(word.upos, word.feats)
    kinds = {relation(dependent.deprel) for dependent in dependents}
    if word.upos not in (*UNIVERSAL_TAGS, BLANK):
        yield Breach("unknown-upos", number, f"has the tag {word.upos}, which UD does not have")
    if name not in UNIVERSAL_RELATIONS and name != BLANK:
        yield Breach("unknown-udeprel", number, f"is {name}, which UD does not have")
    for rule, (relations, tags) in TAG_RULES.items():
        is_excused = name == "advmod" and "goeswith" in kinds
        if name in relations and tag in UNIVERSAL_TAGS and tag not in tags and not is_excused:
            yield Breach(rule, number, f"is {name}, but its tag is {tag}")
    if tag == "PROPN" and "fixed" in kinds:
        yield Breach("rel-upos-fixed", number, "is a name, but heads a fixed expression")
    if "goeswith" in kinds and word.upos != BLANK and "Typo=Yes" not in word.feats:
        yield Breach(TYPO_RULE, number, "is broken in parts, but lacks Typo=Yes")
    if word.head is not None and name != BLANK and (word.head == 0) != (name == "root"):
        rule = "root-is-not-0" if word.head else "0-is-not-root"
        yield Breach(rule, number, f"is {name}, and its head is {word.head}")
    if name in _LEFT_TO_RIGHT and (word.head or 0) > number:
        yield Breach(f"right-to-left-{name}", number, f"is {name}, but stands before its head")


def _of_dependents(word: Word, dependents: list[tuple[int, Word]]) -> Iterator[Breach]:
    name, kinds = relation(word.deprel), [relation(word.deprel) for _, word in dependents]
    for rule, relations in SINGLE_RULES.items() if len(dependents) > 1 else ():
        counted = [
            (number, word)
            for number, word in dependents
            if is_counted(word.deprel, relations) and "Subject=Outer" not in word.misc
        ]
        for number, dependent_word in counted[1:]:
            first = f"{counted[0][1].deprel} {counted[0][1].form}"
            yield Breach(
                rule, number, f"is {dependent_word.deprel} of {word.form}, which has the {first}"
            )
    is_plain_nominal = (
        word.upos in NOMINALS and name in ARGUMENTS and CLAUSE_SIGNS.isdisjoint(kinds)
    )
    for (number, dependent_word), kind in zip(dependents, kinds, strict=True):
        if kind == "obl" and is_plain_nominal:
            yield Breach(OBLIQUE_RULE, number, f"is obl of the nominal {word.form}, and not nmod")
        negates = kind == "advmod" and "Polarity=Neg" in dependent_word.feats and name != "punct"
        is_possessed = (
            name == "det" and "Poss=Yes" in word.feats and kind in ("appos", "acl", "nmod")
        )
        for rule, (relations, allowed) in LEAF_RULES.items():
            if name in relations and kind not in allowed and not (negates or is_possessed):
                yield Breach(rule, number, f"is {kind} of {word.form}, which is {name}")


def _of_broken_word(
    sentence: Sentence, number: int, dependents: list[tuple[int, Word]]
) -> Iterator[Breach]:
    """The later parts of a word that was typed with spaces hang on its first part as `goeswith`."""
    parts = [(place, part) for place, part in dependents if relation(part.deprel) == "goeswith"]
    if not parts:
        return
    places = sorted([number, *(place for place, _ in parts)])
    if places != list(range(number, parts[-1][0] + 1)):
        yield Breach("goeswith-gap", number, "is broken in parts that do not follow each other")
    if not all(has_space_after(sentence[place - 1].misc) for place in places[:-1]):
        yield Breach("goeswith-nospace", number, "is broken in parts that no space separates")
    for place, part in parts:
        if part.lemma != BLANK:
            yield Breach("goeswith-lemma", place, "is goeswith, but has a lemma")
        if part.feats != BLANK:
            yield Breach("goeswith-feats", place, "is goeswith, but has features")
        if part.deps not in (BLANK, f"{number}:{part.deprel}"):
            yield Breach("goeswith-edeps", place, "is goeswith, but has other arcs in DEPS")


def _of_punctuation(sentence: Sentence) -> Iterator[Breach]:
    heads = [0, *sentence.heads]
    crossing = non_projective(heads[1:])

    def is_under(word: int, top: int) -> bool:
        while word not in (0, top):
            word = heads[word]
        return word == top

    for mark in (n for n, word in enumerate(sentence, 1) if crossing and word.deprel == "punct"):
        if mark in crossing:
            yield Breach("punct-is-nonproj", mark, "is punctuation, and its arc crosses another")
        for word in crossing:
            left, right = sorted((word, heads[word]))
            is_cause = left < mark < right and not left <= heads[mark] <= right
            if is_cause and not is_under(mark, heads[word]):
                yield Breach("punct-causes-nonproj", mark, f"makes the arc of word {word} cross")
                break
