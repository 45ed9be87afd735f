"""From a file to arrays: runs of whole sentences, as scanned CoNLL-U.

Clean text stays bytes all the way. Any other run goes to the format's general reader, so that
errors and leniency live in one place, and comes as a list of sentences.
"""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.notation import COLUMNS
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.formats import tagged
from arcloom.convert.formats.conll import X_COLUMNS, ConllReader
from arcloom.convert.formats.format import LineReader
from arcloom.convert.formats.tagger_tables.reader import TableReader
from arcloom.convert.io.source import Source, split_lines
from arcloom.convert.reader.files import File
from arcloom.convert.reader.items import barren
from arcloom.convert.reader.lengths import Lengths
from arcloom.convert.reader.reader import Reader
from arcloom.parser.arrays import translator
from arcloom.parser.arrays.scanner import Scanned, scan

BATCH_WORDS = 10_000
# Runs jobs on other threads, and gives their results in order.
Ahead = Callable[[Iterable[Callable[[], Any]]], Iterable[Any]]
_NEXT_SENTENCE = re.compile(rb"(?:#[^\n]*\n)*+[0-9]")
_CLOSING, _TAIL = re.compile(rb"(?:\s|</\w+>)*"), 1 << 16
_CONLL_BLOCK, _TABLE_BLOCK = 3 << 20, 1 << 19
_SHORT_BLOCK, _LONGEST_BLOCK = 1 << 10, 1 << 23


class Run(NamedTuple):
    """Scanned sentences, and the line of their file at which they start."""

    scanned: Scanned
    line: int


class _Scanner(NamedTuple):
    """How a file is cut and scanned. `last_break` gives 0 or a place between sentences."""

    size: int
    last_break: Callable[[bytes, int, int], int]
    scan: Callable[[bytes], Scanned | None]


def in_batches(sentences: Iterable[Sentence], size: int = BATCH_WORDS) -> Iterator[list[Sentence]]:
    """Batches of about so many words. The sentences before a bad one come before its error."""
    batch, words = list[Sentence](), 0
    try:
        for sentence in sentences:
            batch.append(sentence)
            if (words := words + len(sentence)) >= size:
                yield batch
                batch, words = [], 0
    except DataError:
        yield batch
        raise
    if batch:
        yield batch


