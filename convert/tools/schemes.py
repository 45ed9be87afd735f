"""Noticing files whose relations follow different schemes, as converted Penn and UD do."""

from collections import Counter
from collections.abc import Mapping

from arcloom.convert.core.sentence import BLANK, relation
from arcloom.convert.core.word import UNIVERSAL_RELATIONS

# Two samples of one scheme differ by less than this share of their arcs, if they have so many.
_ALARMING, _ENOUGH = 0.15, 100


def _strangers(counts: Counter[str], other: Counter[str]) -> Counter[str]:
    return Counter({name: count for name, count in counts.items() if name not in other})


def _differ(one: Counter[str], other: Counter[str]) -> bool:
    outside_ud = sorted(
        _strangers(counts, Counter(UNIVERSAL_RELATIONS)).total() / counts.total()
        for counts in (one, other)
    )
    if not outside_ud[0]:
        return outside_ud[1] > _ALARMING
    return min(one.total(), other.total()) >= _ENOUGH and all(
        _strangers(a, b).total() > _ALARMING * a.total() for a, b in ((one, other), (other, one))
    )


def scheme_warnings(files: Mapping[str, Counter[str]]) -> list[str]:
    """One for each scheme but that of the largest file, given the counts of each file's labels."""
    schemes: list[tuple[str, Counter[str]]] = []
    for path, labels in sorted(files.items(), key=lambda pair: -pair[1].total()):
        relation_counts = Counter[str]()
        for label in labels.keys() - {BLANK}:
            relation_counts[relation(label)] += labels[label]
        if alike := [
            known for _, known in schemes if relation_counts and not _differ(relation_counts, known)
        ]:
            alike[0].update(relation_counts)
        elif relation_counts:
            schemes.append((path, relation_counts))

    def examples(counts: Counter[str], other: Counter[str]) -> str:
        ranked = sorted(_strangers(counts, other).items(), key=lambda pair: (-pair[1], pair[0]))
        return ", ".join(name for name, _ in ranked[:4]) or "none of its own"

    return [
        f"the files follow different schemes of relations: "
        f"{path} has {examples(scheme, main)}, and "
        f"{first} has {examples(main, scheme)}. Convert both to one, as --rules ptb-ud does to UD"
        for first, main in schemes[:1]
        for path, scheme in schemes[1:]
    ]
