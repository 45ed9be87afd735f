"""How to parse, and what to write."""

from collections.abc import Callable
from dataclasses import dataclass

from arcloom.convert.core.sentence import Sentence
from arcloom.convert.formats.format import Format
from arcloom.convert.formats.output_format import output_format
from arcloom.convert.tools.write import writer_for
from arcloom.parser.engine.engine import KEEP


@dataclass(frozen=True, kw_only=True)
class Options:
    """`Parser.parse_files` explains the options."""

    beam: int = 1
    tags: str = KEEP
    offsets: bool = False
    confidence: bool = False
    keep_arcs: bool = False
    enhanced: bool = False
    to: str = "conllu"
    keep_columns: tuple[str, ...] = ()
    projection: str | None = None

    @property
    def format(self) -> Format:
        """That of the output."""
        return output_format(self.to)

    def writer(self) -> Callable[[Sentence], str]:
        """The function that gives a sentence's text."""
        return writer_for(self.to, self.projection)
