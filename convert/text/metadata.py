"""The comments `sent_id` and `text`, which UD asks of every sentence."""

import os
import re
from collections.abc import Iterable, Iterator

from arcloom.convert.notation import TEXT, text_comment
from arcloom.convert.sentence import Sentence

_ID = re.compile(r"#\s*sent_id\s*=")


def newdoc(name: str = "") -> str:
    """The line that opens a document, with its id if it has one."""
    words = name.split()
    return f"# newdoc id = {' '.join(words)}\n" if words else "# newdoc\n"


def renew_text(sentence: Sentence) -> None:
    """Bring `# text`, if there is one, in line with words that have changed."""
    lines = sentence.comments
    sentence.comments = [text_comment(sentence) if TEXT.match(line) else line for line in lines]


class Naming:
    """Gives the sentences of one run what they lack. With `several` files, numbers get the
    file's name before them, and an id that comes again gets a count after it."""

    def __init__(self, several: bool) -> None:
        self._several, self._seen = several, dict[int, int]()

    def named(self, sentences: Iterable[Sentence]) -> Iterator[Sentence]:
        """Those of one file."""
        for number, sentence in enumerate(sentences, 1):
            name = "_".join(sentence.id.split()) or str(number)
            if self._several and name.isdigit():
                stem = os.path.basename(sentence.path).partition(".")[0].strip("<>")
                name = f"{'_'.join(stem.split())}-{name}"
            if self._several or sentence.id:
                self._seen[hash(name)] = count = self._seen.get(hash(name), 0) + 1
                name += f"-{count}" * (count > 1)
            lines = sentence.comments[:]
            if name != sentence.id:
                lines = [line for line in lines if not _ID.match(line)]
                at = next((n for n, line in enumerate(lines) if TEXT.match(line)), len(lines))
                lines.insert(at, f"# sent_id = {name}")
            sentence.comments = lines + [text_comment(sentence)] * (not any(map(TEXT.match, lines)))
            yield sentence
