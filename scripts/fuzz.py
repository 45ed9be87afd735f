"""Feed mutated files to the readers: each must give sound sentences or a located error.

    python scripts/fuzz.py [TARGET...] [--seconds 600] [--seed 1]

Files that break this rule are kept in --findings. A mutant with a new kind of outcome is mutated
further, so that the search works its way into rare branches.
"""

import argparse
import functools
import gzip
import logging
import random
import re
import sys
import tempfile
import time
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas

from arcloom.convert import DataError, Sentence, read, write
from arcloom.convert.core.notation import to_conllu
from arcloom.convert.formats.format import Kind
from arcloom.convert.formats.registry import INPUTS, WORD_TABLE
from arcloom.convert.io.source import Source
from arcloom.convert.reader.options import Reading
from arcloom.convert.reader.reader import Reader
from arcloom.convert.tools.write import writer_for
from arcloom.convert.trees.heads import tree_fault
from arcloom.parser import Parser
from arcloom.parser.arrays.scanner import scan
from arcloom.parser.spelling.lexicon import load_lexicon

FIXTURES = Path(__file__).parent.parent / "tests" / "fixtures"


class Target(NamedTuple):
    """A sample file, the format to force on its mutants, and how to convert it."""

    sample: str
    format: str
    rules: str | None = None
    projection: str | None = None


# Each reader, with the dialects that it serves.
TARGETS = {
    "conll": [Target("sample.conllu", "conllu"), Target("sample.conllx", "conllx")],
    "malttab": [Target("sample.tab", "malttab"), Target("sample.vert", "vertical")],
    "tagged": [Target("sample.txt", "tagged")],
    "brackets": [
        Target("sample.mrg", "brackets", "ptb"),
        Target("sample.tbf", "brackets", "cast3lb"),
        Target("sample.tgt", "brackets", projection="syntagrus"),
    ],
    "gbi": [Target("john.xml", "gbi", "gbi-function-heads")],
    "syntagrus": [Target("sample.tgt", "syntagrus")],
    "perseus": [Target("sources/perseus.xml", "perseus")],
    "proiel": [Target("sources/proiel.xml", "proiel")],
    "ssf": [Target("sources/sample.ssf", "ssf")],
    "tiger": [Target("sources/tiger.xml", "tiger", "tiger")],
    "export": [Target("sources/sample.export", "export", "tiger")],
    "discbracket": [Target("sources/sample.dbr", "discbracket", "tiger")],
    "alpino": [Target("sources/alpino.xml", "alpino", "alpino")],
    "knp": [Target("sources/sample.knp", "knp")],
    "cabocha": [Target("sources/sample.cabocha", "cabocha")],
    "conll2012": [Target("sources/conll2012.txt", "conll2012")],
    "icepahc": [Target("sources/sample.psd", "icepahc", "icepahc")],
    "ud": [
        Target("sample.mrg", "brackets", "ptb-ud"),
        Target("sample.mrg", "brackets", "ctb-ud"),
        Target("sample.tbf", "brackets", "cast3lb-ud"),
    ],
    "tables": [Target("texts.csv", "csv"), Target("texts.tsv", "tsv")],
    "jsonl": [Target("texts.jsonl", "jsonl")],
    "parquet": [Target("texts.jsonl", "parquet")],
    "subtitles": [Target("texts.srt", "subtitles"), Target("texts.vtt", "subtitles")],
    "words": [Target("sample.conllu", "words")],
    "lexicon": [Target("lexicon.tsv", "lexicon")],
}
SPLINTERS = [
    *(bytes([byte]) for byte in b"\t\n\r ()<>/\\_|#\"'&=-.*^%0123456789\0\x1a\x85\xe9\xff"),
    *(text.encode() for text in ("\ufeff", "\u2028", "\u0085", "\u00a0", "٣", "²", "e\u0301")),
    *b"-NONE- *T*-1 *?* -1 1-2 1.1 99999999999999999999 &#10; &#9; &x; <S> </S> %0A %FF".split(),
    *(b"\n\n", b"\t\t", b'""', b"# global.columns = ID FORM HEAD\n", b"ID\tFORM\n", b"<![CDATA["),
]
_MOST_SAMPLES, _LONGEST_SAMPLE, _SLOW_SECONDS = 300, 8000, 5
_WRITERS = [writer_for(name) for name in ("conllx", "malttab", "jsonl")]
_TREE_WRITERS = [writer_for("triples"), writer_for("brackets", "ud", all_columns=True)]


