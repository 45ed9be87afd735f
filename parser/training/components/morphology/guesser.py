"""Rules that guess the readings of an unknown word from its ending."""

import math
from collections import Counter, defaultdict

from arcloom.parser.tagger.morphology.best_reading import LONGEST_GUESS
from arcloom.parser.tagger.morphology.grammar import word_class
from arcloom.parser.tagger.morphology.lookup import OF_GUESS
from arcloom.parser.tagger.morphology.record import CLASSES
from arcloom.parser.training.components.morphology.builder import Builder
from arcloom.parser.training.components.morphology.paradigms import Cell, Lexemes

OPEN_CLASSES = ("ADJ", "ADV", "NOUN", "PROPN", "VERB")
_MOST_CANDIDATES, _LEAST_SHARE, _HIGHEST_RANK = 32, 0.004, 15
# An ending gets a rule if that explains its words better than the shorter one, by so many nats.
_LEAST_GAIN, _FEWEST_READINGS = 12, 3


def add_guesses(builder: Builder, lexemes: Lexemes) -> None:
    """Each reading has one vote. An edit that only one lemma has applies to that alone."""
    users = Counter(edit for lexeme in lexemes.values() for edit in {cell[0] for _, cell in lexeme})
    votes = defaultdict[tuple[str, str], Counter[Cell]](Counter)
    for (_, upos, _), forms in lexemes.items():
        tag_class = word_class(upos)
        for form, cell in forms if tag_class in OPEN_CLASSES else ():
            old_start, new_start, old_end, _ = builder.edits[cell[0]]
            if users[cell[0]] > 1 or not cell[0]:
                first = 1 if old_start or new_start else max(len(old_end), 1)
                for size in range(first, min(LONGEST_GUESS, len(form) - 1) + 1):
                    votes[tag_class, form[len(form) - size :]][cell] += 1
    shares: dict[tuple[str, str], dict[Cell, float]] = {}
    for (tag_class, ending), counts in sorted(votes.items(), key=lambda item: len(item[0][1])):
        total = counts.total()
        if total < _FEWEST_READINGS:
            continue
        shorter = (shares.get((tag_class, ending[start:])) for start in range(1, len(ending) + 1))
        general = next(filter(None, shorter), {})
        best = counts.most_common(_MOST_CANDIDATES)
        kept = {cell: count / total for cell, count in best if count >= _LEAST_SHARE * total}
        gain = sum(
            counts[cell] * math.log(share / general.get(cell, _LEAST_SHARE / 2))
            for cell, share in kept.items()
        )
        if kept and (gain >= _LEAST_GAIN or not general):
            shares[tag_class, ending], most = kept, max(kept.values())
            rows = (
                (*cell, max(_HIGHEST_RANK + round(math.log2(share / most)), 0))
                for cell, share in kept.items()
            )
            builder.add((OF_GUESS, CLASSES.index(tag_class), ending), sorted(rows))