def runs(
    reader: Reader,
    file: File,
    accepts: Callable[[Scanned], bool] = bool,
    smaller: int = 1,
    ahead: Ahead | None = None,
    batch_words: int = BATCH_WORDS,
) -> Iterator[Run | list[Sentence]]:
    """A file's sentences. What the caller's test does not accept goes to the general reader.

    With `ahead`, CoNLL-U is scanned before its turn. Blocks are so many times `smaller`
    than is usual, and the general reader's sentences come in batches of `batch_words`.
    """
    source, general = file.source, _general_reader(reader, file)
    if general is None or (scanner := _scanner_for(general)) is None:
        yield from in_batches(reader.of(file), batch_words)
        return
    scanner = scanner._replace(size=scanner.size // (2 * smaller - 1))

    def sorted_out(
        first: int, block: bytes, is_whole: bool, early: Scanned | None = None
    ) -> Iterator[Run | tuple[int, bytes]]:
        """Halve a block that the scanner refuses, so that one odd line slows little else."""
        may_scan = is_whole and not source.damaged and general.structure.is_idle
        early = early if _is_standard(general) else None
        if may_scan and (scanned := early or scanner.scan(block)) and accepts(scanned):
            yield Run(scanned, first)
        elif (
            is_whole
            and len(block) > _SHORT_BLOCK
            and (cut := scanner.last_break(block, 0, len(block) // 2))
        ):
            yield from sorted_out(first, block[:cut], True)
            yield from sorted_out(first + block.count(b"\n", 0, cut), block[cut:], True)
        else:
            yield first, block

    lengths, is_start, has_items = Lengths(source.name), True, False

    def seen(item: Sentence | DataError) -> Sentence | DataError:
        nonlocal has_items
        has_items = True
        return item

    blocks: Iterable[tuple[Any, ...]] = (
        block for burst in _bursts(source, scanner) for block in _blocks(burst, scanner)
    )
    if ahead and _is_standard(general):
        blocks = ahead(partial(_with_scan, *block) for block in blocks)
    parts = itertools.chain.from_iterable(itertools.starmap(sorted_out, blocks))
    for is_run, group in itertools.groupby(parts, lambda part: isinstance(part, Run)):
        found: Iterable[Run | list[Sentence]] = (part for part in group if isinstance(part, Run))
        if not is_run:
            lines = (
                line for part in group if not isinstance(part, Run) for line in split_lines(*part)
            )
            items = reader.items.among(source, map(seen, general.read(lines)))
            found = in_batches(reader.sound(items, is_start), batch_words)
        for run in found:
            counts = run.scanned.tokens.lengths if isinstance(run, Run) else list(map(len, run))
            lengths.add(len(counts), int(sum(counts) if isinstance(counts, list) else counts.sum()))
            if len(counts):
                is_start, has_items, reader.faults.has_sound = False, True, True
                yield run
    if source.head() and not has_items:
        reader.faults.reject(barren(file))
    lengths.judge()


def _is_standard(general: LineReader) -> bool:
    return isinstance(general, ConllReader) and general.columns == COLUMNS


def _with_scan(first: int, block: bytes, is_whole: bool) -> tuple[int, bytes, bool, Scanned | None]:
    return first, block, is_whole, scan(block) if is_whole else None


def _general_reader(reader: Reader, file: File) -> LineReader | None:
    """None if the file can only be read as a whole."""
    if file.record.line_reader is None or reader.reading.drop_punct:
        return None
    return file.record.line_reader(file.source, reader.items.options)


def _scanner_for(general: LineReader) -> _Scanner | None:
    structure = general.structure
    if isinstance(general, ConllReader):
        return _Scanner(_CONLL_BLOCK, _between_conll, partial(_scan_conll, general))
    if isinstance(general, tagged.TaggedReader):
        separator = general.dialect.separator
        columns = general.dialect.columns
        ends = general.dialect.ends
        if (len(separator), columns, ends) != (
            1,
            tagged.PAIR,
            tagged.LINES,
        ) or structure.has_markup:
            return None
        translate = partial(translator.from_tagged, separator=separator)
        return _Scanner(_TABLE_BLOCK, _between_lines, partial(_scan_translated, general, translate))
    if not isinstance(general, TableReader) or general.layout.final_tag:
        return None
    table = translator.table_of(
        general.layout.columns, structure.has_markup, structure.has_sentences
    )
    if table is None:
        return None
    header = "\t".join(general.layout.header).encode()

    def from_table(block: bytes) -> bytes | None:
        is_unsure = (header and header in block) or structure.has_markup != table.has_markup
        return None if is_unsure else translator.from_table(block, table)

    ending = b"\n</s>\n" if structure.has_sentences else b"\n\n"
    return _Scanner(
        _TABLE_BLOCK, partial(_after_row, ending), lambda block: _scanned(from_table(block))
    )


def _scanned(translated: bytes | None) -> Scanned | None:
    return None if translated is None else scan(translated)


def _scan_translated(
    general: LineReader, translate: Callable[[bytes], bytes | None], block: bytes
) -> Scanned | None:
    return None if general.structure.has_markup else _scanned(translate(block))


def _scan_conll(general: ConllReader, block: bytes) -> Scanned | None:
    """CoNLL-X is CoNLL-U once its last two columns are there and empty."""
    if general.columns == X_COLUMNS:
        first = block[: block.find(b"\n")]
        if first.count(b"\t") == len(X_COLUMNS) - 3 and b"\n#" not in block:
            block = (block.replace(b"\n", b"\t_\t_\n")).replace(b"\n\t_\t_\n", b"\n\n")
        scanned = scan(block)
        is_empty = (
            scanned and block.count(b"\t_\t_\n") == len(scanned.forms) and not scanned.has_deps
        )
        return scanned if is_empty else None
    return scan(block) if general.columns == COLUMNS else None


def _bursts(source: Source, scanner: _Scanner) -> Iterator[Iterator[tuple[int, bytes]]]:
    """A file's chunks. Those of a pipe are parted wherever it pauses after a sentence."""
    chunks = source.chunks()

    def burst(first: tuple[int, bytes]) -> Iterator[tuple[int, bytes]]:
        tail = b""
        for next_chunk in itertools.chain([first], chunks):
            yield next_chunk
            tail = (tail + next_chunk[1][-_TAIL:])[-_TAIL:]
            if source.pipe.is_paused:
                end = re.sub(rb"\n\n+\Z", b"\n\n", tail)
                cut = scanner.last_break(end + b"1", 0, len(end))
                if cut and _CLOSING.fullmatch(end, cut):
                    return

    return map(burst, chunks)


def _blocks(
    chunks: Iterator[tuple[int, bytes]], scanner: _Scanner
) -> Iterator[tuple[int, bytes, bool]]:
    """Runs of lines with their first line's number, and whether they are whole sentences."""
    rest, first, starts_sentence = b"", 0, True
    for (line, chunk), following in itertools.pairwise(itertools.chain(chunks, [(0, b"")])):
        text, start, counted, first = rest + chunk, 0, 0, first or line
        while following[0] or len(text) - start > scanner.size:
            cut = scanner.last_break(text, start, min(start + scanner.size, len(text)))
            cut = cut or scanner.last_break(text, start, len(text))
            if cut <= start and len(text) - start <= _LONGEST_BLOCK:
                break
            first, counted = first + text.count(b"\n", counted, start), start
            yield first, text[start : cut or None], starts_sentence and cut > 0
            start, starts_sentence = cut or len(text), cut > 0
        rest = text[start:]
        # Counting is slow, so the source's own count is used where that saves it.
        first = (
            following[0] - rest.count(b"\n")
            if following[0]
            else first + text.count(b"\n", counted, start)
        )
    if rest.strip(b"\n"):
        yield first, rest.rstrip(b"\n") + b"\n\n", starts_sentence


def _between_conll(text: bytes, start: int, end: int) -> int:
    while (blank := text.rfind(b"\n\n", start, end)) > 0:
        previous = text.rfind(b"\n", 0, blank) + 1
        if text[previous : previous + 1].isdigit() and _NEXT_SENTENCE.match(text, blank + 2):
            return blank + 2
        end = blank
    return 0


def _after_row(ending: bytes, text: bytes, start: int, end: int) -> int:
    while (found := text.rfind(ending, start, end)) > 0:
        row = text[text.rfind(b"\n", 0, found) + 1 : found]
        if b"\t" in row.strip() and not row.startswith((b"-DOCSTART-", b'"#', b'"<')):
            return found + len(ending)
        end = found
    return 0


def _between_lines(text: bytes, start: int, end: int) -> int:
    while (found := text.rfind(b"\n", start, end)) > 0:
        line = text[text.rfind(b"\n", 0, found) + 1 : found]
        if line.strip() and not line.startswith((b"#", b"<", b"*", b'"#', b"=")):
            return found + 1
        end = found
    return 0
