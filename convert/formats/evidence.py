"""What is known of a file while its format is sought."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from arcloom.convert.io.output import ending_of
from arcloom.convert.io.source import Source

Verdict = TypeVar("Verdict")
XML_START = re.compile(r"\s*<[?!]?[A-Za-z-][^<>]*>")


@dataclass(frozen=True)
class Evidence:
    """The file, and whether the user `names_columns` of words, or `asks_for_texts` in a table."""

    source: Source
    names_columns: bool = False
    asks_for_texts: bool = False
    _verdicts: dict[Any, Any] = field(default_factory=dict)

    @property
    def sample(self) -> str:
        """The start of the file."""
        return self.source.head()

    @property
    def ending(self) -> str:
        """That of the file's name."""
        return ending_of(self.source.name)

    def verdict(self, judge: Callable[["Evidence"], Verdict]) -> Verdict:
        """That of a function which chooses among several formats. It is called once."""
        if judge not in self._verdicts:
            self._verdicts[judge] = judge(self)
        found: Verdict = self._verdicts[judge]
        return found

    def is_xml_with(self, pattern: str) -> bool:
        """Whether the file starts as XML does, and soon has some markup."""
        return bool(XML_START.match(self.sample) and re.search(pattern, self.sample))
