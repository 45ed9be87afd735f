"""The one place where files are opened: decompression, decoding, line ends and line numbers."""

import codecs
import importlib
import io
import itertools
import lzma
import os
import re
import sys
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from typing import IO, Any, Self

from arcloom.convert.core.errors import DataError, log
from arcloom.convert.core.limits import MAX_LINE_BYTES
from arcloom.convert.io import encodings, guard
from arcloom.convert.io.inputs import STANDARD_STREAM, OpenFile
from arcloom.convert.io.pipes import Pipe, is_pipe, tells_format

TEXT_HINT = "If that is a sentence, give it to `arcloom parse --text`, or to `Parser.parse_text`"
CHUNK_BYTES = 1 << 21
# The `head` of a Parquet file, which is no text.
PARQUET = "PAR1\x15"
_HEAD_BYTES, _LONG_BYTES = 1 << 16, 1 << 20
_COMPRESSIONS = {rb"\x1f\x8b": "gzip", rb"BZh\d(1AY|\x17rE)": "bz2", rb"\xfd7zXZ": "lzma"}
UNDECODED = re.compile("[\udc80-\udcff]")
# Stands in for bytes that a codec cannot read, and is itself not UTF-8.
codecs.register_error("arcloom.mark", lambda error: ("\udcff", getattr(error, "end", 0)))

Line = tuple[int, str]