def mutate(data: bytes, chance: random.Random) -> bytes:
    """Apply a few edits to bytes, to tokens or to lines."""
    for _ in range(chance.choice((1, 1, 2, 3, 8))):
        unit = chance.choice((rb"(?s).", rb"(?s)[\w\x80-\xff]+|.", rb"[^\n]*\n?"))
        parts = re.findall(unit, data) or [b""]
        at, other = chance.randrange(len(parts)), chance.choice(parts)
        splinter, part = chance.choice(SPLINTERS), parts[at]
        parts[at] = chance.choice((b"", part * 2, other, splinter, splinter + part, other + part))
        data = b"".join(parts[: at + 1] if chance.random() < 0.02 else parts)
    return data


def repackaged(data: bytes, chance: random.Random) -> bytes:
    """Now and then, the same text in another encoding, or compressed and perhaps cut off."""
    if chance.random() < 0.03:
        encoding = chance.choice(("utf-16", "utf-16-be", "cp1251", "cp1252", "gb18030"))
        return data.decode(errors="replace").encode(encoding, "replace")
    if chance.random() < 0.02:
        return gzip.compress(data, mtime=0)[: chance.choice((None, -1, 30))]
    return data


def examine(path: Path, target: Target, format: str | None) -> set[str]:
    """Read a file, assert what must hold of any outcome, and name the kinds of outcome."""
    if target.format == "lexicon":
        return _examine_lexicon(path)
    errors: list[DataError] = []
    if INPUTS.get(target.format, WORD_TABLE).kind in (Kind.DOCUMENTS, Kind.PROSE):
        return _examine_texts(path, format)
    format = "csv" if format == "words" else format
    # Any mutant may be taken for brackets, so each reader has rules or a projection.
    rules = target.rules or (None if target.projection else "ptb")
    reading = Reading(format=format, rules=rules, projection=target.projection)
    reader = Reader(reading, on_invalid=errors.append)
    sentences = list(reader.sentences(path))
    for error in errors:
        assert error.path and error.line, f"an error without its place: {error}"
    for sentence in sentences:
        _assert_sound(sentence)
    text = "".join(map(to_conllu, sentences)).encode()
    if format == "conllu" and not errors:
        _assert_scanner_agrees(path, text)
    (copy := path.with_suffix(".copy")).write_bytes(text)
    again = list(read(copy, "conllu"))
    assert [len(s) for s in again] == [len(s) for s in sentences], "the output reads differently"
    return set(map(_kind, errors)) | {f"{len(sentences)}"}


def _examine_lexicon(path: Path) -> set[str]:
    try:
        lexicon = load_lexicon(path)
    except DataError as error:
        assert error.path and error.line, f"an error without its place: {error}"
        return {_kind(error)}
    again = load_lexicon(lexicon.to_bytes().decode().split("\n"))
    assert (again.forms, again.columns) == (lexicon.forms, lexicon.columns), "it is saved wrongly"
    return {f"{len(lexicon.forms)}"}


def _examine_texts(path: Path, format: str | None) -> set[str]:
    """Whatever is parsed must read back."""
    copy = path.with_suffix(".copy")
    try:
        _parser().parse_files(path, copy, format=format, skip_invalid=True, threads=1)
    except DataError as error:
        assert error.path, f"an error without its place: {error}"
        return {_kind(error)}
    names = [sentence.id for sentence in read(copy, "conllu") if sentence.id]
    assert len(set(names)) == len(names), "a sent_id comes twice"
    return {f"{len(names)}"}


