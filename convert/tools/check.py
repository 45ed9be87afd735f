"""Checking a treebank in one pass: every error, what looks wrong, and what it holds."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.sentence import BLANK, Sentence
from arcloom.convert.core.type_checks import typed
from arcloom.convert.reader.inputs import Sentences, as_files
from arcloom.convert.reader.options import TEXT_OPTIONS, Reading, takes_reading
from arcloom.convert.reader.reader import Reader
from arcloom.convert.tools.schemes import scheme_warnings
from arcloom.convert.trees.heads import non_projective
from arcloom.convert.trees.ud_guidelines import breaches

_MOST_TAGS, _MOST_LABELS = 3000, 500


@dataclass
class Census:
    """Counts over valid sentences. `by_file` has those of the labels."""

    sentences: int = 0
    words: int = 0
    longest: int = 0
    without_heads: int = 0
    several_roots: int = 0
    untagged_words: int = 0
    non_projective_sentences: int = 0
    non_projective_arcs: int = 0
    upos: Counter[str] = field(default_factory=Counter)
    xpos: Counter[str] = field(default_factory=Counter)
    labels: Counter[str] = field(default_factory=Counter)
    partial: int = 0
    by_file: dict[str, Counter[str]] = field(default_factory=dict, repr=False, compare=False)

    @property
    def non_projective_share(self) -> float:
        """The percentage of non-projective sentences."""
        return 100 * self.non_projective_sentences / max(self.sentences - self.without_heads, 1)

    def to_dict(self) -> dict[str, Any]:
        """All the counts."""
        counts = {name: var for name, var in vars(self).items() if name != "by_file"}
        return counts | {"non_projective_share": self.non_projective_share}

    def add(self, sentence: Sentence) -> None:
        """Count one sentence."""
        self.sentences += 1
        self.words += len(sentence)
        self.longest = max(self.longest, len(sentence))
        self.untagged_words += sum(word.tag == BLANK for word in sentence)
        self.upos.update(word.upos for word in sentence if word.upos != BLANK)
        self.xpos.update(word.xpos for word in sentence if word.xpos != BLANK)
        self.add_labels(sentence.path, Counter(word.deprel for word in sentence))
        if not sentence.has_heads:
            self.without_heads += 1
            self.partial += any(word.head is not None for word in sentence)
            return
        crossing = len(non_projective(sentence.heads))
        self.several_roots += sentence.heads.count(0) > 1
        self.non_projective_sentences += bool(crossing)
        self.non_projective_arcs += crossing

    def add_labels(self, path: str, labels: Counter[str]) -> None:
        """Count some of a file's."""
        del labels[BLANK]
        self.labels.update(labels)
        self.by_file.setdefault(path, Counter()).update(labels)

    def doubts(self) -> list[str]:
        """What is allowed but looks like a mistake."""
        tags, with_heads = max(len(self.upos), len(self.xpos)), self.sentences - self.without_heads
        bare = self.without_heads - self.partial
        tests = {
            "there are no sentences": not self.sentences,
            "every sentence has one word: are the sentence breaks right?": self.longest == 1,
            f"{tags:,} distinct tags: is that the right column?": (
                tags > _MOST_TAGS or (self.words >= 1000 and tags > self.words / 2)
            ),
            f"{len(self.labels):,} distinct labels: is that the right column?": (
                len(self.labels) > _MOST_LABELS
            ),
            f"{self.untagged_words:,} words have no tag": self.untagged_words,
            f"{bare:,} sentences lack heads: fine to parse, but they teach no arcs": bare,
            f"{self.partial:,} sentences have only some of their heads": self.partial,
            "the arcs have no labels": with_heads and not self.labels,
            f"{self.several_roots:,} sentences have several roots, and so may the parses of a "
            "model trained on them": self.several_roots,
        }
        return [doubt for doubt, applies in tests.items() if applies]


@dataclass
class CheckReport:
    """`overlap` counts the dev sentences whose words also form a sentence of the main data."""

    data: Census = field(default_factory=Census)
    dev: Census | None = None
    overlap: int = 0
    errors: list[DataError] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        """What looks wrong in either set."""
        files = self.data.by_file | (self.dev.by_file if self.dev else {})
        found = self.data.doubts() + scheme_warnings(files)
        if self.dev:
            found += [f"dev: {doubt}" for doubt in self.dev.doubts()]
            if self.overlap > 0.1 * self.dev.sentences:
                found.append(f"{self.overlap:,} dev sentences are also in the training data")
        return found

    def survey(self, data: Iterable[Sentence], dev: Iterable[Sentence] | None) -> None:
        """Count the sentences."""
        seen = set()
        for sentence in data:
            self.data.add(sentence)
            if dev is not None:
                seen.add(fingerprint(sentence))
        if dev is not None:
            self.dev = Census()
            for sentence in dev:
                self.dev.add(sentence)
                self.overlap += fingerprint(sentence) in seen

    def to_dict(self) -> dict[str, Any]:
        """What `arcloom check --json` prints."""
        errors = [
            {"file": e.path, "line": e.line, "sentence": e.sentence or None, "cause": e.cause}
            for e in self.errors
        ]
        dev = {"dev": self.dev.to_dict(), "overlap": self.overlap} if self.dev else {}
        return self.data.to_dict() | dev | {"errors": errors, "warnings": self.warnings}


def fingerprint(sentence: Sentence) -> int:
    """What tells whether two sets share a sentence."""
    return hash(tuple(word.form for word in sentence))


def ud_errors(sentence: Sentence, format: str) -> Iterator[DataError]:
    """Each breach of UD's rules, at the line of its sentence; in CoNLL-U, at that of its word."""
    for rule, number, cause in breaches(sentence):
        error = sentence.error(f"word {number} {sentence[number - 1].form} {cause} [{rule}]")
        if format == "conllu":
            extras = sum(before < number for before, _ in sentence.extras)
            error.line += len(sentence.comments) + extras + number - 1
        yield error


@typed
@takes_reading("skip_invalid", *TEXT_OPTIONS)
def check(
    inputs: Sentences,
    dev: Sentences | None = None,
    *,
    ud: bool = False,
    **reading: Any,
) -> CheckReport:
    """Read everything, and list every problem instead of stopping at the first.

    With `ud`, what breaks the rules of Universal Dependencies for trees is an error too.
    The report has `errors`, `warnings` and `to_dict()`.
    """
    report = CheckReport()
    reader = Reader(
        Reading(**reading),
        on_invalid=report.errors.append,
    )

    def sentences(data: Sentences) -> Iterator[Sentence]:
        for file in reader.open(as_files(data)):
            for sentence in reader.of(file):
                report.errors.extend(ud_errors(sentence, file.format) if ud else ())
                yield sentence

    report.survey(sentences(inputs), None if dev is None else sentences(dev))
    return report
