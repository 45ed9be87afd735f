"""Score the conversions to Universal Dependencies, and parsers trained on what Arcloom converts.

    python -m scripts.benchmarks.ud DATA [agreement] [validity] [teaching] [bunsetsu]

DATA is the folder of treebanks that docs/benchmarks.md describes.
"""

import csv
import difflib
import io
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from arcloom.convert import Sentence, read, write
from arcloom.convert.core.sentence import relation
from scripts.benchmarks.measuring import print_figures

Pair = tuple[Sentence, Sentence]
_CORENLP = "ptb-by-corenlp.conllu.xz"


def converted(path: Path, rules: str) -> list[Sentence]:
    """A few trees of the samples are broken."""
    return list(read(path, rules=rules, skip_invalid=True))


def penn_pairs(data: Path) -> list[Pair]:
    """Ours and CoreNLP's, with each of our flat names as a compound."""
    ours, theirs = converted(data / "ptb/mrg", "ptb-ud"), read(data / "sources" / _CORENLP)
    return list(zip(map(_flat_as_compound, ours), theirs, strict=True))


def _flat_as_compound(sentence: Sentence) -> Sentence:
    """The last word of the name takes the place of the first."""
    for first in sentence:
        if parts := [child for child in sentence.children(first) if child.deprel == "flat"]:
            last = parts[-1]
            last.head, last.deprel = first.head, first.deprel
            for word in [first, *sentence.children(first)]:
                word.head = last.id
            for word in [first, *parts[:-1]]:
                word.deprel = "compound"
    return sentence


def gum_pairs(data: Path, part: str) -> list[Pair]:
    """Ours from a parser's brackets, and the gold trees."""
    ours = converted(data / f"sources/gum/gum-open-{part}.ptb.xz", "ptb-ud")
    return list(zip(ours, read(data / f"english/gum-open-{part}.conllu"), strict=True))


