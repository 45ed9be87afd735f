"""After parsing, a verb's person and number are made to agree with its subject.

In *du gehst*, *gehst* is second person. A clause without a subject may be an imperative.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import IntRows, Ints, ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.tagger.columns import COLUMNS, UNCHANGED, Cells
from arcloom.parser.tagger.edits import rule_for
from arcloom.parser.tagger.morphology.grammar import FINITE, Analysis
from arcloom.parser.tagger.morphology.lookup import OF_SUBJECT, Spelling, Tables, spell
from arcloom.parser.tagger.morphology.record import VERBS
from arcloom.parser.tagger.morphology.verb_forms import (
    AGREEMENTS,
    FIRST_PRONOUN,
    IMPERATIVE,
    NOTHING,
    POLITE_IMPERATIVE,
    THIRD_PERSON,
)

_OTHER, _SUBJECT, _STAND_IN, _AUXILIARY, _CONJUNCT, _MAIN, _EXPLETIVE = range(7)
_ROLES = {
    "nsubj": _SUBJECT, "csubj": _STAND_IN, "expl:subj": _STAND_IN, "expl": _EXPLETIVE,
    "aux": _AUXILIARY, "cop": _AUXILIARY, "conj": _CONJUNCT,
    "root": _MAIN, "parataxis": _MAIN, "ccomp": _MAIN,
}  # fmt: skip
_FINITE, _NOT_FINITE, _CLITIC, _REFLEXIVE, _NOUN, _OPENER = range(1, 7)
_KINDS = {"NOUN": _NOUN, "PROPN": _NOUN}
_KINDS |= dict.fromkeys(("PUNCT", "CCONJ", "INTJ"), _OPENER)
# How a language shows that a verb, which could be another form too, is an imperative.
SIGNS = ("", "no subject", "clitics", "exclamation")
_NO_SUBJECT, _CLITICS = 1, 2
# A subject with which any form agrees.
_ANY = _AGREEMENTS = len(AGREEMENTS)
_AGREEMENT, _CARRIER, _IS_COORDINATED = range(3)
_NONE = -1
_EXCLAMATION, _QUESTION, _HYPHEN = b"!?-"


class Syntax(NamedTuple):
    """The role of each label, the kind of each analysis, and the number of the language's sign."""

    roles: Ints
    kinds: Ints
    sign: int


class Parse(NamedTuple):
    """Sentences with each word's type, analysis, head and label."""

    types: Cells
    starts: Ints
    type_of: Ints
    analyses: Ints
    heads: Ints
    labels: Ints


def make_syntax(labels: Sequence[str], analyses: Sequence[Analysis], sign: str) -> Syntax:
    """The labels may have subtypes, and marks of lifting."""
    names = (re.split(r"[^\w:]", label)[0] for label in labels)
    roles = ints(_ROLES.get(name, _ROLES.get(name.partition(":")[0], _OTHER)) for name in names)
    kinds = ints(_kind(upos, feats) for upos, _, feats in analyses)
    return Syntax(roles, kinds, SIGNS.index(sign) if sign in SIGNS else 0)


def _kind(upos: str, feats: str) -> int:
    if upos in VERBS:
        return _FINITE if FINITE in feats else _NOT_FINITE
    if upos == "PRON" and (
        "Clitic=Yes" in feats or "PrepCase=Npr" in feats or "Case=Dat|" in feats
    ):
        return _REFLEXIVE if "Person=3" in feats and "Reflex=Yes" in feats else _CLITIC
    return _KINDS.get(upos, _OTHER)


def agreements_of(tables: Tables, syntax: Syntax, parse: Parse, spelling: Spelling) -> Ints:
    """One for each word."""
    agreements = np.zeros(len(parse.heads), np.int32)
    _agree(tables, syntax, parse, spelling, np.empty((len(agreements), 3), np.int32), agreements)
    return agreements


@routine
def _of_pronoun(tables: Tables, parse: Parse, word: int, spelling: Spelling) -> int:
    size = spell(tables, parse.types, parse.type_of[word], spelling)
    agreement = FIRST_PRONOUN + rule_for(tables.editor, OF_SUBJECT, 0, spelling.lower, 0, size)
    return agreement if FIRST_PRONOUN <= agreement < _AGREEMENTS else _ANY


