"""`convert` and `check` for the command line, which read long CoNLL-U files in bulk.

Other files load neither numpy nor any compiled code.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from arcloom.convert.core.notation import to_conllu
from arcloom.convert.core.sentence import BLANK, Sentence
from arcloom.convert.formats.validity import writable
from arcloom.convert.io.output import Target, open_output
from arcloom.convert.reader.options import Reading
from arcloom.convert.reader.reader import Reader
from arcloom.convert.tools.check import Census, CheckReport, fingerprint, ud_errors

if TYPE_CHECKING:
    from arcloom.parser.arrays.treebanks import ScannedTrees


def _contents(reader: Reader, inputs: list[str]) -> Iterator[tuple[str, ScannedTrees | Sentence]]:
    """Each with its file's format."""
    for file in reader.open(inputs):
        if file.format == "conllu" and file.source.is_long():
            from arcloom.parser.arrays.treebanks import trees_in_file

            for batch in trees_in_file(reader, file, needs_heads=False):
                yield from (
                    (file.format, sentence)
                    for sentence in (batch if isinstance(batch, list) else [batch])
                )
        else:
            yield from ((file.format, sentence) for sentence in reader.of(file))


def copy_treebank(reader: Reader, inputs: list[str], output: Target) -> int:
    """Write the inputs as CoNLL-U, and count the sentences."""
    count = 0
    with open_output(output, format="conllu") as stream:
        for _, item in _contents(reader, inputs):
            stream.write(
                to_conllu(writable(item)).encode()
                if isinstance(item, Sentence)
                else item.scanned.text()
            )
            count += 1 if isinstance(item, Sentence) else len(item.trees.crossing)
    return count


def check_treebank(
    inputs: list[str],
    dev: list[str] | None,
    reading: Reading,
    keep: list[Sentence] | None,
    ud: bool = False,
) -> CheckReport:
    """What `check` gives. The sound sentences of the inputs are added to `keep`, if it is there."""
    report = CheckReport(dev=None if dev is None else Census())
    reader, seen = Reader(reading, on_invalid=report.errors.append), set[int]()
    for names, census in ((inputs, report.data), (dev, report.dev)):
        if names is None or census is None:
            continue
        for format, item in _contents(reader, names):
            if isinstance(item, Sentence):
                census.add(item)
                sentences = [item]
            else:
                _count(census, item)
                sentences = list(item) if dev or ud or keep is not None else []
            report.errors.extend(
                error for sentence in sentences if ud for error in ud_errors(sentence, format)
            )
            if census is report.dev:
                report.overlap += sum(fingerprint(sentence) in seen for sentence in sentences)
                continue
            seen.update(map(fingerprint, sentences) if dev else ())
            if keep is not None:
                keep += sentences
    return report


def _count(census: Census, treebank: ScannedTrees) -> None:
    import numpy as np

    (types, type_of, starts), trees = treebank.scanned.tokens, treebank.trees
    census.sentences, census.words = census.sentences + len(starts) - 1, census.words + len(type_of)
    census.longest = max(census.longest, int(np.diff(starts).max()))
    tags = Counter[tuple[str, str]]()
    cells = types.decode().replace("\n", "\t").split("\t")
    for pair, count in zip(
        zip(cells[2::5], cells[3::5], strict=True), np.bincount(type_of).tolist(), strict=True
    ):
        tags[pair] += count
    for (upos, xpos), count in tags.items():
        census.untagged_words += count * (upos == xpos == BLANK)
        census.upos.update({upos: count} if upos != BLANK else {})
        census.xpos.update({xpos: count} if xpos != BLANK else {})
    labels = zip(trees.names, np.bincount(trees.labels).tolist(), strict=True)
    census.add_labels(treebank.path, Counter(dict(labels)))
    census.without_heads += int((trees.heads[starts[:-1]] < 0).sum())
    census.several_roots += int(
        (np.add.reduceat(trees.heads == 0, starts[:-1], dtype=int) > 1).sum()
    )
    census.non_projective_sentences += int(np.count_nonzero(trees.crossing))
    census.non_projective_arcs += int(trees.crossing.sum())
