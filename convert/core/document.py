"""The sentences of one text."""

from collections.abc import Iterable

from arcloom.convert.core.display import as_html
from arcloom.convert.core.sentence import Sentence


class Document(list[Sentence]):
    """A list of `sentences`, with the `text` that they were found in, and perhaps an `id`."""

    def __init__(
        self, sentences: Iterable[Sentence] = (), id: object = None, text: str = ""
    ) -> None:
        super().__init__(sentences)
        self.id, self.text = id, text

    def _repr_html_(self) -> str:
        return as_html(self)
