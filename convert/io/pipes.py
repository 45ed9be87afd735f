"""Reading from a program that may stop writing, and wait for an answer."""

import os
import re
import select
import stat
from collections.abc import Callable, Iterator
from typing import IO, Any

# In seconds. The first pause must be a long one, since formats are told by what came before it.
# A program that has just written much is likely to go on, and is waited for longer.
_FIRST_WAIT, _LONG_WAIT, _SHORT_WAIT = 0.2, 0.05, 0.002
_MUCH = 1 << 15
# A paragraph or a sentence with its blank line, a line of JSON, or a header with a row below it.
_TELLING = re.compile(
    rb"""(?si).*\S[^\S\n]*\n[^\S\n]*\n\s*|.*</s>\s*|\s*\{.*\}\s*"""
    rb"""|(?:[^\n]*[,;\t])?"?text"?(?:[,;\t][^\n]*)?\r?\n\s*\S.*\n"""
)


def is_pipe(stream: IO[Any]) -> bool:
    """Whether it is one, or a terminal or a socket, and the system can tell when it pauses."""
    try:
        mode = os.fstat(stream.fileno()).st_mode
    except (OSError, ValueError, AttributeError):
        return False
    return os.name == "posix" and hasattr(stream, "read1") and not stat.S_ISREG(mode)


def tells_format(start: bytes) -> bool:
    """Whether so little of a text is enough to recognise its format by."""
    return bool(_TELLING.fullmatch(start))


class Pipe:
    """It `may_pause` from its first piece to its end, and `is_paused` if nothing followed the last
    piece. Then `on_pause` is called once all that has come so far has been read."""

    def __init__(self) -> None:
        self.may_pause, self.is_paused, self._lines = False, False, 0
        self.on_pause: Callable[[], None] = lambda: None

    def pauses_after(self, line: int) -> bool:
        """Whether asking for more than this line might mean waiting."""
        return self.is_paused and line >= self._lines

    def pieces(self, stream: Any, size: int) -> Iterator[bytes]:
        """Each has about `size` bytes, or fewer and a line's end if a pause follows."""
        parts, count, self.may_pause = list[bytes](), 0, True
        while part := stream.read1(size):
            parts.append(part)
            count += len(part)
            wait = _LONG_WAIT if count >= _MUCH else _SHORT_WAIT if self._lines else _FIRST_WAIT
            self.is_paused = not select.select([stream], [], [], wait)[0]
            if count >= size or (self.is_paused and any(b"\n" in held for held in parts)):
                piece, parts, count = b"".join(parts), [], 0
                self._lines += piece.count(b"\n")
                yield piece
                if self.is_paused:
                    self.on_pause()
            # A thread that waited in `read1` would hold the stream's lock when Python exits.
            select.select([stream], [], [])
        self.may_pause = self.is_paused = False
        if parts:
            yield b"".join(parts)
