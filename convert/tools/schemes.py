"""Noticing files whose relations follow different schemes, as converted Penn and UD do."""

from collections import Counter
from collections.abc import Mapping

from arcloom.convert.core.sentence import BLANK, relation
from arcloom.convert.core.word import UNIVERSAL_RELATIONS

# Two samples of one scheme differ by less than this share of their arcs, if they have so many.
_ALARMING, _ENOUGH = 0.15, 100


def _strangers(own: Counter[str], other: Counter[str]) -> Counter[str]:
    return Counter({name: count for name, count in own.items() if name not in other})


def _differ(one: Counter[str], other: Counter[str]) -> bool:
    outside_ud = sorted(
        _strangers(own, Counter(UNIVERSAL_RELATIONS)).total() / own.total() for own in (one, other)
    )
    if not outside_ud[0]:
        return outside_ud[1] > _ALARMING
    return min(one.total(), other.total()) >= _ENOUGH and all(
        _strangers(a, b).total() > _ALARMING * a.total() for a, b in ((one, other), (other, one))
    )


def scheme_warnings(files: Mapping[str, Counter[str]]) -> list[str]:
    """One for each scheme but that of the largest file, given the counts of each file's labels."""
    schemes: list[tuple[str, Counter[str]]] = []
    for path, labels in sorted(files.items(), key=lambda own: -own[1].total()):
        own = Counter[str]()
        for label in labels.keys() - {BLANK}:
            own[relation(label)] += labels[label]
        if alike := [known for _, known in schemes if own and not _differ(own, known)]:
            alike[0].update(own)
        elif own:
            schemes.append((path, own))

    def examples(own: Counter[str], other: Counter[str]) -> str:
        ranked = sorted(_strangers(own, other).items(), key=lambda own: (-own[1], own[0]))
        return ", ".join(name for name, _ in ranked[:4]) or "none of its own"

    return [
        f"the files follow different schemes of relations: {path} has {examples(own, main)}, and "
        f"{first} has {examples(main, own)}. Convert both to one, as --rules ptb-ud does to UD"
        for first, main in schemes[:1]
        for path, own in schemes[1:]
    ]