@functools.cache
def _parser() -> Parser:
    parser = Parser.load("en-fast")
    parser.parse_text("It is compiled before any case is timed.")
    return parser


def _kind(error: DataError) -> str:
    return re.sub(r"'.*|\".*|\d+", "", error.cause)


def _assert_scanner_agrees(path: Path, text: bytes) -> None:
    """What the bulk scanner accepts, the general reader leaves as it is, but for a head `01`."""
    with Source(str(path)) as source:
        data = b"".join(chunk for _, chunk in source.chunks())
    if scan(data) and not re.search(rb"(?m)^(?:[^\t\n]*\t){6}0[0-9]", data):
        assert text == data, "the bulk scanner accepts text that the general reader changes"


def _assert_sound(sentence: Sentence) -> None:
    assert sentence.words and not tree_fault([word.head for word in sentence]), "not a tree"
    if sentence.tree:
        writer_for("discbracket")(sentence)
    for text_of in _WRITERS + (_TREE_WRITERS if sentence.has_heads else []):
        text_of(sentence).encode()


def _sample(target: Target, path: Path) -> bytes:
    source = FIXTURES / target.sample
    if target.projection:
        write(read(source), path, "brackets", projection=target.projection, all_columns=True)
    elif target.format == "words":
        write(read(source), path, "csv")
    elif target.format == "parquet":
        pandas.read_json(source, lines=True).to_parquet(path, compression=None)
    else:
        path = source
    return path.read_bytes()


def fuzz(name: str, seed: int, folder: Path) -> Iterator[tuple[bytes, str]]:
    """Endless mutants for one reader, each with its traceback, or the empty string if sound."""
    chance, path = random.Random(seed), folder / "mutant"
    samples = [(target, _sample(target, path)) for target in TARGETS[name]]
    _parser()
    list(read(FIXTURES / "sample.mrg", rules="ptb-ud"))  # its lemmas need compiled code
    originals, seen = samples[:], set[str]()
    while True:
        target, sample = chance.choice(chance.choice((originals, samples)))
        text = mutate(sample, chance)
        path.write_bytes(data := repackaged(text, chance))
        began = time.process_time()
        try:
            outcomes = examine(path, target, chance.choice((target.format, None)))
            assert time.process_time() - began < _SLOW_SECONDS, "too slow"
        except Exception:
            yield data, traceback.format_exc()
            continue
        if not outcomes <= seen and len(samples) < _MOST_SAMPLES and len(text) < _LONGEST_SAMPLE:
            seen |= outcomes
            samples.append((target, text))
        yield data, ""


def main() -> int:
    """Fuzz the named readers, or all, one after the other."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(TARGETS))
    parser.add_argument("--seconds", type=float, default=600, help="for each reader")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--findings", type=Path, default=Path("findings"))
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    scan(b"")  # compiled before any case is timed
    total = 0
    for name in options.targets or TARGETS:
        end, places, count = time.monotonic() + options.seconds, set(), 0
        with tempfile.TemporaryDirectory() as folder:
            for count, (data, fault) in enumerate(fuzz(name, options.seed, Path(folder)), 1):
                if fault and (place := re.findall(r"File .*", fault)[-1]) not in places:
                    places.add(place)
                    options.findings.mkdir(exist_ok=True)
                    (kept := options.findings / f"{name}-{count}").write_bytes(data)
                    print(f"{kept}:\n{fault}", flush=True)
                if time.monotonic() > end:
                    break
        print(f"{name}: {count:,} files, {len(places)} findings", flush=True)
        total += len(places)
    return int(total > 0)


if __name__ == "__main__":
    sys.exit(main())