class Source:
    """A file or standard input, as UTF-8 with `\\n` line ends, however it was saved.

    Bytes that cannot be decoded pass through as lone surrogates and set `damaged`, so that only
    the sentence that holds them is lost. `legacy` is the encoding to take if the file is not UTF-8.
    Only a file `of_sentences` is subject to `--encoding`. Once reading has failed, `is_binary`
    tells whether the file is no text at all. If a pipe pauses, its `head` is what has come,
    provided that this `is_enough`.
    """

    def __init__(
        self,
        path: str,
        encoding: str | None = None,
        legacy: str | None = None,
        *,
        of_sentences: bool = False,
        is_enough: Callable[[bytes], bool] = tells_format,
    ) -> None:
        self.pipe, self._is_enough = Pipe(), is_enough
        self.path = path
        self.name = "<stdin>" if path == STANDARD_STREAM else str(path)
        self.encoding = encoding and encodings.codec_name(encoding)
        self.damaged = self.is_binary = False
        self._legacy = legacy
        self._remedy = "name the encoding with --encoding" if of_sentences else "save it as UTF-8"
        self._next_line = 1
        self._damaged_lines: deque[int] = deque()
        self._files = ExitStack()
        self._pieces = self._decoded(self._read())
        self._head: str | None = None
        self._peeked = 0
        self._whole: IO[bytes] | None = None
        if not of_sentences:
            guard.note_resource(path)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._files.close()

    def head(self) -> str:
        """The start of the text from its first line with content, without consuming it."""
        if self._head is None:
            self._head = self.start(_HEAD_BYTES)
        return self._head

    def start(self, size: int) -> str:
        """The same, up to the last line's end within so many bytes. Ask before reading."""
        start = b""
        for piece in self._pieces:
            start += piece
            if self._whole:
                return PARQUET
            self._next_line += piece.count(b"\n", 0, _HEAD_BYTES)
            if len(start) > size + MAX_LINE_BYTES or len(start.lstrip()) > size:
                break
            if self.pipe.is_paused and start.strip() and self._is_enough(start):
                break
        self._peeked = len(start)
        self._pieces, self._next_line = itertools.chain([start], self._pieces), 1
        blank = len(start) - len(start.removeprefix(codecs.BOM_UTF8).lstrip())
        self._refuse_zeros(sample := start[: blank + size])
        text = _with_plain_ends(sample).decode("utf-8", "replace").rstrip("\x1a")
        if len(sample) < len(start):
            text = text[: text.rfind("\n")] if "\n" in text.strip() else text
        return re.sub(r"\A\s*\n|\A\s+\Z", "", text)

    def whole_file(self) -> IO[bytes]:
        """The bytes of a Parquet file, whose index is at its end."""
        if self.head() != PARQUET or self._whole is None:
            raise self.failure("this is no Parquet file", line=1)
        return self._whole

    def is_long(self) -> bool:
        """Whether there is so much text that loading compiled code for it pays."""
        self.head()
        return self._peeked >= _LONG_BYTES

    def chunks(self) -> Iterator[tuple[int, bytes]]:
        """Runs of whole lines, each with the number of its first."""
        return self._whole_lines(self._pieces)

    def lines(self) -> Iterator[Line]:
        """Numbered lines without their ends. Only LF, CRLF and CR end a line."""
        return itertools.chain.from_iterable(itertools.starmap(split_lines, self.chunks()))

    def text(self) -> Iterator[str]:
        """The text in pieces, with its line ends as they are, and lines of any length."""
        decoder, is_first = codecs.getincrementaldecoder("utf-8")("surrogateescape"), True
        for piece in self._pieces:
            self._refuse_zeros(piece)
            self._next_line += piece.count(b"\n")
            if text := decoder.decode(piece):
                yield text.removeprefix("\ufeff") if is_first else text
                is_first = False
        yield decoder.decode(b"", final=True)

    def whole_text(self) -> str:
        """All of `text`. Undecodable bytes are an error."""
        text = "".join(self.text())
        if self.damaged and (fault := UNDECODED.search(text)):
            raise self.failure(self.damage(fault[0]), 1 + text.count("\n", 0, fault.start()))
        return text

    def checked_lines(self) -> Iterator[Line]:
        """`lines`, for files that are of no use in part: undecodable bytes are an error."""
        for number, line in self.lines():
            if cause := self.damage(line):
                raise self.failure(cause, number)
            yield number, line

    def damage(self, text: str) -> str:
        """Why `text`, which was read from here, is unusable; the empty string if it is sound."""
        if not (self.damaged and UNDECODED.search(text)):
            return ""
        return f"bytes that are not {self.encoding or 'utf-8'}; {self._remedy}"

    def damaged_line(self, start: int) -> int:
        """The first line from `start` on that holds undecodable bytes. Ask in the file's order."""
        while self._damaged_lines and self._damaged_lines[0] < start:
            self._damaged_lines.popleft()
        return self._damaged_lines[0] if self._damaged_lines else start

    def failure(self, cause: str, line: int = 0) -> DataError:
        """An error after which nothing more can be read from this file."""
        return DataError(cause, self.name, line or self._next_line, skippable=False)

    def _read(self) -> Iterator[bytes]:
        stream = plain = self._open()
        try:
            if isinstance(stream.read(0), str):
                self.encoding = "utf-8"
                pieces = iter(partial(stream.read, CHUNK_BYTES // 4), "")
                yield from (piece.encode("utf-8", "surrogatepass") for piece in pieces)
                return
            start = stream.peek(16) if hasattr(stream, "peek") else b""
            for magic, module in _COMPRESSIONS.items():
                if re.match(magic, start):
                    stream = self._files.enter_context(importlib.import_module(module).open(stream))
            if stream is plain and is_pipe(stream):
                yield from self.pipe.pieces(stream, CHUNK_BYTES)
            else:
                yield from iter(partial(stream.read, CHUNK_BYTES), b"")
        except (OSError, ValueError, EOFError, zlib.error, lzma.LZMAError) as error:
            raise self.failure(f"the file is damaged or cut off: {error}") from None

    def _open(self) -> IO[Any]:
        if isinstance(self.path, OpenFile):
            return self.path.stream
        if self.path == STANDARD_STREAM:
            return sys.stdin.buffer
        try:
            return self._files.enter_context(open(self.path, "rb"))
        except OSError as error:
            is_sentence = " " in self.path.strip() and not re.search(
                r"\.[a-z]{2,6}$|^\.{0,2}/", self.path
            )
            hint = f". {TEXT_HINT}" * (is_sentence and not os.path.exists(self.path))
            raise DataError(
                f"{error.strerror or error}{hint}", self.name, skippable=False
            ) from None

    def _decoded(self, pieces: Iterator[bytes]) -> Iterator[bytes]:
        start = next(pieces, b"")
        if start.startswith(PARQUET.encode()):
            self._whole = self._from_start(start, pieces)
            yield start
            raise self.failure("this is a Parquet file, not text", line=1)
        self.is_binary = encodings.is_binary(start)
        self.encoding = encodings.byte_order_mark(start) or self.encoding
        if self.is_binary and not self.encoding:  # UTF-16 without a mark looks so
            found = encodings.detected_encoding(start)[0] or ""
            self.encoding = found if found.startswith(("utf-16", "utf-32")) else None
        pieces = itertools.chain([start], pieces)
        if self.encoding in (None, "utf-8", "utf-8-sig"):
            pieces = self._utf8(pieces)
        else:
            pieces = self._transcoded(pieces)
        yield from pieces

    def _from_start(self, start: bytes, rest: Iterator[bytes]) -> IO[bytes]:
        """A plain file is read in place. A pipe or a compressed file must be held in memory."""
        is_named = os.path.isfile(self.path) and not isinstance(self.path, OpenFile)
        if is_named and (file := self._open()).read(len(start)) == start:
            return file
        return io.BytesIO(start + b"".join(rest))

    def _utf8(self, pieces: Iterator[bytes]) -> Iterator[bytes]:
        """Pass UTF-8 through. The first bytes past ASCII decide whether the file is UTF-8."""
        decoder = codecs.getincrementaldecoder("utf-8")()
        for piece in pieces:
            if not self.damaged and (decoder.getstate()[0] or not piece.isascii()):
                if (position := encodings.first_fault(decoder, piece)) is not None:
                    if not self.encoding and not encodings.is_mostly_utf8(piece):
                        self.encoding = self._legacy or self._guess(piece, position)
                        yield from self._transcoded(itertools.chain([piece], pieces))
                        return
                    self.damaged = True
                self.encoding = "utf-8"
            yield piece
        self.damaged |= bool(decoder.getstate()[0])

    def _guess(self, piece: bytes, position: int) -> str:
        line = self._next_line + piece.count(b"\n", 0, position)
        guess, is_certain = encodings.detected_encoding(piece)
        if guess is None or b"\0" in piece:
            raise self.failure("this is a binary file, not text", line)
        if not is_certain:
            log.warning(
                "%s:%d: not UTF-8; read as %s. If not, %s", self.name, line, guess, self._remedy
            )
        return guess

    def _transcoded(self, pieces: Iterator[bytes]) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(self.encoding or "")("arcloom.mark")
        for piece in itertools.chain(pieces, [b""]):
            try:
                text = decoder.decode(piece, final=not piece)
                self.damaged |= "\udcff" in text
                yield text.encode("utf-8", "surrogateescape")
            except UnicodeError as error:
                raise self.failure(f"not {self.encoding}: {error}; {self._remedy}") from None

    def _whole_lines(self, pieces: Iterator[bytes]) -> Iterator[tuple[int, bytes]]:
        rest = b""
        for piece in pieces:
            data = rest + piece
            # A final CR is held back: it may be the first half of a CRLF.
            end = max(data.rfind(b"\n"), data.rfind(b"\r", 0, -1)) + 1
            if len(data) > MAX_LINE_BYTES and not re.search(b"[\r\n]", data[:MAX_LINE_BYTES]):
                raise self.failure(
                    f"the line is longer than the limit of {MAX_LINE_BYTES >> 20} MB"
                )
            rest = data[end:]
            if end:
                yield self._numbered(data[:end])
        if rest := rest.rstrip(b"\x1a"):  # the end-of-file mark of DOS
            yield self._numbered(rest + b"\n")

    def _refuse_zeros(self, data: bytes) -> None:
        if (zero := data.find(b"\0")) >= 0:
            line = self._next_line + data.count(b"\n", 0, zero)
            raise self.failure(f"a zero byte: if this is text, {self._remedy}", line)

    def _numbered(self, chunk: bytes) -> tuple[int, bytes]:
        chunk, first = _with_plain_ends(chunk), self._next_line
        self._refuse_zeros(chunk)
        if self.damaged:
            self._damaged_lines += [n for n, line in split_lines(first, chunk) if self.damage(line)]
        self._next_line += _count_lines(chunk)
        return first, chunk


def _count_lines(chunk: bytes) -> int:
    """numpy counts five times as fast, but is not worth importing for that alone."""
    if numpy := sys.modules.get("numpy"):
        return int(numpy.count_nonzero(numpy.frombuffer(chunk, "u1") == ord("\n")))
    return chunk.count(b"\n")


def _with_plain_ends(chunk: bytes) -> bytes:
    if b"\r" in chunk:
        chunk = chunk.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\xef" in chunk:  # joined files have byte-order marks at the start of later lines
        chunk = chunk.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")
    return chunk


def split_lines(first: int, chunk: bytes) -> Iterator[Line]:
    """The numbered lines of a chunk."""
    return enumerate(chunk.decode("utf-8", "surrogateescape").split("\n")[:-1], first)
