"""Telling a verb with clitics from a word that only looks like one: `dime` from `anime`."""

import functools
import itertools
import re
import unicodedata
from collections.abc import Iterator, Sequence

from arcloom.parser.compiler.unicode import lowered
from arcloom.parser.languages.facts import Clitics
from arcloom.parser.tagger.morphology.readings import Lookup, Reading
from arcloom.parser.tagger.morphology.record import VERBS

_LONGEST_TOKEN, _SHORTEST_HOST, _LONG_HOST = 40, 2, 6
_TAKES_CLITICS = re.compile(r"VerbForm=(?:Inf|Ger)|Mood=Imp")


def unaccented(word: str) -> str:
    """Without the acute accents that only mark the stress."""
    if word.isascii():
        return word
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", word).replace("\u0301", ""))


@functools.lru_cache(16)
def _by_spelling(chains: tuple[str, ...]) -> dict[str, tuple[str, ...]]:
    """The longest come first."""
    found = {"".join(sequence): sequence for sequence in Clitics(chains=list(chains)).sequences()}
    return dict(sorted(found.items(), key=lambda item: -len(item[0])))


def hosts_of(token: str, clitics: Clitics) -> Iterator[tuple[str, tuple[str, ...]]]:
    """What the verb of a token may be, each with the clitics that then follow it directly."""
    sequences, lower = _by_spelling(tuple(clitics.chains)), lowered(token)
    for cut in range(max(_SHORTEST_HOST, len(token) - len(next(iter(sequences), ""))), len(token)):
        if sequence := sequences.get(lower[cut:]):
            host = token[:cut]
            dropped = (
                letter
                for end, letter in clitics.dropped.items()
                if lower[: cut + len(sequence[0])].endswith(end)
            )
            wholes = [host + (clitic.upper() if token.isupper() else clitic) for clitic in dropped]
            for other_spelling in [*wholes, host]:
                yield from (
                    (spelling, sequence)
                    for spelling in dict.fromkeys([unaccented(other_spelling), other_spelling])
                )


class CliticCutter:
    """Threads may share it."""

    def __init__(self, clitics: Clitics, lookup: Lookup) -> None:
        self._clitics, self._lookup = clitics, lookup

    def words(self, tokens: Sequence[str]) -> list[list[str]]:
        """The words of each token whose clitics are joined directly. A known word is one, and of
        any other token none are given."""
        is_known = self._lookup.knows(tokens)
        ways = {
            token: list(hosts_of(token, self._clitics))
            for token, known in zip(tokens, is_known, strict=True)
            if not known and len(token) <= _LONGEST_TOKEN
        }
        hosts = [host for way in ways.values() for host, _ in way]
        readings = dict(zip(hosts, self._lookup.readings(hosts), strict=True))
        found = {token: [token] for token in itertools.compress(tokens, is_known)}
        for token, other_way in ways.items():
            valid = [way for way in other_way if any(map(_takes_clitics, readings[way[0]]))]
            for host, clitics in valid or (
                w for w in other_way if _is_bookish(token, w[0], readings[w[0]])
            ):
                found.setdefault(
                    token, [host, *(map(str.upper, clitics) if token.isupper() else clitics)]
                )
        return [found.get(token, []) for token in tokens]

    def has_verb(self, hosts: Sequence[str], wholes: Sequence[str]) -> list[bool]:
        """For hyphenated words: whether the part before the clitics is a verb, and the whole no
        noun, as `rendez-vous` is."""
        found = self._lookup.readings([*hosts, *wholes])
        return [
            any(word.upos in VERBS for word in host) and all(word.upos != "NOUN" for word in whole)
            for host, whole in zip(found[: len(hosts)], found[len(hosts) :], strict=True)
        ]

    def lemmas(self, forms: Sequence[str]) -> list[set[str]]:
        """Those that each form has as a verb."""
        found = self._lookup.readings(forms)
        return [
            {reading.lemma for reading in readings if reading.upos in VERBS} for readings in found
        ]


def _takes_clitics(reading: Reading) -> bool:
    return reading.upos in VERBS and bool(_TAKES_CLITICS.search(reading.feats))


def _is_bookish(token: str, host: str, readings: list[Reading]) -> bool:
    """Books join clitics to any form, as in `sentíase`. That needs an accent or a long verb."""
    is_telling = len(host) >= _LONG_HOST or token != unaccented(token)
    return is_telling and token[1:].islower() and any(reading.upos in VERBS for reading in readings)
