"""Rules that cut clitics and contractions, as a language's file lists them."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from arcloom.parser.compiler.arrays import Flags, Ints
from arcloom.parser.compiler.unicode import lowered
from arcloom.parser.languages.facts import Language
from arcloom.parser.tagger.columns import COLUMNS, Cells
from arcloom.parser.tagger.morphology.clitics import CliticCutter
from arcloom.parser.tokenizer.constraints import Constraints

_HYPHENATED = re.compile(r"-(?<=\w-)\w+-\w+")
_WORD_BEFORE = re.compile(r"(?<![\w-])\w+\Z")
_LONGEST_WORD, _MOST_REMEMBERED = 40, 1 << 16


def _word_before(text: str, end: int) -> re.Match[str] | None:
    return _WORD_BEFORE.search(text, max(end - _LONGEST_WORD, 0), end)


def _like(token: str, words: str) -> str:
    """Words between spaces, with a token's capitals and between tabs."""
    if token[0].isupper():
        words = words.upper() if token.isupper() else words.capitalize()
    return words.replace(" ", "\t")


class CliticRules:
    """Threads may share it. Clitics need a `cutter`; all but those that are tokens also need a
    model that `has_multiword` tokens."""

    def __init__(
        self,
        language: Language,
        compiled: Callable[[str], Any],
        cutter: CliticCutter | None,
        has_multiword: bool,
    ) -> None:
        self._cutter, joined = cutter, language.clitics.joined
        self._are_tokens = joined == "as tokens"
        sequences = (
            language.clitics.sequences() if cutter and (has_multiword or self._are_tokens) else []
        )
        language = language if has_multiword else Language()
        self._multiword = [
            (compiled(f"(?i){multiword.token}"), multiword.words)
            for multiword in language.multiword
        ]
        self._governed = [
            (re.compile(rf" {re.escape(rule.token)}(?= )"), rule.words, set(rule.after.split()))
            for rule in (language.governed if cutter else ())
        ]
        self._contractions, self._words = language.contractions, dict[str, str]()
        self._chains = (
            {}
            if joined == "directly"
            else {_hyphenated(sequence): sequence for sequence in sequences}
        )
        spellings = "|".join(map(re.escape, self._chains)).replace("'", "['’]")
        pattern = rf"-(?<=\w-)(?i:{spellings})(?![\w-]|['’]\w)"
        self._chain = re.compile(pattern) if spellings else None
        # The last two bytes of the tokens that may be several words.
        lasts = [
            *self._contractions,
            *("".join(sequence) for sequence in sequences if joined == "directly"),
        ]
        self._is_suspect = np.zeros(1 << 16 if lasts else 0, np.bool_)
        for last in lasts:
            for ending in (last, last.upper()):
                self._is_suspect[int.from_bytes(ending.encode()[-2:])] = True
        self._is_direct = bool(sequences) and joined == "directly"

    def mark(self, text: str, constraints: Constraints) -> dict[int, str]:
        """Apply the rules that look at the text. Give the words of tokens, by where those start."""
        multiword = {}
        for found in _HYPHENATED.finditer(text) if self._multiword else ():
            stem = _word_before(text, found.start())
            for pattern, words in self._multiword if stem else ():
                token = stem and pattern.fullmatch(text, stem.start(), found.end())
                if token and constraints.token(*token.span()):
                    multiword[token.start()] = "\t".join(map(token.expand, words))
        if self._cutter:
            multiword |= self._mark_chains(text, self._cutter, constraints)
            multiword |= self._mark_governed(text, self._cutter, constraints)
        return multiword

    def _mark_chains(
        self, text: str, cutter: CliticCutter, constraints: Constraints
    ) -> dict[int, str]:
        chains = self._chain.finditer(text) if self._chain else ()
        pairs = [(host, chain) for chain in chains if (host := _word_before(text, chain.start()))]
        if not pairs:
            return {}
        hosts = [host[0] for host, _ in pairs]
        wholes = [host[0] + chain[0] for host, chain in pairs]
        multiword = {}
        for (host, chain), is_verb in zip(pairs, cutter.has_verb(hosts, wholes), strict=True):
            sequence = self._chains.get(lowered(chain[0][1:]).replace("’", "'"))
            if not (is_verb and sequence and constraints.is_free(host.start(), chain.end())):
                continue
            if not self._are_tokens:
                constraints.token(host.start(), chain.end())
                multiword[host.start()] = (host[0] + chain[0]).replace("-", "\t")
                continue
            constraints.token(*host.span())
            at = chain.start()
            for clitic in sequence:
                end = at + (text[at] == "-") + len(clitic)
                constraints.token(at, end)
                constraints.go_on(at, at)
                at = end
        return multiword

    def _mark_governed(
        self, text: str, cutter: CliticCutter, constraints: Constraints
    ) -> dict[int, str]:
        multiword = {}
        for pattern, words, lemmas in self._governed:
            tokens = list(pattern.finditer(text))
            before = (
                text[max(token.start() - _LONGEST_WORD, 0) : token.start()] for token in tokens
            )
            verbs = [re.split("['’ \n\t]", text_before)[-1] for text_before in before]
            for token, found in zip(tokens, cutter.lemmas(verbs), strict=True):
                if found & lemmas and constraints.token(token.start() + 1, token.end()):
                    multiword[token.start() + 1] = words.replace(" ", "\t")
        return multiword

    def words_of(self, types: Cells, is_expanded: Flags) -> dict[int, str]:
        """Those of the word types that are contractions or verbs with clitics, between tabs. A type
        that only looks so gets its form, if it `is_expanded` by what the model has learned."""
        if not len(self._is_suspect):
            return {}
        begins, ends = types.starts[:-1:COLUMNS], types.starts[1::COLUMNS] - 1
        lasts: Ints = types.text[ends - 2].astype(np.int32) << 8 | types.text[ends - 1]
        numbers, text = np.flatnonzero(self._is_suspect[lasts]), types.text.tobytes()
        spans = zip(begins[numbers].tolist(), ends[numbers].tolist(), strict=True)
        forms = [text[begin:end].decode("utf-8", "surrogatepass") for begin, end in spans]
        if len(known := self._words) > _MOST_REMEMBERED:
            self._words = known = {}
        if new := [form for form in forms if form not in known]:
            cutter = self._cutter if self._is_direct else None
            for form, words in zip(
                new, cutter.words(new) if cutter else [[]] * len(new), strict=True
            ):
                listed = self._contractions.get(lowered(form))
                is_name = cutter and not words and form[:1].isupper()
                known[form] = (
                    _like(form, listed) if listed else form if is_name else "\t".join(words)
                )
        pairs = zip(numbers.tolist(), forms, strict=True)
        found = ((number, known[form]) for number, form in pairs)
        return {n: words for n, words in found if "\t" in words or (words and is_expanded[n])}


def _hyphenated(sequence: tuple[str, ...]) -> str:
    return "-".join(sequence).replace("'-", "'")
