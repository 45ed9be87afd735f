"""Numbering edits as rules name them: by their places in a list."""

from collections.abc import Iterable

from arcloom.parser.tagger.edits import Edit


class EditList:
    """The `old` ones keep their places, even where several are alike."""

    def __init__(self, old: Iterable[Edit] = ()) -> None:
        self.edits = list(old)
        self._numbers = {edit: number for number, edit in enumerate(self.edits)}

    def number(self, edit: Edit) -> int:
        """A new edit is added."""
        if edit not in self._numbers:
            self._numbers[edit] = len(self.edits)
            self.edits.append(edit)
        return self._numbers[edit]