def cess_pairs(data: Path) -> list[Pair]:
    """Ours and AnCora's gold trees, for the sentences that both corpora have."""
    folder = data / "auxiliary/UD_Spanish-AnCora"
    gold = {sentence.id: sentence for sentence in read(folder / "es_ancora-ud-dev.conllu.xz")}
    with (folder / "cess-sentences.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    names = {row["cess_file"] for row in rows}
    ours = {name: converted(data / "cess_esp" / name, "cast3lb-ud") for name in names}
    return [(ours[r["cess_file"]][int(r["tree_number"]) - 1], gold[r["sent_id"]]) for r in rows]


def aligned(ours: Sentence, gold: Sentence) -> dict[int, int]:
    """For our words, and the root, the numbers of the same gold words."""
    if len(ours) == len(gold):
        return {number: number for number in range(len(gold) + 1)}
    forms = ([word.form.lower() for word in side] for side in (ours, gold))
    blocks = difflib.SequenceMatcher(None, *forms, autojunk=False).get_matching_blocks()
    return {0: 0} | {a + n: b + n for a, b, size in blocks for n in range(1, size + 1)}


def scores(pairs: list[Pair], with_punctuation: bool = True) -> dict[str, float]:
    """F1 over aligned words. Relations are compared without subtypes, as in UD's own scorer."""
    right, total = dict.fromkeys(("UAS", "LAS", "UPOS", "Lemmas"), 0), 0
    for ours, gold in pairs:
        places = aligned(ours, gold)
        left_out = {
            sentence.id for sentence in gold if sentence.deprel == "punct" and not with_punctuation
        }
        total += len(ours) + len(gold) - 2 * len(left_out)
        for number, place in places.items():
            if place and place not in left_out:
                word, wanted = ours[number - 1], gold[place - 1]
                has_head = places.get(word.head or 0) == wanted.head
                right["UAS"] += has_head
                right["LAS"] += has_head and relation(word.deprel) == relation(wanted.deprel)
                right["UPOS"] += word.upos == wanted.upos
                right["Lemmas"] += word.lemma == wanted.lemma
    return {name: round(200 * count / total, 2) for name, count in right.items()}


def untagged_pairs(data: Path, has_traces: bool = True) -> list[Pair]:
    """The Penn sample without its function tags, and with them. Parsers leave out traces too."""
    trees = "".join(path.read_text("utf-8") for path in sorted(data.glob("ptb/mrg/*.mrg")))
    bare = re.sub(r"(?<=\()([A-Z|]+)(?:-[A-Z]+)+(?=[-=\d]*\s)", r"\1", trees)
    if not has_traces:
        bare = re.sub(r"(?<=\(-NONE- )[^\s)]+", "0", bare)
    ours, gold = (read(io.StringIO(text), "brackets", rules="ptb-ud") for text in (bare, trees))
    return list(zip(ours, gold, strict=True))


def same_arcs(pairs: list[Pair]) -> float:
    """The percentage of words with the same head and the same relation, subtype included."""
    words = [both for pair in pairs for both in zip(*pair, strict=True)]
    same = sum((one.head, one.deprel) == (other.head, other.deprel) for one, other in words)
    return round(100 * same / len(words), 2)


def agreement(data: Path) -> Iterator[tuple[str, object]]:
    """With each judge."""
    yield "Penn and CoreNLP", scores(penn_pairs(data), with_punctuation=False)
    yield "Penn without and with function tags", same_arcs(untagged_pairs(data))
    yield "The same without traces", same_arcs(untagged_pairs(data, has_traces=False))
    for part in ("train", "dev"):
        yield f"GUM {part}", scores(gum_pairs(data, part))
    yield "CESS and AnCora", scores(cess_pairs(data))


def validator_errors(sentences: list[Sentence], language: str) -> list[str]:
    """The lines in which UD's validator reports an error, up to level 3."""
    with tempfile.TemporaryDirectory() as folder:
        write(sentences, path := Path(folder, "trees.conllu"))
        program = Path(sys.executable).with_name("udvalidate")
        command = [program, "--lang", language, "--level", "3", "--max-err", "0", path]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
    lines = (run.stdout + run.stderr).split("\n")
    return [line for line in lines if line.startswith("[Line") and "WARNING" not in line]


def failing_sentences(sentences: list[Sentence], language: str) -> int:
    """How many have such an error."""
    errors = validator_errors(sentences, language)
    return len({re.sub(r"^\[Line \d+ Sent (\S+?)[\] ].*", r"\1", line) for line in errors})


def validity(data: Path) -> Iterator[tuple[str, object]]:
    """The sentences with an error."""
    for name, rules, language in (
        ("ptb/mrg", "ptb-ud", "en"),
        ("sources/gum", "ptb-ud", "en"),
        ("sources/craft", "ptb-ud", "en"),
        ("cess_esp", "cast3lb-ud", "es"),
        ("ctb/ctb.bracketed", "ctb-ud", "zh"),
    ):
        failed = failing_sentences(sentences := converted(data / name, rules), language)
        yield name, f"{failed} of {len(sentences):,} sentences fail"


def _trained(data: list[Sentence], dev: list[Sentence], preset: str) -> str:
    """The scores of a new parser, with gold tokens and tags."""
    from arcloom.parser import train

    with tempfile.TemporaryDirectory() as folder:
        parser = train(data, Path(folder, "model"), config=preset)
    found = scores(list(zip(parser.parse_all(dev), dev, strict=True)))
    return f"UAS {found['UAS']}, LAS {found['LAS']}, from {len(data):,} sentences"


def teaching(data: Path) -> Iterator[tuple[str, object]]:
    """On EWT's dev set, given its words and Penn tags."""
    dev = list(read(data / "ud/en_ewt-ud-dev.conllu"))
    for word in (word for sentence in dev for word in sentence):
        word.lemma = word.upos = word.feats = "_"
    yield "Arcloom", _trained(converted(data / "ptb/mrg", "ptb-ud"), dev, "fast")
    yield "CoreNLP", _trained(list(read(data / "sources" / _CORENLP)), dev, "fast")


def bunsetsu(data: Path) -> Iterator[tuple[str, object]]:
    """The last fifth of each corpus is held out."""
    for name in ("knp", "cabocha"):
        for as_nodes in (False, True):
            sentences = list(read(data / "sources" / name, bunsetsu=as_nodes))
            cut = len(sentences) * 4 // 5
            kind = "bunsetsu" if as_nodes else "words"
            yield f"{name}, {kind}", _trained(sentences[:cut], sentences[cut:], "accurate")


if __name__ == "__main__":
    print_figures(__doc__, agreement, validity, teaching, bunsetsu)