@routine
def _survey(
    tables: Tables,
    syntax: Syntax,
    parse: Parse,
    first: int,
    stop: int,
    spelling: Spelling,
    clauses: IntRows,
) -> None:
    """Note for each predicate the person of its subject, and the auxiliary that is to show it."""
    for word in range(first, stop):
        clauses[word, _AGREEMENT], clauses[word, _CARRIER] = NOTHING, _NONE
        clauses[word, _IS_COORDINATED] = 0
    for word in range(stop - 1, first - 1, -1):
        head, role = first + parse.heads[word] - 1, syntax.roles[parse.labels[word]]
        if head < first or role == _OTHER:
            continue
        kind, carrier = syntax.kinds[parse.analyses[word]], clauses[head, _CARRIER]
        if role == _CONJUNCT:
            clauses[head, _IS_COORDINATED] = 1
        elif role == _SUBJECT:
            agreement = (
                THIRD_PERSON if kind == _NOUN else _of_pronoun(tables, parse, word, spelling)
            )
            agreement = _ANY if clauses[word, _IS_COORDINATED] else agreement
            other = clauses[head, _AGREEMENT]
            if other % _ANY < FIRST_PRONOUN or FIRST_PRONOUN <= agreement < other:
                clauses[head, _AGREEMENT] = agreement
        elif role == _STAND_IN or (role == _EXPLETIVE and syntax.sign == _NO_SUBJECT):
            clauses[head, _AGREEMENT] = max(clauses[head, _AGREEMENT], THIRD_PERSON)
        elif role == _AUXILIARY and (kind == _FINITE or (kind == _NOT_FINITE and carrier == _NONE)):
            clauses[head, _CARRIER] = word


@routine
def _final_mark(syntax: Syntax, parse: Parse, word: int, stop: int) -> int:
    """The first exclamation or question mark after a word, or 0."""
    for later in range(word + 1, stop):
        if syntax.kinds[parse.analyses[later]] == _OPENER:
            mark = parse.types.text[parse.types.starts[parse.type_of[later] * COLUMNS]]
            if mark == _EXCLAMATION or mark == _QUESTION:
                return int(mark)
    return 0


@routine
def _by_clitic(
    tables: Tables, syntax: Syntax, parse: Parse, verb: int, first: int, spelling: Spelling
) -> int:
    """What the pronoun after a finite verb shows, whatever relation the parse gives it."""
    word = verb + 1
    kind, cell = syntax.kinds[parse.analyses[word]], parse.type_of[word] * COLUMNS
    if first + parse.heads[word] - 1 != verb or kind == _OPENER:
        return NOTHING
    if syntax.sign == _CLITICS and (kind == _CLITIC or kind == _REFLEXIVE):
        return IMPERATIVE if kind == _CLITIC else POLITE_IMPERATIVE
    is_joined = syntax.sign == _NO_SUBJECT and parse.types.text[parse.types.starts[cell]] == _HYPHEN
    is_object = is_joined and _of_pronoun(tables, parse, word, spelling) == _ANY
    return IMPERATIVE if is_object else NOTHING


@routine
def _is_command(syntax: Syntax, parse: Parse, word: int, first: int, stop: int) -> bool:
    """For a finite verb without a subject."""
    kinds = syntax.kinds
    if not syntax.sign or syntax.roles[parse.labels[word]] != _MAIN:
        return False
    mark, opens = _final_mark(syntax, parse, word, stop), word == first
    opens = opens or kinds[parse.analyses[word - 1]] == _OPENER
    if syntax.sign == _NO_SUBJECT:
        return bool(mark != _QUESTION and (opens or parse.heads[word] == 0))
    return opens and mark == _EXCLAMATION


@kernel
def _agree(
    tables: Tables,
    syntax: Syntax,
    parse: Parse,
    spelling: Spelling,
    clauses: IntRows,
    agreements: Ints,
) -> None:
    for sentence in range(len(parse.starts) - 1):
        first, stop = parse.starts[sentence], parse.starts[sentence + 1]
        if first == stop or parse.analyses[first] == UNCHANGED:
            continue
        _survey(tables, syntax, parse, first, stop, spelling, clauses)
        for word in range(first, stop):
            verb = word if clauses[word, _CARRIER] == _NONE else clauses[word, _CARRIER]
            kind, agreement = syntax.kinds[parse.analyses[verb]], clauses[word, _AGREEMENT]
            if kind == _FINITE and syntax.sign and verb + 1 < stop:
                shown = _by_clitic(tables, syntax, parse, verb, first, spelling)
                clauses[word, _AGREEMENT] = agreement = shown if shown else agreement
            if kind == _FINITE and agreement == NOTHING:
                if syntax.roles[parse.labels[word]] == _CONJUNCT and parse.heads[word]:
                    agreement = clauses[first + parse.heads[word] - 1, _AGREEMENT]
                if agreement == NOTHING and _is_command(syntax, parse, verb, first, stop):
                    agreement = IMPERATIVE
                clauses[word, _AGREEMENT] = agreement
            if kind == _FINITE or (kind == _NOT_FINITE and agreement >= FIRST_PRONOUN):
                agreements[verb] = agreement % _ANY
