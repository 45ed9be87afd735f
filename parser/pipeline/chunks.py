"""What flows through the pipeline: chunks of text or of sentences, and pauses."""

from typing import NamedTuple

from arcloom.convert.core.sentence import Sentence
from arcloom.convert.io.passages import Passage
from arcloom.parser.arrays.scanner import Scanned


class Prose(NamedTuple):
    """Passages of plain text. With `is_followed`, another document may come after theirs.
    If they `are_documents`, each is taken to be in one language."""

    passages: list[Passage]
    by_lines: bool
    is_followed: bool = False
    are_documents: bool = False


Content = Prose | Scanned | list[Sentence]


class Chunk(NamedTuple):
    """As much as one job parses. It is from the file at `path`, where scanned content starts on a
    `line`. The first chunk of a file `opens` it, and has its name among the inputs there."""

    content: Content
    path: str = ""
    line: int = 0
    opens: str | None = None


class Part(NamedTuple):
    """What a chunk has in one language, with the `places` of these passages or sentences in the
    chunk. If it `is_marked`, its sentences get the comment `# lang`."""

    language: str
    content: Content
    places: list[int] | None = None
    is_marked: bool = False
